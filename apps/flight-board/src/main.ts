const options = process.argv.slice(2).join(" ");

if (options === "") {
  await import("./in-memory.js");
} else if (options === "--postgres") {
  await import("./through-postgres.js");
} else {
  console.error(`Unknown option: ${options}\nUsage: npm start [-- --postgres]`);
  process.exitCode = 1;
}

export {};
