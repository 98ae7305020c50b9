import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

function findChromium(): string {
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)));
  const path = process.env.CHROMIUM_PATH || onPath.find((path) => existsSync(path));
  if (!path) throw new Error("Chromium is not on PATH. Install it, or set CHROMIUM_PATH.");
  return path;
}

/** How Playwright starts the machine's own Chromium, with no traffic of its own. */
export function launchOptions(): { executablePath: string; args: string[] } {
  return {
    executablePath: findChromium(),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  };
}
