import { Lookup } from "../engine/lookup.js";
import { Operator, sameKeysAs } from "../engine/operator.js";
import { ABSENT, type Maybe } from "../storage/absent.js";
import { type ReadonlyTable, sourceTable } from "../tables/readonly-table.js";
import { readArguments, type View, ViewFace, type ViewOptions } from "../tables/view.js";
import type { Table } from "../tracking/table.js";

type Pair<L, R> = readonly [L, R | undefined];

/** What names a right row, or with `null` or `undefined` perhaps none. */
type Reference<RightKey> = RightKey | null | undefined;

class Join<K, L, RightKey, R> extends Operator<K, L, Reference<RightKey>, K, Pair<L, R>> {
  readonly #right: Lookup<RightKey, R>;

  constructor(
    subject: string,
    left: Table<K, L>,
    right: Table<RightKey, R>,
    rightKeyOf: (value: L, key: K) => Reference<RightKey>,
    private readonly keepsUnmatched: boolean,
  ) {
    super(left, sameKeysAs(left, subject, pairsEqual(left.equals, right.equals)), rightKeyOf);
    this.#right = new Lookup(this.follower, right);
  }

  override put(slot: number, rightKey: Reference<RightKey>): void {
    const match = this.#find(slot, rightKey);
    const value = this.source.values.get(slot);
    if (match !== ABSENT) this.output.write(slot, [value, match]);
    else this.output.write(slot, this.keepsUnmatched ? [value, undefined] : ABSENT);
  }

  override settle(): void {
    this.#right.check();
  }

  #find(slot: number, rightKey: Reference<RightKey>): Maybe<R> {
    try {
      return this.#right.get(slot, rightKey as RightKey);
    } catch (error) {
      // A strategy that refuses a missing key has no row under it.
      if (rightKey === null || rightKey === undefined) return ABSENT;
      throw error;
    }
  }
}

function pairsEqual<L, R>(
  left: (a: L, b: L) => boolean = Object.is,
  right: (a: R, b: R) => boolean = Object.is,
): (a: Pair<L, R>, b: Pair<L, R>) => boolean {
  return (a, b) =>
    left(a[0], b[0]) &&
    (a[1] === undefined || b[1] === undefined ? a[1] === b[1] : right(a[1], b[1]));
}

function createJoin<K, L, RightKey, R>(
  kind: "join" | "leftJoin",
  left: ReadonlyTable<K, L>,
  right: ReadonlyTable<RightKey, R>,
  rightKeyOf: (value: L, key: K) => Reference<RightKey>,
  options: ViewOptions | undefined,
): View<K, Pair<L, R>> {
  const { subject, table } = readArguments(kind, left, "rightKeyOf", rightKeyOf, options);
  const rightTable = sourceTable(subject, "right", right);
  return new ViewFace(new Join(subject, table, rightTable, rightKeyOf, kind === "leftJoin"));
}

/**
 * Each left key with `[leftValue, rightValue]`, where the right row that it names exists. The right
 * key is looked up by the right table's strategy, and `null` or `undefined` is never an error. It keeps
 * the left table's order. A changed left row costs O(1), and a right row
 * O(left rows that name it). For one-to-many, join to a {@link groupBy}.
 *
 * @param left The table or view whose keys the result has.
 * @param right The table or view in which to look partners up.
 * @param rightKeyOf Gives the key in `right` that a left row refers to.
 * @param options A name for error messages.
 */
export function join<K, L, RightKey, R>(
  left: ReadonlyTable<K, L>,
  right: ReadonlyTable<RightKey, R>,
  rightKeyOf: (value: L, key: K) => NoInfer<RightKey> | null | undefined,
  options?: ViewOptions,
): View<K, [L, R]> {
  return createJoin("join", left, right, rightKeyOf, options) as View<K, [L, R]>;
}

/**
 * As {@link join}, but with every left key: one that names no right row has `undefined` beside it.
 *
 * @param left The table or view whose keys the result has.
 * @param right The table or view in which to look partners up.
 * @param rightKeyOf Gives the key in `right` that a left row refers to.
 * @param options A name for error messages.
 */
export function leftJoin<K, L, RightKey, R>(
  left: ReadonlyTable<K, L>,
  right: ReadonlyTable<RightKey, R>,
  rightKeyOf: (value: L, key: K) => NoInfer<RightKey> | null | undefined,
  options?: ViewOptions,
): View<K, [L, R | undefined]> {
  return createJoin("leftJoin", left, right, rightKeyOf, options) as View<K, [L, R | undefined]>;
}
