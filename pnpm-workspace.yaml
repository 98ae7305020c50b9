packages:
  - packages/*
  - apps/*
  - tests/*
onlyBuiltDependencies:
  - esbuild
ignoredBuiltDependencies:
  - "@esfx/equatable"
  # Built only when it is needed, by scripts/build-sqlite.mjs.
  - better-sqlite3
savePrefix: ""
updateNotifier: false
