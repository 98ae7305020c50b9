import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";

const main = fileURLToPath(new URL("../dist/main.js", import.meta.url));

/** Runs the app, and lists what it leaves in a temporary folder of its own. */
async function start({ args = ["--postgres"], preload = "", onOutput = (_child) => {} } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "flight-board-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  // Under root, the server runs as another user.
  chmodSync(folder, 0o755);
  const { FORCE_COLOR, ...env } = process.env;
  const flags = preload ? ["--import", new URL(preload, import.meta.url).href] : [];
  const child = spawn(process.execPath, [...flags, main, ...args], {
    env: { ...env, TMPDIR: folder },
  });
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output)) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  child.stdout.once("data", () => onOutput(child));
  const [status] = await once(child, "close");
  return { ...output, status, left: readdirSync(folder) };
}

test("shows the same board through PostgreSQL, says that GROUP BY agrees, and cleans up", async () => {
  const [board] = (await start({ args: [] })).stdout.split("The live board");
  const { stdout, ...rest } = await start();
  expect(stdout).toContain(`${board}The live board agrees with PostgreSQL's GROUP BY.`);
  expect(rest).toEqual({ stderr: "", status: 0, left: [] });
});

test("shows both boards and exits with 1 when they differ", async () => {
  const { status, stdout, stderr } = await start({ preload: "lose-deletes.js" });
  expect(stdout).not.toContain("agrees");
  expect(stderr).toMatch(/differs from PostgreSQL's GROUP BY.*Dallas-Fort Worth +97/s);
  expect(status).toBe(1);
});

test("animates in a terminal, and removes its cluster when it is interrupted", async () => {
  const onOutput = (child) => child.kill("SIGINT");
  const { stdout, ...rest } = await start({ preload: "pretend-terminal.js", onOutput });
  expect(stdout).toContain("US airports with the most flights delayed");
  expect(rest).toEqual({ stderr: "", status: 130, left: [] });
});
