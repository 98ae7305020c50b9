import { type KeyedMap, keyedMap, type Strategy } from "./keys.js";
import type { Listener } from "./rows.js";

/** The net change to one row since it was last saved. A later change replaces the record. */
export interface Unsaved {
  readonly key: unknown;
  readonly content: unknown;
  readonly isDeleted: boolean;
  /** Stands for the row's last deletion, while that is unsaved. A row that has come back goes last. */
  deletion: object | undefined;
}

/** The rows of one source that are not durable yet, in the order in which new ones were added. */
export class Backlog {
  readonly #rows: KeyedMap<Unsaved>;

  constructor(strategy: Strategy) {
    this.#rows = keyedMap(strategy);
  }

  get size(): number {
    return this.#rows.size;
  }

  get(key: unknown): Unsaved | undefined {
    return this.#rows.get(key);
  }

  list(): Unsaved[] {
    return [...this.#rows.values()];
  }

  note(...[type, key, content]: Parameters<Listener>): void {
    const isDeleted = type === "delete";
    const deletion = isDeleted ? {} : this.#rows.get(key)?.deletion;
    if (type === "add") this.#rows.delete(key);
    this.#rows.set(key, { key, content, isDeleted, deletion });
  }

  /** Forgets changes that are now durable. Those that were made during the write stay. */
  settle(saved: readonly Unsaved[]): void {
    for (const change of saved) {
      const latest = this.#rows.get(change.key);
      if (latest === change) this.#rows.delete(change.key);
      else if (latest !== undefined && latest.deletion === change.deletion) {
        latest.deletion = undefined;
      }
    }
  }
}
