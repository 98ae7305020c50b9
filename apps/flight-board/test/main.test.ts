import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

function start({ zone = "UTC", preload = "", args = [] } = {}) {
  const { FORCE_COLOR, ...env } = process.env;
  const flags = preload ? ["--import", new URL(preload, import.meta.url).href] : [];
  return spawnSync(process.execPath, [...flags, "dist/main.js", ...args], {
    encoding: "utf8",
    env: { ...env, TZ: zone, POSTGRES_BIN: "nowhere" },
  });
}

const withoutTimes = (output) => output.replaceAll(/[\d.]+ µs/g, "… µs");
const piped = start();

test("prints only the final board when piped, and says that recomputation agrees", () => {
  expect(withoutTimes(piped.stdout)).toMatchInlineSnapshot(`
    "US airports with the most flights delayed by 15 minutes or more
    in the 30 days to 31 March 2001

    Airport                   Flights       Mean    Worst
    DFW  Dallas-Fort Worth         97   54.5 min  298 min  ■■■■■■■■■■■■■■■■■■■■■■■■
    ORD  Chicago                   83   51.0 min  153 min  ■■■■■■■■■■■■■■■■■■■■■
    LAX  Los Angeles               76   44.5 min  204 min  ■■■■■■■■■■■■■■■■■■■
    PHX  Phoenix                   60   51.9 min  186 min  ■■■■■■■■■■■■■■■
    ATL  Atlanta                   53   43.3 min  172 min  ■■■■■■■■■■■■■
    EWR  Newark                    49   50.8 min  196 min  ■■■■■■■■■■■■
    DEN  Denver                    48   54.2 min  175 min  ■■■■■■■■■■■■
    BOS  Boston                    44   59.3 min  193 min  ■■■■■■■■■■■
    PHL  Philadelphia              41   52.2 min  187 min  ■■■■■■■■■■
    CLT  Charlotte                 40   51.6 min  207 min  ■■■■■■■■■■

    The live board agrees with plain recomputation.
    Time per change: … µs live, … µs recomputing.
    20,000 flights, from the US Bureau of Transportation Statistics.
    "
  `);
  expect(piped.stderr).toBe("");
  expect(piped.status).toBe(0);
});

test.each(["Pacific/Kiritimati", "America/Los_Angeles"])("prints the same board in %s", (zone) => {
  expect(withoutTimes(start({ zone }).stdout)).toBe(withoutTimes(piped.stdout));
});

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

test.each([
  ["--postgres", "apt-get install postgresql"],
  ["--postgress", "Usage: npm start [-- --postgres]"],
])("says what to do about %s, with no server", (argument, advice) => {
  const { status, stdout, stderr } = start({ args: [argument] });
  expect(stderr).toContain(advice);
  expect([status, stdout]).toEqual([1, ""]);
});
