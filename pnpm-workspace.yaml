packages:
  - packages/*
  - apps/*
  - tests/*
onlyBuiltDependencies:
  - esbuild
ignoredBuiltDependencies:
  - "@esfx/equatable"
savePrefix: ""
updateNotifier: false
