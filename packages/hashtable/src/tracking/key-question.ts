import { type Explained, Probe, type Question, type Topic } from "@tendril/core/internal";
import { isIdentical } from "../keys/hash.js";
import { ABSENT, type Maybe } from "../storage/absent.js";
import type { Table } from "./table.js";
import { undoWith } from "./undo.js";
import type { Previous, Watcher } from "./watchers.js";

/** What a reader saw in a table that has its own `equals`, where one object can change. */
interface Sighting<V> {
  readonly value: Maybe<V>;
  readonly version: number;
}

/** How many watchers of one address are searched for a question to share. */
const LONGEST_SEARCH = 4;

/**
 * "What is this key's value?", or "is it there?" It is its own probe, because with thousands of keys
 * watched, each object between a key and its reader is a cache miss.
 */
class KeyQuestion<K, V> extends Probe implements Question, Explained, Watcher<K, V> {
  previous: Watcher<K, V> | undefined = undefined;
  next: Watcher<K, V> | undefined = undefined;
  /** While it is watched: a version since which the key has not been written. */
  #quietSince = 0;

  constructor(
    readonly table: Table<K, V>,
    readonly key: K,
    private readonly hash: number,
    readonly isAboutKeys: boolean,
  ) {
    super();
  }

  get topic(): Topic {
    return this.table;
  }

  answerNow(): unknown {
    this.table.prepare();
    return this.answerFor(this.#lookUp());
  }

  answerIn(seen: unknown): unknown {
    const value =
      this.isAboutKeys || this.table.equals === undefined ? seen : (seen as Sighting<V>).value;
    return value === ABSENT ? undefined : value;
  }

  hasChanged(seen: unknown): boolean {
    const table = this.table;
    table.prepare();
    // The reader has reused its key object for another lookup, so the question is lost.
    if (table.space.hash(this.key) !== this.hash) return true;
    const value = this.#lookUp();
    if (this.isAboutKeys) return seen !== (value !== ABSENT);
    if (table.equals === undefined) return !Object.is(seen, value);
    const sighting = seen as Sighting<V>;
    const isUnwritten = sighting.version >= (this.previous ? this.#quietSince : table.version);
    return (
      !(isUnwritten && Object.is(sighting.value, value)) && !table.areEqual(sighting.value, value)
    );
  }

  onWatch(): void {
    this.#quietSince = this.table.version;
    this.table.watchers.addAt(this.table.space.address(this.key, this.hash), this);
  }

  onUnwatch(): void {
    this.table.watchers.removeAt(this.table.space.address(this.key, this.hash), this);
  }

  hear(_slot: number, previous: Previous<V>, value: Maybe<V>, _key: K, isUndo: boolean): void {
    if (!isUndo) {
      if (this.table.equals !== undefined) undoWith(this, this.#setQuiet, this.#quietSince);
      this.#quietSince = this.table.version;
    }
    if (!this.isAboutKeys || previous === ABSENT || value === ABSENT) this.notify();
  }

  hearFailure(): void {
    this.notify();
  }

  #lookUp(): Maybe<V> {
    return this.table.valueAt(this.table.space.find(this.key, this.hash));
  }

  answerFor(value: Maybe<V>): unknown {
    const { equals, version } = this.table;
    // It may have started watching at a version that a transaction has since taken back.
    if (version < this.#quietSince) this.#quietSince = version;
    if (this.isAboutKeys) return value !== ABSENT;
    return equals === undefined ? value : ({ value, version } satisfies Sighting<V>);
  }

  #setQuiet(since: number): void {
    this.#quietSince = since;
  }
}

/** Looks a key up, and subscribes the running reader to its value, or only to its presence. */
export function readKey<K, V>(table: Table<K, V>, key: K, isAboutKeys: boolean): Maybe<V> {
  const hash = table.space.hash(key);
  return readSlot(table, table.space.find(key, hash), key, hash, isAboutKeys);
}

/** The same, for a key that has been looked up already. It calls no user code. */
export function readSlot<K, V>(
  table: Table<K, V>,
  slot: number,
  given: K,
  hash: number,
  isAboutKeys: boolean,
): Maybe<V> {
  const key = slot < 0 ? given : table.space.keyAt(slot);
  const value = table.valueAt(slot);
  const question =
    findQuestion(table, key, hash, isAboutKeys) ?? new KeyQuestion(table, key, hash, isAboutKeys);
  question.track(question.answerFor(value));
  return value;
}

function findQuestion<K, V>(
  table: Table<K, V>,
  key: K,
  hash: number,
  isAboutKeys: boolean,
): KeyQuestion<K, V> | undefined {
  let watcher = table.watchers.byAddress?.get(table.space.address(key, hash));
  for (let tries = 0; watcher !== undefined && tries < LONGEST_SEARCH; tries++) {
    const question = watcher as KeyQuestion<K, V>;
    if (question.isAboutKeys === isAboutKeys && isIdentical(question.key, key)) return question;
    watcher = watcher.next;
  }
  return undefined;
}
