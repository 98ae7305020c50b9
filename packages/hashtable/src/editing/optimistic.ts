import { type Stop, untracked } from "@tendril/core";
import {
  Computed,
  flushQuietly,
  hold,
  label,
  mustBe,
  onUndo,
  readOptions,
  requireFunction,
  toStop,
  withSavepoint,
} from "@tendril/core/internal";
import { HashTable } from "../tables/hash-table.js";
import { sourceTable } from "../tables/readonly-table.js";
import { type View, ViewFace, type ViewOptions } from "../tables/view.js";
import { readPresence, readSize } from "../tracking/reads.js";
import type { Edit, RowChange } from "./edit.js";
import { Lines } from "./lines.js";
import { Overlay } from "./overlay.js";
import { PendingEdits } from "./pending-edits.js";
import { Save, type Send } from "./save.js";

/**
 * A table's rows with unconfirmed edits on top. An edit is a `change`: a function from a row to a new
 * one, where `undefined` stands for an absent key. It runs untracked, and again whenever the row under
 * it changes. If it throws then, the edit is left out for as long as it does.
 */
export interface OptimisticView<K, V> extends View<K, V> {
  /**
   * Shows `change(row)` at once, on top of the key's earlier edits. The edit has no owner.
   *
   * @param key The key of the row to edit.
   * @param change Gets the row, or `undefined` if there is none. It returns the new row, or
   * `undefined` to delete it. It runs again whenever the row under it changes.
   * @returns A function that withdraws the edit.
   * @throws What `change` does, and then nothing is proposed.
   */
  propose(key: K, change: (row: V | undefined) => V | undefined): Stop;
  /**
   * Proposes an edit, and once the key's earlier saves have settled, calls `send` with `change` of the
   * confirmed row. The row that `send` resolves with is confirmed. With `undefined`, what was sent is,
   * unless the confirmed row has changed meanwhile. Either way the edit is then withdrawn.
   *
   * @param key The key of the row to edit.
   * @param change Makes the new row, as for `propose`.
   * @param send Sends that row to the server. It may resolve with the row that the server kept.
   * @returns The confirmed row. It rejects with the error of `send` or `change`, or with an `AbortError`
   * if the save was made in a transaction that failed.
   */
  save<Row extends V | undefined>(
    key: K,
    change: (row: V | undefined) => Row,
    // biome-ignore lint/suspicious/noConfusingVoidType: a send that returns nothing has this type
    send: (row: Row) => V | void | PromiseLike<V | void>,
  ): Promise<V | undefined>;
  /**
   * Whether this key has an edit on top, or with no argument, any. Its readers wake when that changes.
   *
   * @param key The key to ask about.
   */
  isPending(key?: K): boolean;
}

class OptimisticFace<K, V> extends ViewFace<K, V> implements OptimisticView<K, V> {
  readonly #subject: string;
  readonly #confirmed: HashTable<K, V>;
  readonly #edits: PendingEdits<K, V>;
  readonly #saves: Lines<K, Save<K, V>>;
  readonly #hasEdits: Computed<boolean>;

  constructor(subject: string, confirmed: HashTable<K, V>) {
    const table = sourceTable(subject, "confirmed", confirmed);
    const edits = new PendingEdits(`the edits of ${subject}`, table);
    super(new Overlay(subject, table, edits));
    this.#subject = subject;
    this.#confirmed = confirmed;
    this.#edits = edits;
    this.#saves = new Lines(subject, table.keying);
    this.#hasEdits = new Computed(() => readSize(edits.store) > 0, { subject, key: "isPending" });
  }

  propose(key: K, change: RowChange<V>): Stop {
    requireFunction(this.#subject, "change", change);
    const edit = write(() => this.#edits.propose(key, change));
    return withdrawal({ edits: this.#edits, key, edit });
  }

  save(key: K, change: RowChange<V>, send: (row: never) => unknown): Promise<V | undefined> {
    requireFunction(this.#subject, "change", change);
    requireFunction(this.#subject, "send", send);
    try {
      return write(() => {
        const edit = this.#edits.propose(key, change);
        const save = new Save(
          this.#confirmed,
          this.#edits,
          this.#saves,
          key,
          edit,
          send as Send<V>,
        );
        save.join(this.#subject);
        return save.promise;
      });
    } catch (error) {
      return Promise.reject(error);
    }
  }

  isPending(...given: [key?: K]): boolean {
    // A table may have the key `undefined`, and `isPending(selected)` must not come to mean "any".
    if (given.length === 0) return this.#hasEdits.get();
    return readPresence(this.#edits.store, given[0] as K);
  }
}

/** Writes all or nothing. An effect's error must not cost the caller its `Stop` or its promise. */
function write<T>(run: () => T): T {
  try {
    return hold(untracked, () => withSavepoint(run));
  } finally {
    flushQuietly();
  }
}

/** A `Stop` that withdraws an edit, and then holds nothing. */
function withdrawal<K, V>(
  held: { edits: PendingEdits<K, V>; key: K; edit: Edit<V> } | undefined,
): Stop {
  return toStop(() =>
    write(() => {
      const proposal = held;
      proposal?.edits.remove(proposal.key, proposal.edit);
      held = undefined;
      onUndo(() => {
        held = proposal;
      });
    }),
  );
}

/**
 * A view of a table with the user's unconfirmed edits on top. Query the view, and put the server's data
 * into the table. It holds only the rows that have edits, and a changed row costs O(its edits).
 *
 * @param confirmed - The rows as the server has them. The view uses its `keys` and `equals`.
 * @param options - A name for error messages.
 *
 * @example
 * ```ts
 * const tasks = optimistic(confirmed);
 * await tasks.save(7, (task) => task && { ...task, done: true }, (task) => api.put(7, task));
 * ```
 */
export function optimistic<K, V>(
  confirmed: HashTable<K, V>,
  options?: ViewOptions,
): OptimisticView<K, V> {
  const subject = label("optimistic", readOptions("optimistic", options).name);
  if (!(confirmed instanceof HashTable))
    throw new TypeError(mustBe(subject, "confirmed", "a HashTable", confirmed));
  return new OptimisticFace(subject, confirmed);
}
