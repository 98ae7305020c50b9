import type { Profiler } from "node:inspector";
import type { Trial } from "./workload.js";

function collect(type: "major" | "minor"): void {
  if (!globalThis.gc) throw new Error("A contender needs node --expose-gc");
  // Node 20 takes any argument to mean a minor collection.
  if (type === "major") globalThis.gc();
  else globalThis.gc({ type });
}

function reachableBytes(): number {
  // The engine's other threads free array buffers late, and hold up to 300 kB for a moment.
  const readings = Array.from({ length: 4 }, () => {
    collect("major");
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  });
  return Math.min(...readings);
}

/** Times a trial, inside its contender's process. */
export class Stopwatch {
  readonly #trial: Trial;
  #operations = 0;
  // Kept, so that the compiler cannot drop the work that led to it.
  #returned: unknown;

  constructor(trial: Trial) {
    this.#trial = trial;
  }

  /** Runs the trial for at least this long, and gives the nanoseconds per operation. */
  async time(milliseconds: number): Promise<number> {
    const deadline = performance.now() + milliseconds;
    let elapsed = 0;
    let runs = 0;
    do {
      if (this.#trial.prepare) {
        await this.#trial.prepare();
        // What was prepared must not be collected, or moved, on the clock.
        collect(runs === 0 ? "major" : "minor");
        collect("minor");
      }
      elapsed += await this.#run();
      runs++;
    } while (performance.now() < deadline);
    return (elapsed * 1e6) / (runs * this.#trial.operations);
  }

  /** Runs the trial once, and gives the bytes that this left reachable. */
  async weigh(): Promise<number> {
    await this.#trial.prepare?.();
    const before = reachableBytes();
    await this.#run();
    return reachableBytes() - before;
  }

  /** Clears away the garbage of set-up, then runs for this long, or longer while it speeds up. */
  async warmUp(milliseconds: number): Promise<void> {
    collect("major");
    const start = performance.now();
    for (let previous = Infinity; ; ) {
      const latest = await this.time(milliseconds / 2);
      const elapsed = performance.now() - start;
      const isSteady = latest > 0.9 * previous;
      if (elapsed >= (isSteady ? 1 : 3) * milliseconds) return;
      previous = latest;
    }
  }

  /** Runs the trial for at least this long, and gives a CPU profile of that, `prepare` included. */
  async profile(milliseconds: number): Promise<Profiler.Profile> {
    const session = new (await import("node:inspector/promises")).Session();
    session.connect();
    await session.post("Profiler.enable");
    await session.post("Profiler.start");
    await this.time(milliseconds);
    return (await session.post("Profiler.stop")).profile;
  }

  /** The latest result, and how many operations led to it. */
  async outcome(): Promise<{ result: unknown; operations: number }> {
    const result = this.#trial.result ? await this.#trial.result() : this.#returned;
    return { result, operations: this.#operations };
  }

  async #run(): Promise<number> {
    const start = performance.now();
    const returned = this.#trial.run();
    this.#returned = returned instanceof Promise ? await returned : returned;
    const elapsed = performance.now() - start;
    this.#operations += this.#trial.operations;
    return elapsed;
  }
}
