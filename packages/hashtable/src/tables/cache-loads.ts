import { type OwedCalls, onUndo } from "@tendril/core/internal";
import { normalize } from "../keys/hash.js";
import { Dictionary } from "../storage/dictionary.js";
import type { Table } from "../tracking/table.js";

/** One call of a `load`, which all who ask for its key meanwhile share. */
export interface Load<K, V> {
  readonly key: K;
  readonly hash: number;
  readonly controller: AbortController;
  readonly promise: Promise<V>;
}

/** The loads of a cache that are under way, and whose results are still wanted. */
export class CacheLoads<K, V> {
  readonly #byKey: Dictionary<K, Load<K, V>>;

  constructor(
    private readonly table: Table<K, V>,
    private readonly calls: OwedCalls,
  ) {
    this.#byKey = new Dictionary(table.keying, table.subject);
  }

  /** It may call the key strategy, so a write asks before it changes anything. */
  find(key: K): Load<K, V> | undefined {
    const byKey = this.#byKey;
    const slot = byKey.live.size === 0 ? -1 : byKey.find(key);
    return slot < 0 ? undefined : byKey.values.get(slot);
  }

  /** Calls `run` now, and `keep` with its result, unless the load has been cancelled by then. */
  start(
    key: K,
    hash: number,
    run: (signal: AbortSignal) => V | PromiseLike<V>,
    keep: (value: V) => void,
  ): Promise<V> {
    let settle = (_outcome: Promise<V>): void => {};
    const promise = new Promise<V>((resolve) => {
      settle = resolve;
    }).then(
      (value) => {
        if (this.#forget(load)) keep(value);
        return value;
      },
      (error) => {
        this.#forget(load);
        throw error;
      },
    );
    const load = { key: normalize(key), hash, controller: new AbortController(), promise };
    // Known before it runs, since it may itself write to its key.
    this.#byKey.swap(load.key, load, hash);
    settle(new Promise((resolve) => resolve(run(load.controller.signal))));
    return promise;
  }

  /** Its signal aborts when effects run, since until then a transaction may take the write back. */
  cancel(load: Load<K, V> | undefined): void {
    if (load === undefined || !this.#forget(load)) return;
    this.#oweAbort(load);
  }

  cancelAll(): void {
    for (const load of this.#byKey.allValues()) this.cancel(load);
  }

  #oweAbort(load: Load<K, V>): void {
    const { key, hash, controller } = load;
    const message = `${this.table.subject}: the key was set or deleted during its load`;
    this.calls.add(() => controller.abort(new DOMException(message, "AbortError")));
    onUndo(() => {
      // A load that has started since cannot be taken back, and is the newer.
      if (this.#byKey.get(key, hash) === undefined) this.#byKey.swap(key, load, hash);
    });
  }

  /** Says whether it was still wanted. */
  #forget(load: Load<K, V>): boolean {
    const isWanted = this.#byKey.get(load.key, load.hash) === load;
    if (isWanted) this.#byKey.swap(load.key, undefined, load.hash);
    return isWanted;
  }
}
