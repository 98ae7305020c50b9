import { onUndo } from "@tendril/core/internal";
import { keyingOf } from "../keys/keying.js";
import { type ReadonlyTable, TableFace } from "../readonly-table.js";
import { ABSENT } from "../storage/edit.js";
import { SlotStore } from "../storage/slot-store.js";
import type { Table, Traits } from "../tracking/table.js";
import { Bucket, Buckets } from "./buckets.js";
import { Operator } from "./operator.js";
import { swapRecorded } from "./swap-recorded.js";
import { type KeyedViewOptions, readArguments, type View, ViewFace } from "./view.js";

class Group<GroupKey, K, V> extends Bucket<GroupKey> {
  readonly face: ReadonlyTable<K, V>;

  constructor(
    key: GroupKey,
    hash: number,
    readonly table: Table<K, V>,
  ) {
    super(key, hash);
    this.face = new TableFace(table);
  }
}

class Grouping<K, V, GroupKey> extends Operator<K, V, GroupKey, GroupKey, ReadonlyTable<K, V>> {
  private readonly groupOfRow: SlotStore<K, Group<GroupKey, K, V>> = new SlotStore();
  private readonly groups: Buckets<GroupKey, Group<GroupKey, K, V>>;

  constructor(
    source: Table<K, V>,
    traits: Traits<GroupKey, ReadonlyTable<K, V>>,
    keyOf: (value: V, key: K) => GroupKey,
  ) {
    super(source, traits, keyOf);
    const ofGroup = { subject: traits.subject, keying: source.keying, equals: source.equals };
    this.groups = new Buckets(
      traits,
      (key, hash) => new Group(key, hash, this.createTable(ofGroup)),
    );
  }

  publish(group: Group<GroupKey, K, V>): void {
    const { key, hash, table } = group;
    this.output.mirror(key, hash, table.store.size > 0 ? group.face : ABSENT);
    if (table.store.size === 0) this.#close(group);
  }

  put(key: K, hash: number, groupKey: GroupKey, value: V, guess: number): void {
    const group = this.groups.open(groupKey);
    this.#move(key, hash, group, guess);
    group.table.mirror(key, hash, value);
  }

  remove(key: K, hash: number): void {
    this.#move(key, hash, undefined, -1);
  }

  override settle(): void {
    this.groups.publishTo(this);
  }

  override tables(): Table<unknown, unknown>[] {
    const tables: unknown[] = [this.output];
    this.groups.store.scan((_key, _hash, group) => tables.push(group.table));
    return tables as Table<unknown, unknown>[];
  }

  #move(key: K, hash: number, group: Group<GroupKey, K, V> | undefined, guess: number): void {
    const previous = swapRecorded(this.groupOfRow, key, hash, group, guess);
    if (previous === undefined || previous === group) return;
    previous.table.mirror(key, hash, ABSENT);
    this.groups.touch(previous);
  }

  /** A group that has gone stays empty for whoever still holds it, whatever becomes of the view. */
  #close(group: Group<GroupKey, K, V>): void {
    const table = group.table;
    this.groups.close(group);
    table.supply = undefined;
    if (this.follower.supply.failure !== undefined) table.watchers?.announceFailure();
    onUndo(() => {
      table.supply = this.follower.supply;
      if (this.follower.supply.failure !== undefined) table.watchers?.announceFailure();
    });
  }
}

/**
 * Each group key with a live table of that group's rows. A group exists while it has rows, and is
 * the same object all that time, so this view changes only when a group comes or goes. A changed
 * row costs O(1).
 */
export function groupBy<K, V, GroupKey>(
  source: ReadonlyTable<K, V>,
  keyOf: (value: V, key: K) => GroupKey,
  options?: KeyedViewOptions<NoInfer<GroupKey>>,
): View<GroupKey, ReadonlyTable<K, V>> {
  const { subject, table, keys } = readArguments("groupBy", source, "keyOf", keyOf, options);
  return new ViewFace(
    new Grouping(table, { subject, keying: keyingOf(subject, keys), equals: undefined }, keyOf),
  );
}
