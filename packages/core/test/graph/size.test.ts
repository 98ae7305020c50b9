import { batch, computed, effect, onCleanup, scope, signal } from "@tendril/core";
import { currentOwner, runUnder } from "@tendril/core/internal";
import { expect, test } from "vitest";
import { abandon } from "#testing/failure";
import { watch } from "#testing/watch";
import { chain } from "../support/chain.js";

test("a chain of 100,000 computeds can be watched, updated and released", () => {
  const head = signal(0);
  const tail = chain(head, 100_000);
  const seen = [];
  const stop = tail.subscribe((value) => seen.push(value));
  head.set(1);
  stop();
  head.set(2);
  expect([...seen, tail.get()]).toEqual([100_000, 100_001, 100_002]);
});

test.each([undefined, { equals: Object.is }])("such a chain follows an undoing (%o)", (options) => {
  const head = signal(0);
  const tail = chain(head, 100_000, options);
  const seen = watch(() => tail.get());
  abandon(() => [head.set(1), tail.get()]);
  expect([...seen, tail.get()]).toEqual([100_000, 100_000]);
});

// A walk of every path would take 2^40 steps, so ending at all is part of the proof.
test.each(["watched", "unwatched"])("40 layers of diamonds run each node once (%s)", (kind) => {
  const head = signal(1);
  let runs = 0;
  let layer = [head, head];
  for (let depth = 0; depth < 40; depth++) {
    const [left, right] = layer;
    layer = layer.map(() =>
      computed(() => {
        runs++;
        return left.get() + right.get();
      }),
    );
  }
  const read = () => layer[0].get() + layer[1].get();
  const stop = effect(() => kind === "watched" && read());
  read();
  head.set(2);
  expect(read()).toBe(2 ** 42);
  batch(() => [head.set(3), head.set(2)]);
  stop();
  expect([read(), runs]).toEqual([2 ** 42, 160]);
});

test("one write wakes 100,000 effects, and one effect reads 100,000 signals", () => {
  const head = signal(0);
  const copies = Array.from({ length: 100_000 }, () => signal(0));
  for (const copy of copies) effect(() => copy.set(head.get()));
  const seen = watch(() => copies.reduce((sum, copy) => sum + copy.get(), 0));
  head.set(1);
  expect(seen).toEqual([0, 100_000]);
});

test("a tree of owners 100,000 deep can be stopped", () => {
  let stopped = 0;
  const stop = scope(() => {
    let owner = currentOwner();
    const deepen = () => {
      owner = currentOwner();
      onCleanup(() => stopped++);
    };
    for (let depth = 0; depth < 100_000; depth++) runUnder(owner, () => scope(deepen));
  });
  stop();
  expect(stopped).toBe(100_000);
});
