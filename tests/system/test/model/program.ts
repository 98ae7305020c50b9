import fc from "fast-check";

/**
 * One step of a program. Its numbers choose among whatever exists when it runs, so any list of steps
 * is a program, and fast-check can drop steps freely to shrink a failure.
 */
export interface Step {
  op: string;
  /** Chooses what to act on. */
  target: number;
  /** Chooses a second party: what a callback reads, or the right side of a join. */
  other: number;
  /** Chooses the kind of write, view or question. */
  kind: number;
  key: number;
  amount: number;
  /** The steps inside a batch, a transaction, a scope, an effect or a listener. */
  body: Step[];
}

const LEAVES = {
  writeTable: 14,
  write: 9,
  read: 6,
  view: 6,
  computed: 2,
  history: 2,
  aim: 2,
  tangle: 1,
  effect: 3,
  onChange: 2,
  stop: 2,
  emit: 1,
};

const BLOCKS = {
  batch: 4,
  transaction: 2,
  failedTransaction: 7,
  failedBatch: 1,
  scope: 1,
  effect: 2,
  onChange: 1,
  cleanup: 1,
  on: 1,
};

// Without a bias towards small numbers, which would favour the oldest targets and the first kinds.
// A smaller choice is no simpler, so only the lists of steps shrink.
const below = (limit: number) => fc.noShrink(fc.noBias(fc.nat(limit - 1)));

function steps(depth: number, maxLength: number): fc.Arbitrary<Step[]> {
  const numbers = {
    target: below(60),
    other: below(60),
    kind: below(420),
    key: below(10),
    amount: below(10),
  };
  const choices = (weights: Record<string, number>, body: fc.Arbitrary<Step[]>) =>
    Object.entries(weights).map(([op, weight]) => ({
      weight,
      arbitrary: fc.record({ op: fc.constant(op), ...numbers, body }, { noNullPrototype: true }),
    }));
  const leaves = choices(LEAVES, fc.constant([]));
  const blocks = depth === 0 ? [] : choices(BLOCKS, steps(depth - 1, 6));
  return fc.array(fc.oneof(...leaves, ...blocks), { maxLength, size: "max" });
}

/** `tables` chooses the keys and values of each table that the program starts with. */
export const programs = fc.record(
  { tables: fc.array(below(20), { minLength: 1, maxLength: 3 }), steps: steps(3, 40) },
  { noNullPrototype: true },
);

export function pick<T>(choices: readonly T[], choice: number): T {
  return choices[choice % choices.length];
}
