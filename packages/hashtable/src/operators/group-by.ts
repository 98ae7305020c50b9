import { onUndo } from "@tendril/core/internal";
import { Bucket, Buckets } from "../engine/buckets.js";
import { Operator, ownKeys } from "../engine/operator.js";
import { keyingOf } from "../keys/keying.js";
import { ABSENT } from "../storage/absent.js";
import { type ReadonlyTable, TableFace } from "../tables/readonly-table.js";
import { type KeyedViewOptions, readArguments, type View, ViewFace } from "../tables/view.js";
import type { Table } from "../tracking/table.js";
import { assign } from "../tracking/undo.js";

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
  readonly #groupOf = this.column<Group<GroupKey, K, V>>();
  readonly #groups: Buckets<GroupKey, Group<GroupKey, K, V>> = new Buckets(
    this.output,
    (key, hash) => {
      const table = ownKeys(this.output.subject, this.source.keying, this.source.equals);
      table.supply = this.follower.supply;
      return new Group(key, hash, table);
    },
  );

  override put(slot: number, groupKey: GroupKey): void {
    const { space, values } = this.source;
    const [key, hash] = [space.keyAt(slot), space.hashAt(slot)];
    const group = this.#groups.open(groupKey);
    if (this.#groupOf.get(slot) === group) {
      group.table.mirror(key, hash, values.get(slot));
    } else {
      this.remove(slot, key);
      this.#groupOf.swap(slot, group);
      group.table.insert(key, hash, values.get(slot));
    }
  }

  override remove(slot: number, key: K): void {
    const group = this.#groupOf.swap(slot, undefined);
    if (group === undefined) return;
    group.table.mirror(key, this.source.space.hashAt(slot), ABSENT);
    this.#groups.touch(group);
  }

  override settle(): void {
    this.#groups.publishTo(this);
  }

  override tables(): Pick<Table<unknown, unknown>, "watchers">[] {
    const groups = this.#groups.byKey.allValues();
    return super.tables().concat(groups.map(({ table }) => table as Table<unknown, unknown>));
  }

  publish(group: Group<GroupKey, K, V>): void {
    const { key, hash, table } = group;
    this.output.mirror(key, hash, table.members.size > 0 ? group.face : ABSENT);
    if (table.members.size === 0) this.#close(group);
  }

  /** A group that has gone stays empty for whoever still holds it, whatever becomes of the view. */
  #close(group: Group<GroupKey, K, V>): void {
    const announceFailure = (): void => {
      if (this.follower.supply.failure !== undefined) group.table.watchers.announceFailure();
    };
    this.#groups.close(group);
    onUndo(announceFailure);
    assign(group.table, { supply: undefined });
    announceFailure();
  }
}

/**
 * Each group key with a live table of that group's rows. A group exists while it has rows, and is
 * the same object all that time, so this view changes only when a group comes or goes. A changed
 * row costs O(1).
 *
 * @param source The table or view whose rows to group.
 * @param keyOf Gives the key of a row's group.
 * @param options How to compare the groups' keys, and a name for error messages.
 */
export function groupBy<K, V, GroupKey>(
  source: ReadonlyTable<K, V>,
  keyOf: (value: V, key: K) => GroupKey,
  options?: KeyedViewOptions<NoInfer<GroupKey>>,
): View<GroupKey, ReadonlyTable<K, V>> {
  const { subject, table, keys } = readArguments("groupBy", source, "keyOf", keyOf, options);
  const output = ownKeys<GroupKey, ReadonlyTable<K, V>>(subject, keyingOf(subject, keys));
  return new ViewFace(new Grouping(table, output, keyOf));
}
