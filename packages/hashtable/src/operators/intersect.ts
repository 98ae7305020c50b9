import { label, mustBe, readOptions } from "@tendril/core/internal";
import { Lookup } from "../engine/lookup.js";
import { Operator, someRowsOf } from "../engine/operator.js";
import type { HashSet } from "../tables/hash-set.js";
import { type ReadonlyTable, sourceTable, tableOrSetBehind } from "../tables/readonly-table.js";
import { type View, ViewFace, type ViewOptions } from "../tables/view.js";
import type { Table } from "../tracking/table.js";

/** @inline */
type Keys<K> = ReadonlyTable<K, unknown> | HashSet<K>;

/** The source's rows for which every other table gives the wanted answer to "have you this key?" */
class Sieve<K, V> extends Operator<K, V, never> {
  readonly #others: Lookup<K, unknown>[];

  constructor(
    subject: string,
    source: Table<K, V>,
    others: Table<K, unknown>[],
    private readonly wanted: boolean,
  ) {
    super(source, someRowsOf(source, subject));
    this.#others = others.map((other) => new Lookup(this.follower, other));
  }

  override put(slot: number): void {
    let passes = true;
    // Every one is asked, so that each knows of the row.
    for (const other of this.#others) if (other.has(slot) !== this.wanted) passes = false;
    this.output.show(slot, passes);
  }

  override settle(): void {
    for (const other of this.#others) other.check();
  }
}

function createSieve<K, V>(
  kind: "intersect" | "except",
  source: ReadonlyTable<K, V>,
  others: Keys<K> | readonly Keys<K>[],
  options: ViewOptions | undefined,
): View<K, V> {
  const subject = label(kind, readOptions(kind, options).name);
  const table = sourceTable(subject, "source", source);
  const tables = Array.from(Array.isArray(others) ? others : [others], (other) => {
    const found = tableOrSetBehind<K>(other);
    if (found !== undefined) return found;
    const expected = "a HashTable, a view or a HashSet, or an array of them";
    throw new TypeError(mustBe(subject, "others", expected, other));
  });
  return new ViewFace(new Sieve(subject, table, tables, kind === "intersect"));
}

/**
 * The source's rows whose key is in every other, in the source's order. A changed row costs
 * O(sources), and between views of one table nothing is hashed.
 *
 * @param source - The table or view whose rows are shown.
 * @param others - A table, view or `HashSet`, or an array of them. Each is asked by its own strategy.
 * @param options - A name for error messages.
 */
export function intersect<K, V>(
  source: ReadonlyTable<K, V>,
  others: Keys<NoInfer<K>> | readonly Keys<NoInfer<K>>[],
  options?: ViewOptions,
): View<K, V> {
  return createSieve("intersect", source, others, options);
}

/**
 * The source's rows whose key is in no other. In all else it is as {@link intersect}.
 *
 * @param source - The table or view whose rows are shown.
 * @param others - A table, view or `HashSet`, or an array of them.
 * @param options - A name for error messages.
 */
export function except<K, V>(
  source: ReadonlyTable<K, V>,
  others: Keys<NoInfer<K>> | readonly Keys<NoInfer<K>>[],
  options?: ViewOptions,
): View<K, V> {
  return createSieve("except", source, others, options);
}
