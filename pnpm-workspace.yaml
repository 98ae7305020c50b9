packages:
  - packages/*
  - apps/*
  - tests/*
onlyBuiltDependencies:
  - esbuild
savePrefix: ""
updateNotifier: false
