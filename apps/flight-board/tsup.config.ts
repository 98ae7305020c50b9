import { defineConfig } from "tsup";

export default defineConfig({
  entry: ["src/main.ts", "src/index.ts", "src/data.ts"],
  format: "esm",
  target: "es2022",
  clean: true,
});
