import { randomUUID } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import { batch, onCleanup, type Stop, scope, signal, transaction } from "@tendril/core";
import { OutOfStep, RowError } from "./errors.js";
import { Mirror } from "./mirror.js";
import type { Settings } from "./options.js";
import { Session, type Subscriber } from "./session.js";
import { Waiters } from "./waiters.js";

/** The delay before a new session, in milliseconds. It doubles after each that does not go live. */
const FIRST_DELAY = 100;
const LONGEST_DELAY = 10_000;

/** Keeps the tables following the database, through one session after another. */
export class Follower implements Subscriber {
  readonly slot = `tendril_${randomUUID().replaceAll("-", "")}`;
  readonly mirrors: readonly Mirror[];
  readonly state = signal<"live" | "reconnecting" | "closed">("reconnecting");
  readonly error = signal<Error | undefined>(undefined);
  /** Resolves with the first snapshot. Without one, it rejects once no connection is left. */
  readonly started: Promise<void>;
  /** Resolves once it is closed, and no connection is left. */
  readonly finished: Promise<void>;
  /** Aborted on closing, with the error that a call to `caughtUp` then gets. */
  readonly #life = new AbortController();
  readonly #waiters = new Waiters();
  readonly #leaveOwner: Stop | undefined;
  #onFirstSnapshot: (() => void) | undefined;
  #session: Session | undefined;
  #delay = FIRST_DELAY;

  constructor(readonly settings: Settings) {
    this.mirrors = settings.targets.map((target) => new Mirror(target));
    const firstSnapshot = new Promise<void>((resolve) => {
      this.#onFirstSnapshot = resolve;
    });
    settings.signal?.addEventListener("abort", this.#onAbort);
    // An owner that has already stopped closes it here and now.
    this.#leaveOwner = scope(() => onCleanup(() => this.close()));
    this.finished = this.#run();
    const failure = this.finished.then(() => this.#life.signal.throwIfAborted());
    this.started = Promise.race([firstSnapshot, failure]);
  }

  caughtUp(signal: AbortSignal | undefined): Promise<void> {
    signal?.throwIfAborted();
    this.#life.signal.throwIfAborted();
    const promise = this.#waiters.add(signal);
    this.#session?.mark(this.#waiters.wanted);
    return promise;
  }

  close(reason: unknown = new Error("replicate: the replica is closed"), error?: Error): void {
    if (this.#life.signal.aborted) return;
    this.#life.abort(reason);
    this.#session?.end(reason);
    this.#waiters.rejectAll(reason);
    this.settings.signal?.removeEventListener("abort", this.#onAbort);
    this.#announce(() => {
      this.#leaveOwner?.();
      this.state.set("closed");
      this.error.set(error);
    });
  }

  onSnapshot(): void {
    this.#apply(() => {
      this.state.set("live");
      this.error.set(undefined);
      this.#onFirstSnapshot?.();
      this.#onFirstSnapshot = undefined;
    });
    this.#delay = FIRST_DELAY;
    this.#session?.mark(this.#waiters.wanted);
  }

  onCommit(): void {
    this.#apply();
  }

  onMarker(marker: number): void {
    this.#waiters.resolveUpTo(marker);
  }

  readonly #onAbort = (): void => this.close(this.settings.signal?.reason);

  async #run(): Promise<void> {
    const life = this.#life.signal;
    while (!life.aborted) {
      try {
        this.#session = new Session(this);
        await this.#session.run();
      } catch (error) {
        if (!life.aborted) this.#onFailure(error as Error);
      }
      await this.#session?.disconnect();
      this.#session = undefined;
      // Spread out, so that the replicas of a server that restarts do not all come back at once.
      const delay = this.#delay * (1 - Math.random() / 4);
      this.#delay = Math.min(2 * this.#delay, LONGEST_DELAY);
      await setTimeout(delay, undefined, { signal: life }).catch(() => {});
    }
    for (const mirror of this.mirrors) mirror.release();
    // Again, since a transaction that closed the replica may have been undone.
    this.#announce(() => this.state.set("closed"));
  }

  #onFailure(error: Error): void {
    if (this.#onFirstSnapshot !== undefined) {
      if (!(error instanceof OutOfStep)) this.close(error);
    } else if (error instanceof RowError) {
      this.close(error, error);
      this.#report(error);
    } else {
      this.#announce(() => {
        this.state.set("reconnecting");
        this.error.set(error);
      });
    }
  }

  /** Moves what the mirrors have pending into the tables, all or nothing. */
  #apply(alongside?: () => void): void {
    const touched = this.mirrors.filter((mirror) => mirror.isTouched);
    for (const mirror of touched) mirror.prepare();
    // A `row` may have closed the replica.
    this.#life.signal.throwIfAborted();
    this.#announce(() => {
      transaction(() => {
        for (const mirror of touched) mirror.write();
      });
      for (const mirror of touched) mirror.settle();
      alongside?.();
    });
  }

  /** A batch whose effects cannot fail it. What `write` itself throws is thrown. */
  #announce(write: () => void): void {
    const failures: unknown[] = [];
    try {
      batch(() => {
        try {
          write();
        } catch (error) {
          failures.push(error);
        }
      });
    } catch (error) {
      this.#report(error);
    }
    if (failures.length > 0) throw failures[0];
  }

  #report(error: unknown): void {
    const { onError = console.error } = this.settings;
    try {
      onError(error);
    } catch (thrown) {
      console.error(thrown);
    }
  }
}
