import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { range } from "#testing/range";
import { Keying } from "../../src/keys/keying.js";
import { Part } from "../../src/storage/cursor.js";
import { ABSENT } from "../../src/storage/edit.js";
import { SlotStore } from "../../src/storage/slot-store.js";

const storeWith = (hash) => new SlotStore(hash && new Keying({ hash, equals: Object.is }, "test"));
const hashes = fc.constantFrom(
  undefined,
  () => 1,
  (key) => key % 5,
);
// Runs of keys, so that the store grows and shrinks by several sizes.
const runs = fc.array(
  fc.tuple(fc.constantFrom("set", "delete", "next"), fc.nat(150), fc.nat(150)),
  { maxLength: 25, size: "max" },
);

test("agrees with Map as it grows and shrinks under a running cursor", () => {
  fc.assert(
    fc.property(hashes, runs, (hash, steps) => {
      const [store, map] = [storeWith(hash), new Map()];
      let [actual, expected] = [store.cursor(Part.Entry), map.entries()];
      for (const [kind, start, length] of steps) {
        if (kind === "next") {
          const [got, wanted] = [actual, expected].map((from) =>
            range(length >> 3, () => from.next()),
          );
          expect(got).toEqual(wanted);
          if (wanted.at(-1)?.done) [actual, expected] = [store.cursor(Part.Entry), map.entries()];
        } else {
          for (let key = start; key < start + length; key++) {
            store[kind](key, start);
            map[kind](key, start);
          }
        }
      }
      expect([store.size, ...store.cursor(Part.Entry)]).toEqual([map.size, ...map]);
      expect(range(300, (key) => store.get(key))).toEqual(range(300, (key) => map.get(key)));
    }),
    { numRuns: 60 },
  );
});

test("reverts any edits that were made while it was held", () => {
  fc.assert(
    fc.property(hashes, runs, (hash, steps) => {
      const store = storeWith(hash);
      for (const key of range(100)) store.set(key, key);
      const edits = [];
      store.hold();
      for (const [kind, start, length] of steps) {
        for (let key = start; key < start + length; key++) {
          const edit = store.plan(key, kind === "set" ? -1 : ABSENT);
          if (edit.previous === edit.value) continue;
          store.apply(edit);
          edits.push(edit);
        }
      }
      for (const edit of edits.reverse()) store.revert(edit);
      store.release();
      expect([...store.cursor(Part.Value)]).toEqual(range(100));
      expect(range(300).filter((key) => store.has(key))).toEqual(range(100));
    }),
    { numRuns: 40 },
  );
});

/** The most cells in a row that a search may have to pass. */
function longestRun({ index }) {
  let [longest, run] = [0, 0];
  for (const cell of index) {
    run = cell === 0 ? 0 : run + 1;
    longest = Math.max(longest, run);
  }
  return longest;
}

test.each([
  ["consecutive integers", (key) => key],
  ["multiples of 1,024", (key) => key * 1024],
  ["multiples of 2 ** 32", (key) => key * 2 ** 32],
  ["fractions", (key) => key / 50_000],
])("spreads hashes that are %s", (_name, hash) => {
  const store = storeWith(hash);
  // The index is at its fullest just before it doubles.
  for (const key of range(52_000)) store.set(key, key);
  expect(longestRun(store)).toBeLessThan(1000);
  for (const key of range(60_000)) store.set(key, key);
  expect(longestRun(store)).toBeLessThan(150);
});

test("stays small and unclogged under churn, and shrinks when emptied", () => {
  const store = storeWith();
  // In twos, since consecutive keys would need no index.
  for (let key = 0; key < 400_000; key += 2) {
    store.set(key, key);
    store.delete(key - 2000);
  }
  expect(store.index.length).toBeLessThanOrEqual(8192);
  expect(longestRun(store)).toBeLessThan(150);
  for (const key of store.cursor(Part.Key)) store.delete(key);
  expect(store.index.length).toBeLessThanOrEqual(128);
});

test("finds its oldest entry without passing the same holes again", () => {
  const store = storeWith();
  for (const key of range(2000)) store.set(key, key);
  const keyAt = vi.spyOn(store.entries, "keyAt");
  for (const key of range(2000)) {
    expect(store.cursor(Part.Key).next().value).toBe(key);
    store.delete(key);
  }
  expect(keyAt.mock.calls.length / 2000).toBeLessThan(10);
});

test("starts a cursor at an oldest entry that has been put back", () => {
  const store = storeWith();
  for (const key of range(3)) store.set(key, key);
  const edit = store.plan(0, ABSENT);
  store.hold();
  store.apply(edit);
  const early = store.cursor(Part.Key);
  expect([...store.cursor(Part.Key)]).toEqual([1, 2]);
  store.revert(edit);
  expect([...early]).toEqual([0, 1, 2]);
});
