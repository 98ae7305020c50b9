import { isTracking, type Probe } from "@tendril/core/internal";
import type { Edit } from "../storage/edit.js";
import { EditLog, netOf } from "./edit-log.js";
import type { Table } from "./table.js";
import { TableQuestion } from "./table-question.js";

/** What can be asked of a table as a whole. */
export enum Aspect {
  Size,
  Keys,
  Contents,
}

abstract class WholeQuestion<K, V> extends TableQuestion<K, V> {
  constructor(
    table: Table<K, V>,
    protected readonly aspect: Aspect,
  ) {
    super(table, aspect !== Aspect.Contents);
  }

  override onUnwatch(): void {
    super.onUnwatch();
    const questions = this.table.questions;
    if (questions?.[this.aspect] === this) questions[this.aspect] = undefined;
  }
}

class SizeQuestion<K, V> extends WholeQuestion<K, V> {
  answerNow(): number {
    this.table.prepare();
    return this.table.store.size;
  }

  hasChanged(seen: unknown): boolean {
    return seen !== this.answerNow();
  }
}

/**
 * "Are the keys, or the entries, still what they were at this version?" Readers of one version share
 * it. While it is watched it keeps a log, so that edits which cancel out are no change.
 */
class ListQuestion<K, V> extends WholeQuestion<K, V> {
  private since: number = this.#tableVersion;
  /** A version that is known to differ, so that only the first of its readers goes through the log. */
  private alteredAt = -1;
  private readonly log: EditLog<K, V> = new EditLog();
  /** Whether the log has every edit after `since`. */
  private isLogWhole = false;

  get isCurrent(): boolean {
    return this.since === this.#tableVersion;
  }

  answerNow(): Probe {
    this.table.prepare();
    return listQuestion(this.table, this.aspect).probe;
  }

  hasChanged(): boolean {
    this.table.prepare();
    const version = this.#tableVersion;
    if (version === this.since) return false;
    // The version is looked at again because `equals` may write to the table.
    if (version === this.alteredAt || this.#isAltered() || version !== this.#tableVersion) {
      this.alteredAt = version;
      return true;
    }
    // If a transaction takes these edits back, the log gets their reverses, which cancel out too.
    this.since = version;
    this.log.clear();
    return false;
  }

  override onWatch(): void {
    super.onWatch();
    this.isLogWhole = this.isCurrent;
  }

  override onUnwatch(): void {
    super.onUnwatch();
    this.log.clear();
    this.isLogWhole = false;
  }

  override hear(edit: Edit<K, V>): void {
    if (this.minds(edit)) this.log.add(edit);
    super.hear(edit);
  }

  override hearUndo(edit: Edit<K, V>): void {
    if (this.minds(edit)) this.log.undo(edit);
    super.hearUndo(edit);
  }

  get #tableVersion(): number {
    return this.isAboutKeys ? this.table.keysVersion : this.table.version;
  }

  #isAltered(): boolean {
    return (
      !this.isLogWhole ||
      netOf(this.log.edits).some(
        (edit) => edit.altersKeys || !this.table.seemEqual(edit.previous, edit.value),
      )
    );
  }
}

function listQuestion<K, V>(table: Table<K, V>, aspect: Aspect): ListQuestion<K, V> {
  table.isVersioned = true;
  table.questions ??= [undefined, undefined, undefined];
  const known = table.questions[aspect] as ListQuestion<K, V> | undefined;
  const question = known?.isCurrent ? known : new ListQuestion(table, aspect);
  table.questions[aspect] = question;
  return question;
}

/** Prepares a table for reading, and subscribes the running reader, if any, to one aspect of it. */
export function readWhole<K, V>(table: Table<K, V>, aspect: Aspect): void {
  table.prepare();
  if (!isTracking()) return;
  if (aspect === Aspect.Size) {
    table.questions ??= [undefined, undefined, undefined];
    table.questions[aspect] ??= new SizeQuestion(table, aspect);
    (table.questions[aspect] as SizeQuestion<K, V>).probe.track(table.store.size);
  } else {
    listQuestion(table, aspect).probe.track(undefined);
  }
}
