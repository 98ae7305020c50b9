import {
  expectedQuestion,
  inTransaction,
  onUndo,
  Probe,
  type Question,
} from "@tendril/core/internal";
import { isIdentical } from "../keys/hash.js";
import { ABSENT, type Edit, type Maybe } from "../storage/edit.js";
import type { Table } from "./table.js";
import type { Watcher } from "./watchers.js";

/** What a reader saw in a table that has its own `equals`, where one object can change. */
interface Sighting<V> {
  readonly value: Maybe<V>;
  readonly version: number;
}

/** How many watchers of one hash are searched for a question to share. */
const LONGEST_SEARCH = 4;

/**
 * "What is this key's value?", or "is it there?" It is its own probe, because with thousands of keys
 * watched, each object between a key and its reader is a cache miss.
 */
class KeyQuestion<K, V> extends Probe implements Question, Watcher<K, V> {
  previous: Watcher<K, V> | undefined = undefined;
  next: Watcher<K, V> | undefined = undefined;
  /** While it is watched: a version since which the key has not been written. */
  private quietSince = 0;
  /** While `knowsValue`: the key's value, as the edits have told it. */
  value: Maybe<V> = ABSENT;

  constructor(
    private readonly table: Table<K, V>,
    private readonly key: K,
    private readonly hash: number,
    private readonly isAboutKeys: boolean,
  ) {
    super();
  }

  private get isWatched(): boolean {
    return this.previous !== undefined;
  }

  /** A strategy's key can come back in another spelling, so only a plain one is followed by identity. */
  get knowsValue(): boolean {
    return this.isWatched && this.table.keying === undefined;
  }

  isAbout(table: Table<K, V>, key: K, isAboutKeys: boolean): boolean {
    return this.table === table && this.isAboutKeys === isAboutKeys && isIdentical(this.key, key);
  }

  trackValue(value: Maybe<V>): void {
    this.track(this.answerFor(value));
  }

  answerNow(): unknown {
    this.table.prepare();
    return this.answerFor(this.table.store.plan(this.key, ABSENT).previous);
  }

  private answerFor(value: Maybe<V>): unknown {
    const { equals, version } = this.table;
    // It may have started watching at a version that a transaction has since taken back.
    if (version < this.quietSince) this.quietSince = version;
    if (this.isAboutKeys) return value !== ABSENT;
    return equals === undefined ? value : { value, version };
  }

  hasChanged(seen: unknown): boolean {
    const table = this.table;
    table.prepare();
    let value = this.value;
    if (!this.knowsValue) {
      const { hash, previous } = table.store.plan(this.key, ABSENT);
      // The reader has reused its key object for another lookup, so the question is lost.
      if (hash !== this.hash) return true;
      value = previous;
    }
    if (this.isAboutKeys) return seen !== (value !== ABSENT);
    if (table.equals === undefined) return !Object.is(seen, value);
    const sighting = seen as Sighting<V>;
    const isUnwritten = sighting.version >= (this.isWatched ? this.quietSince : table.version);
    return (
      !(isUnwritten && Object.is(sighting.value, value)) && !table.areEqual(sighting.value, value)
    );
  }

  onWatch(): void {
    this.quietSince = this.table.version;
    this.table.watch(this, this.hash);
    if (this.knowsValue)
      this.value = this.table.store.planExact(this.key, this.hash, ABSENT).previous;
  }

  onUnwatch(): void {
    this.table.unwatch(this, this.hash);
    this.value = ABSENT;
  }

  hear(edit: Edit<K, V>): void {
    if (this.table.equals !== undefined && inTransaction()) this.recordUndo(this.quietSince);
    this.quietSince = this.table.version;
    this.note(edit, edit.value);
  }

  hearUndo(edit: Edit<K, V>): void {
    this.note(edit, edit.previous);
  }

  hearFailure(): void {
    this.notify();
  }

  private note(edit: Edit<K, V>, value: Maybe<V>): void {
    if (isIdentical(edit.key, this.key)) this.value = value;
    if (!this.isAboutKeys || edit.altersKeys) this.notify();
  }

  private recordUndo(quietSince: number): void {
    onUndo(() => {
      this.quietSince = quietSince;
    });
  }
}

/** Looks a key up, and subscribes the running reader to its value, or only to its presence. */
export function readKey<K, V>(table: Table<K, V>, given: K, isAboutKeys: boolean): Maybe<V> {
  // A reader that runs again mostly asks what it asked before, and then nothing need be looked up.
  const expected = expectedQuestion();
  if (
    expected instanceof KeyQuestion &&
    expected.knowsValue &&
    expected.isAbout(table, given, isAboutKeys)
  ) {
    expected.trackValue(expected.value);
    return expected.value;
  }
  const { key, hash, previous: value } = table.store.plan(given, ABSENT);
  trackKey(table, key, hash, value, isAboutKeys);
  return value;
}

/** Subscribes the running reader to a key that has been looked up already. It calls no user code. */
export function trackKey<K, V>(
  table: Table<K, V>,
  key: K,
  hash: number,
  value: Maybe<V>,
  isAboutKeys: boolean,
): void {
  const question =
    findQuestion(table, key, hash, isAboutKeys) ?? new KeyQuestion(table, key, hash, isAboutKeys);
  question.trackValue(value);
}

function findQuestion<K, V>(
  table: Table<K, V>,
  key: K,
  hash: number,
  isAboutKeys: boolean,
): KeyQuestion<K, V> | undefined {
  let watcher = table.watchers?.ofKey(hash);
  for (let tries = 0; watcher !== undefined && tries < LONGEST_SEARCH; tries++) {
    const question = watcher as KeyQuestion<K, V>;
    if (question.isAbout(table, key, isAboutKeys)) return question;
    watcher = watcher.next;
  }
  return undefined;
}
