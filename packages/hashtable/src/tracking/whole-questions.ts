import { isTracking, type Probe } from "@tendril/core/internal";
import { isIdentical } from "../keys/hash.js";
import { ABSENT, type Maybe } from "../storage/absent.js";
import { ChangeLog, Entry } from "./change-log.js";
import { Sequence } from "./sequence.js";
import type { Table } from "./table.js";
import { TableQuestion } from "./table-question.js";
import { MOVED } from "./watchers.js";

/** What can be asked of a table as a whole. */
export enum Aspect {
  Size,
  Keys,
  Contents,
}

class SizeQuestion<K, V> extends TableQuestion<K, V> {
  answerNow(): number {
    this.table.prepare();
    return this.table.members.size;
  }

  answerIn(seen: unknown): unknown {
    return seen;
  }

  hasChanged(seen: unknown): boolean {
    return seen !== this.answerNow();
  }
}

/** "Are the keys, or the entries, still what they were at this version?" Readers of one version share it. */
class ListQuestion<K, V> extends TableQuestion<K, V> {
  override readonly log: ChangeLog<K, V> = new ChangeLog(this.table);
  #since: number = this.#tableVersion;
  /** A version that is known to differ, so that only the first of its readers goes through the log. */
  #alteredAt = -1;
  /** Whether the log has every change after `since`. */
  #isLogWhole = false;
  /** The keys in order, where a row can move in the source and yet keep its place here. */
  readonly #keys: K[] | undefined;

  constructor(table: Table<K, V>, aspect: Aspect, isBrief: boolean) {
    super(table, aspect === Aspect.Keys);
    const { order } = table;
    const isWholeSort = table.isSorted && order?.base instanceof Sequence;
    if (order && !isWholeSort && !isBrief) this.#keys = this.#listKeys();
  }

  get isCurrent(): boolean {
    return this.#since === this.#tableVersion;
  }

  answerNow(): Probe {
    this.table.prepare();
    return listQuestion(this.table, this.#aspect, false).probe;
  }

  hasChanged(): boolean {
    this.table.prepare();
    const version = this.#tableVersion;
    if (version === this.#since) return false;
    // The version is looked at again because `equals` may write to the table.
    if (version === this.#alteredAt || this.#isAltered() || version !== this.#tableVersion) {
      this.#alteredAt = version;
      return true;
    }
    // If a transaction takes these changes back, the log gets their reverses, which cancel out too.
    this.#since = version;
    this.log.clear();
    return false;
  }

  override onWatch(): void {
    super.onWatch();
    this.#isLogWhole = this.isCurrent;
  }

  override onUnwatch(): void {
    super.onUnwatch();
    const { questions } = this.table;
    if (questions[this.#aspect] === this) questions[this.#aspect] = undefined;
    this.log.clear();
    this.#isLogWhole = false;
  }

  get #aspect(): Aspect {
    return this.isAboutKeys ? Aspect.Keys : Aspect.Contents;
  }

  get #tableVersion(): number {
    return this.isAboutKeys ? this.table.keysVersion : this.table.version;
  }

  #listKeys(): K[] {
    return this.table.slots().map((slot) => this.table.space.keyAt(slot));
  }

  #isAltered(): boolean {
    if (!this.#isLogWhole) return true;
    const { table } = this;
    const net = this.log.net();
    let hasMoves = false;
    for (let at = 0; at < net.length; at += Entry.Size) {
      const previous = net[at + Entry.Previous] as Maybe<V> | typeof MOVED;
      const value = table.valueAt(net[at] as number);
      if (previous === MOVED) hasMoves = true;
      else if ((previous === ABSENT) !== (value === ABSENT)) return true;
      else if (!this.isAboutKeys && !table.seemEqual(previous, value)) return true;
    }
    const keys = this.#keys;
    return hasMoves && !(keys && this.#listKeys().every((key, at) => isIdentical(key, keys[at])));
  }
}

function listQuestion<K, V>(
  table: Table<K, V>,
  aspect: Aspect,
  isBrief: boolean,
): ListQuestion<K, V> {
  const known = table.questions[aspect] as ListQuestion<K, V> | undefined;
  const question = known?.isCurrent ? known : new ListQuestion(table, aspect, isBrief);
  table.questions[aspect] = question;
  return question;
}

/**
 * Prepares a table for reading, and subscribes the running reader, if any, to one aspect of it.
 * `isBrief` is for a state that an iterator passes through, which must not cost O(rows) to note.
 */
export function readWhole<K, V>(table: Table<K, V>, aspect: Aspect, isBrief = false): void {
  table.prepare();
  if (!isTracking()) return;
  if (aspect === Aspect.Size) {
    table.questions[aspect] ??= new SizeQuestion(table, true);
    (table.questions[aspect] as SizeQuestion<K, V>).probe.track(table.members.size);
  } else {
    listQuestion(table, aspect, isBrief).probe.track(undefined);
  }
}
