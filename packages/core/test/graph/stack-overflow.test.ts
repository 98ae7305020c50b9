import { runInThisContext } from "node:vm";
import { expect, test } from "vitest";
import { bundle } from "../support/bundle.js";

// The test runner turns each use of an import into a call, and so into one more place to overflow.
// These tests need the code as it is published.
const entries = 'export * from "./index.js"; export * from "./internal.js";';
const { batch, computed, effect, inTransaction, isDetached, scope, signal, transaction } =
  runInThisContext(`${bundle(entries, { globalName: "core" })}; core`);

const plusOne = (node) => computed(() => node.get() + 1);
const plusThree = (node) => plusOne(plusOne(plusOne(node)));

function watch(node) {
  const seen = [];
  node.subscribe((value) => seen.push(value));
  return seen;
}

function endless() {
  return endless() + 1;
}

test("a computed does not keep a stack overflow, nor do those that read it", () => {
  let isDeep = true;
  const tail = computed(() => inner.get() + 1);
  const inner = computed(() => (isDeep ? endless() : 1));
  expect(() => tail.get()).toThrow(RangeError);
  isDeep = false;
  expect(tail.get()).toBe(2);
});

test("a chain that is too long for a first read works once it is read from its head", () => {
  const head = signal(0);
  const nodes = [head];
  for (let index = 0; index < 20_000; index++) nodes.push(plusOne(nodes[index]));
  expect(() => nodes[20_000].get()).toThrow(RangeError);
  for (const node of nodes) node.get();
  const seen = watch(nodes[20_000]);
  head.set(1);
  expect(seen).toEqual([20_000, 20_001]);
});

test("an effect outlives an overflow in a computed that it reads", () => {
  const count = signal(0);
  const risky = computed(() => (count.get() === 1 ? endless() : count.get()));
  const tail = plusThree(risky);
  const seen = watch(tail);
  expect(() => count.set(1)).toThrow(RangeError);
  count.set(2);
  expect(seen).toEqual([3, 5]);
});

/** Calls each step with a little more stack than the one before, starting from none. */
function fromTheBrink(steps) {
  let next = 0;
  let overflows = 0;
  const descend = () => {
    try {
      descend();
    } catch {
      // This is the brink.
    }
    for (let padding = 0; padding < paddings.length && next < steps.length; padding++) {
      try {
        Reflect.apply(steps[next++], undefined, paddings[padding]);
      } catch {
        overflows++;
      }
    }
  };
  // Unused arguments take stack too, and so move the brink by less than a frame.
  const paddings = Array.from({ length: 8 }, (_, index) => Array(14 - 2 * index).fill(0));
  descend();
  return overflows;
}

test.each([
  ["a read", ({ unwatched }) => unwatched.get()],
  ["a write", ({ head }) => head.set(2)],
  ["a batch", ({ head, tail }) => batch(() => [head.set(2), tail.get()])],
  ["a transaction", ({ head, tail }) => transaction(() => [head.set(2), tail.get()])],
])("the graph works after %s that overflows at any point", (_kind, act) => {
  const build = () => {
    const head = signal(0);
    const graph = { head, tail: plusThree(head), unwatched: plusThree(head), seen: [] };
    const record = (node, index) =>
      effect(() => {
        graph.seen[index] = node.get();
      });
    scope(() => [head, graph.tail, head].forEach(record), { onError() {} });
    graph.unwatched.get();
    head.set(1);
    return graph;
  };
  act(build());
  const graphs = Array.from({ length: 5000 }, build);
  const overflows = fromTheBrink(graphs.map((graph) => () => act(graph)));
  expect(overflows).toBeGreaterThan(0);
  expect(overflows).toBeLessThan(graphs.length);
  expect([isDetached(), inTransaction()]).toEqual([true, false]);

  try {
    batch(() => {});
  } catch {
    // An overflow that was left unthrown for want of stack comes out of the next flush.
  }
  const results = graphs.map(({ head, tail, unwatched, seen }) => {
    const offsets = [tail, unwatched].map((node) => node.get() - head.get());
    head.set(10);
    return [...offsets, ...seen].join();
  });
  expect(new Set(results)).toEqual(new Set(["3,3,10,13,10"]));
});
