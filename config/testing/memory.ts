import { setImmediate } from "node:timers/promises";

/** Runs the garbage collector until whatever is unreachable has gone. */
export async function collectGarbage(): Promise<void> {
  if (globalThis.gc === undefined) throw new Error("Memory tests need node --expose-gc");
  for (let round = 0; round < 3; round++) {
    // A WeakRef holds its target until the task that touched it has ended.
    await setImmediate();
    globalThis.gc();
  }
}

/** How many of the targets are still alive after garbage collection. */
export async function survivors(references: readonly WeakRef<object>[]): Promise<number> {
  await collectGarbage();
  return references.filter((reference) => reference.deref() !== undefined).length;
}

/** The bytes that are still in use after `work`, beyond those in use before it. */
export async function retainedBytes(work: () => unknown): Promise<number> {
  const before = await bytesInUse();
  await work();
  return (await bytesInUse()) - before;
}

/** The lesser of two readings. What is held shows in both, and what is being freed does not. */
async function bytesInUse(): Promise<number> {
  let least = Number.POSITIVE_INFINITY;
  for (let reading = 0; reading < 2; reading++) {
    await collectGarbage();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    least = Math.min(least, heapUsed + arrayBuffers);
  }
  return least;
}
