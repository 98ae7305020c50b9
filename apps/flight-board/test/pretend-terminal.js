// Loaded before the app, to make it animate into a pipe.
Object.assign(process.stdout, { isTTY: true, columns: 80, rows: 24, getColorDepth: () => 1 });
