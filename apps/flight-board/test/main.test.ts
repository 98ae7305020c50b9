import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

function start({ zone = "UTC", preload = "" } = {}) {
  const { FORCE_COLOR, ...env } = process.env;
  const flags = preload ? ["--import", new URL(preload, import.meta.url).href] : [];
  return spawnSync(process.execPath, [...flags, "dist/main.js"], {
    encoding: "utf8",
    env: { ...env, TZ: zone },
  });
}

const withoutTimes = (output) => output.replaceAll(/[\d.]+ µs/g, "… µs");
const piped = start();

test("prints only the final board when piped, and says that recomputation agrees", () => {
  expect(withoutTimes(piped.stdout)).toMatchInlineSnapshot();
  expect(piped.stderr).toBe("");
  expect(piped.status).toBe(0);
});

test.each(["Pacific/Kiritimati", "Europe/London", "America/Los_Angeles"])(
  "prints the same board in %s",
  (zone) => {
    expect(withoutTimes(start({ zone }).stdout)).toBe(withoutTimes(piped.stdout));
  },
);

test("shows both boards and exits with 1 when they differ", () => {
  const { status, stdout, stderr } = start({ preload: "lose-deletes.js" });
  expect(stdout).not.toContain("agrees");
  expect(stderr).toContain("differs from plain recomputation");
  expect(stderr).toContain(piped.stdout.split("\n")[4]);
  expect(status).toBe(1);
});

test("animates through the months in a terminal", () => {
  const { status, stdout } = start({ preload: "pretend-terminal.js" });
  expect(stdout).toMatch(/January 2001.*February 2001.*31 March 2001.*agrees/s);
  expect(status).toBe(0);
});
