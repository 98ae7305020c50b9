import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import type { Stopwatch } from "./stopwatch.js";

// The memory reducer would collect a waiting contender's heap during another's round.
const FLAGS = ["--expose-gc", "--no-memory-reducer", "--max-old-space-size=4096"];

/** A contender, alone in a process: it shares no call site and no heap with another. */
export class ContenderProcess {
  readonly name: string;
  readonly #child: ChildProcess;
  readonly #ended: Promise<unknown[]>;

  constructor(workload: string, caseName: string, name: string, size: number) {
    this.name = name;
    this.#child = fork(
      new URL("child.js", import.meta.url),
      [workload, caseName, name, `${size}`],
      {
        execArgv: [...process.execArgv, ...FLAGS],
        env: { ...process.env, NODE_ENV: "production" },
        serialization: "advanced",
      },
    );
    this.#ended = once(this.#child, "exit");
  }

  /** Waits for set-up to end. */
  async ready(): Promise<void> {
    await this.#reply();
  }

  /** Calls a method of the process's stopwatch. */
  call<Method extends keyof Stopwatch>(
    method: Method,
    ...args: Parameters<Stopwatch[Method]>
  ): Promise<Awaited<ReturnType<Stopwatch[Method]>>> {
    // A failed send means that the process has ended, which the reply reports.
    this.#child.send([method, ...args], () => {});
    return this.#reply();
  }

  /** Lets the process end by itself, so that a profiler can write its file. */
  async stop(): Promise<void> {
    if (this.#child.connected) this.#child.disconnect();
    await this.#ended;
  }

  async #reply<Reply>(): Promise<Reply> {
    const failure = this.#ended.then(([code, signal]) => {
      throw new Error(`${this.name} ended early (${signal ?? `exit code ${code}`})`);
    });
    const [{ reply }] = await Promise.race([once(this.#child, "message"), failure]);
    return reply;
  }
}
