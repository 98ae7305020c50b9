import type { Head } from "./head.js";

/** Where rows are kept: what `indexedDbStore` or `sqliteStore` gives. It is only for `persist`. */
export interface Store {
  /** @hidden */
  readonly [Symbol.toStringTag]: "Store";
}

/** A row as a store holds it. */
export interface TextRow {
  readonly key: string;
  readonly value: string;
}

/** A change to one source's rows. A written key keeps its place, or else goes last. */
export interface Delta {
  readonly source: string;
  /** Whether `written` is all that the source holds. */
  readonly complete: boolean;
  /** These go first, so a key that is in both lists moves to the end. */
  readonly deleted: readonly string[];
  readonly written: readonly TextRow[];
}

/** What a store holds, or what others have changed in it. It has no head until its first write. */
export interface Reading {
  readonly head: Head | undefined;
  readonly deltas: readonly Delta[];
}

/** One transaction's changes, in order. */
export interface Write {
  readonly head?: Head;
  readonly deltas: readonly Delta[];
}

/** One `persist`'s use of a store. A mark names a state of the store, in the connection's own way. */
export interface Connection<Mark = unknown> {
  /** Reads the head, and then all rows of the sources that `choose` names, in one transaction. */
  read(choose: (head: Head) => readonly string[]): Promise<Reading & { mark: Mark }>;
  /**
   * In one transaction, gives `plan` what others have changed in some sources since a mark, if
   * anything, and writes what it returns. If anything throws, the store is as it was.
   */
  exchange(request: Exchange<Mark>): Promise<Mark>;
  /** Lets go of what it has opened. A later call opens that again. */
  close(): void;
}

export interface Exchange<Mark> {
  readonly since: Mark;
  readonly sources: readonly string[];
  /** Whether `plan` may return a write. */
  readonly writes: boolean;
  plan(news: Reading | undefined): Write | undefined;
}

/** @param onNews - Called when another writer may have changed the store. */
export type Connect = (onNews: () => void) => Connection;

const connectors = /* @__PURE__ */ new WeakMap<Store, Connect>();

export function createStore(connect: Connect): Store {
  const store: Store = { [Symbol.toStringTag]: "Store" };
  connectors.set(store, connect);
  return store;
}

/** How to connect to a store, if `store` is one. */
export function connectorOf(store: Store): Connect | undefined {
  return connectors.get(store);
}
