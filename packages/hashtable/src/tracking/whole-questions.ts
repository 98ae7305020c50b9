import { inTransaction, isTracking, onUndo } from "@tendril/core/internal";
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
    private readonly aspect: Aspect,
  ) {
    super(table, undefined, aspect !== Aspect.Contents);
  }

  abstract answer(): number;

  answerNow(): number {
    this.table.prepare();
    return this.answer();
  }

  hasChanged(seen: unknown): boolean {
    return seen !== this.answerNow();
  }

  override onUnwatch(): void {
    super.onUnwatch();
    const questions = this.table.questions;
    if (questions?.[this.aspect] === this) questions[this.aspect] = undefined;
  }
}

class SizeQuestion<K, V> extends WholeQuestion<K, V> {
  answer(): number {
    return this.table.store.size;
  }
}

/**
 * "What are the keys?", or "what are the entries?" The answer is a version of the table. While it
 * is watched it keeps a log, so that edits which cancel out leave the answer as it was.
 */
class ListQuestion<K, V> extends WholeQuestion<K, V> {
  private stamp = -1;
  /** The version for which `stamp` was last right. */
  private checkedAt = -1;
  private readonly log: EditLog<K, V> = new EditLog();
  /** Whether the log has every edit since `checkedAt`. */
  private isLogWhole = false;

  answer(): number {
    const version = this.tableVersion;
    if (version !== this.checkedAt) {
      // Only earlier watchers need the old stamp back. A first one is about to rely on the new.
      if (inTransaction() && this.isWatched) this.recordUndo(this.stamp, this.checkedAt);
      if (!this.isLogWhole || this.isAltered()) this.stamp = version;
      this.checkedAt = version;
    }
    this.log.clear();
    this.isLogWhole = this.isWatched;
    return this.stamp;
  }

  override onWatch(): void {
    super.onWatch();
    this.isLogWhole = this.checkedAt === this.tableVersion;
  }

  override onUnwatch(): void {
    super.onUnwatch();
    this.log.clear();
    this.isLogWhole = false;
  }

  override hear(edit: Edit<K, V>): void {
    if (!this.minds(edit)) return;
    this.log.add(edit);
    this.probe.notify();
  }

  override hearUndo(edit: Edit<K, V>): void {
    if (!this.minds(edit)) return;
    if (!this.log.undo(edit)) this.isLogWhole = false;
    this.probe.notify();
  }

  private get tableVersion(): number {
    return this.isAboutKeys ? this.table.keysVersion : this.table.version;
  }

  private isAltered(): boolean {
    for (const edit of netOf(this.log.edits)) {
      if (edit.altersKeys || !this.table.seemEqual(edit.previous, edit.value)) return true;
    }
    return false;
  }

  private recordUndo(stamp: number, checkedAt: number): void {
    const { edits } = this.log;
    const { isLogWhole } = this;
    onUndo(() => {
      this.stamp = stamp;
      this.checkedAt = checkedAt;
      this.isLogWhole &&= isLogWhole;
      if (this.isLogWhole) this.log.edits = edits;
    });
  }
}

/** Prepares a table for reading, and subscribes the running reader, if any, to one aspect of it. */
export function readWhole<K, V>(table: Table<K, V>, aspect: Aspect): void {
  table.prepare();
  if (!isTracking()) return;
  if (aspect !== Aspect.Size) table.isVersioned = true;
  table.questions ??= [undefined, undefined, undefined];
  table.questions[aspect] ??=
    aspect === Aspect.Size ? new SizeQuestion(table, aspect) : new ListQuestion(table, aspect);
  const question = table.questions[aspect] as WholeQuestion<K, V>;
  question.probe.track(question.answer());
}
