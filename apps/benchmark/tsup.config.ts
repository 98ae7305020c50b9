import { defineConfig } from "tsup";

// Each file is compiled alone, so a process loads only the contender that it measures.
export default defineConfig({
  entry: ["src/**/*.ts"],
  format: "esm",
  target: "es2022",
  bundle: false,
  silent: true,
});
