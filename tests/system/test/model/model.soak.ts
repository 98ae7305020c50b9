import { randomInt } from "node:crypto";
import { writeSync } from "node:fs";
import fc from "fast-check";
import { test } from "vitest";
import { programs } from "./program.js";
import { runProgram } from "./run.js";

const PROGRAMS_PER_SEED = 200;

const seconds = Number(process.env.SOAK_SECONDS ?? 180);
if (!(seconds > 0))
  throw new RangeError(`SOAK_SECONDS must be a positive number, got ${process.env.SOAK_SECONDS}`);

/** The one seed to replay, or else fresh ones until the time is up. */
function* seeds() {
  if (process.env.SEED !== undefined) return yield Number(process.env.SEED);
  const end = Date.now() + seconds * 1000;
  do yield randomInt(2 ** 31);
  while (Date.now() < end);
}

test("programs from fresh seeds agree with a plain model", { timeout: 0 }, async () => {
  let count = 0;
  for (const seed of seeds()) {
    // Unbuffered and in advance, because a program that hangs or fills the heap reports nothing.
    writeSync(2, `Seed ${seed}, after ${count} programs\n`);
    const result = fc.check(fc.property(programs, runProgram), {
      seed,
      numRuns: PROGRAMS_PER_SEED,
    });
    count += result.numRuns;
    if (result.failed) {
      throw new Error(
        `Seed ${seed} failed, after ${count} programs. ` +
          `Replay it with: SEED=${seed} npm run test:soak -- model.soak\n\n` +
          (result.errorInstance as Error).message,
      );
    }
    // The runner's own messages need a turn of the event loop.
    await new Promise(setImmediate);
  }
  console.log(`${count} programs ran, and all agreed with the model`);
});
