import { expect, it } from "vitest";
import { Ring } from "../../src/storage/ring.js";

it.each([
  ["push", "shift"],
  ["push", "pop"],
  ["unshift", "shift"],
  ["unshift", "pop"],
])("keeps its order as it grows by %s and shrinks by %s", (add, take) => {
  const [ring, model] = [new Ring(), []];
  const [taken, expected] = [[], []];
  const takeOne = () => [taken.push(ring[take]()), expected.push(model[take]())];
  for (let item = 0; item < 9000; item++) {
    ring[add](item);
    model[add](item);
    if (item % 3 === 0) takeOne();
  }
  expect(ring.toArray()).toEqual(model);
  while (model.length > 0) takeOne();
  expect([taken, ring.size, ring.first]).toEqual([expected, 0, undefined]);
});
