import { effect } from "@tendril/core";
import {
  captureContext,
  enqueue,
  flushQuietly,
  hold,
  type Job,
  onUndo,
} from "@tendril/core/internal";
import { ABSENT, type Maybe } from "../storage/absent.js";
import type { HashTable } from "../tables/hash-table.js";
import { readKey } from "../tracking/key-question.js";
import type { Edit } from "./edit.js";
import type { Lines } from "./lines.js";
import type { PendingEdits } from "./pending-edits.js";

/** Sends a row to the server, and may answer with the row that the server now has. */
export type Send<V> = (row: V | undefined) => unknown;

/**
 * One edit on its way to the server. A key's saves stand in a line, and only the first is sent. It
 * starts as a job, because by then any transaction that it was made in has committed or failed.
 */
export class Save<K, V> implements Job {
  runs = 0;
  /** Settles with the confirmed row, or with why there is none. */
  readonly promise: Promise<V | undefined>;
  /** The async context of its `save`. Whoever lets it start has another. */
  readonly #origin = captureContext();
  #hasWaited = false;
  #resolve!: (row: V | undefined) => void;
  #reject!: (error: unknown) => void;

  constructor(
    private readonly confirmed: HashTable<K, V>,
    private readonly edits: PendingEdits<K, V>,
    private readonly saves: Lines<K, Save<K, V>>,
    private readonly key: K,
    private readonly edit: Edit<V>,
    private readonly send: Send<V>,
  ) {
    this.promise = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
  }

  /** Joins the key's line. The caller is untracked, and in a batch. */
  join(subject: string): void {
    this.saves.add(this.key, this);
    this.#hasWaited = !this.#isFirst;
    if (!this.#hasWaited) enqueue(this);
    onUndo(() => {
      // The transaction's own error tells the caller, who may never have been given the promise.
      this.promise.catch(() => {});
      this.#reject(new DOMException(`${subject}: the save's transaction failed`, "AbortError"));
    });
  }

  execute(): void {
    if (!this.#isFirst) return;
    this.#origin.runInAsyncScope(() => this.#exchange().catch((error) => this.abandon(error)));
  }

  abandon(error: unknown): void {
    hold(() => this.#leave(), undefined);
    this.#reject(error);
    flushQuietly();
  }

  get #isFirst(): boolean {
    return this.saves.at(this.key)[0] === this;
  }

  async #exchange(): Promise<void> {
    const { edits, key, send } = this;
    const sent = this.#rowToSend();
    // Watched, not compared: a feed may add the row and then delete it, and it must not come back.
    let sightings = 0;
    const stop = effect(() => {
      readKey(edits.confirmed, key, false);
      sightings++;
    });
    let answer: V | undefined;
    try {
      answer = (await send(sent === ABSENT ? undefined : sent)) as V | undefined;
    } finally {
      stop();
    }
    hold(() => {
      if (answer !== undefined) this.#confirm(answer);
      else if (sightings === 1) this.#confirm(sent);
      this.#resolve(this.confirmed.get(key));
      this.#leave();
    }, undefined);
    flushQuietly();
  }

  #rowToSend(): Maybe<V> {
    const { edits, edit } = this;
    const base = edits.confirmedRow(this.key);
    // A save that starts at once sends the very row that is shown, so confirming it wakes nobody.
    const isShown = !this.#hasWaited && !edit.last.isLeftOut && edits.isBasedOn(edit, base);
    return (isShown ? edit.last : edit.run(base)).result;
  }

  #confirm(row: Maybe<V>): void {
    if (row === ABSENT) this.confirmed.delete(this.key);
    else this.confirmed.set(this.key, row);
  }

  #leave(): void {
    this.edits.remove(this.key, this.edit);
    this.saves.remove(this.key, this);
    const [next] = this.saves.at(this.key);
    if (next !== undefined) enqueue(next);
  }
}
