import { type ReadonlyTable, sourceTable } from "../readonly-table.js";
import { ABSENT, type Maybe } from "../storage/edit.js";
import { readKey } from "../tracking/key-question.js";
import type { Table } from "../tracking/table.js";
import { Mapping } from "./map-values.js";
import { readArguments, type View, ViewFace, type ViewOptions } from "./view.js";

type Pair<L, R> = readonly [L, R | undefined];

/** A mapping in which each row reads one key of the right table, and so is redone when that changes. */
class Join<K, L, RightKey, R> extends Mapping<K, L, Pair<L, R>> {
  constructor(
    subject: string,
    left: Table<K, L>,
    readonly right: Table<RightKey, R>,
    rightKeyOf: (value: L, key: K) => RightKey,
    keepsUnmatched: boolean,
  ) {
    super(
      left,
      { subject, keying: left.keying, equals: pairsEqual(left.equals, right.equals) },
      (value, key): Maybe<Pair<L, R>> => {
        const rightKey = rightKeyOf(value, key);
        right.prepare();
        const match = readKey(right, rightKey, false);
        if (match !== ABSENT) return [value, match];
        return keepsUnmatched ? [value, undefined] : ABSENT;
      },
    );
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
  rightKeyOf: (value: L, key: K) => RightKey,
  options: ViewOptions | undefined,
): View<K, Pair<L, R>> {
  const { subject, table } = readArguments(kind, left, "rightKeyOf", rightKeyOf, options);
  const rightTable = sourceTable(subject, "right", right);
  return new ViewFace(new Join(subject, table, rightTable, rightKeyOf, kind === "leftJoin"));
}

/**
 * Each left key with `[leftValue, rightValue]`, where the right row that it names exists. The right
 * key is looked up by the right table's strategy. A changed left row costs O(1), and a right row
 * O(left rows that name it). For one-to-many, join to a {@link groupBy}.
 */
export function join<K, L, RightKey, R>(
  left: ReadonlyTable<K, L>,
  right: ReadonlyTable<RightKey, R>,
  rightKeyOf: (value: L, key: K) => NoInfer<RightKey>,
  options?: ViewOptions,
): View<K, [L, R]> {
  return createJoin("join", left, right, rightKeyOf, options) as View<K, [L, R]>;
}

/** As {@link join}, but with every left key: one that names no right row has `undefined` beside it. */
export function leftJoin<K, L, RightKey, R>(
  left: ReadonlyTable<K, L>,
  right: ReadonlyTable<RightKey, R>,
  rightKeyOf: (value: L, key: K) => NoInfer<RightKey>,
  options?: ViewOptions,
): View<K, [L, R | undefined]> {
  return createJoin("leftJoin", left, right, rightKeyOf, options) as View<K, [L, R | undefined]>;
}
