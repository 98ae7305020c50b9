import { computed, effect, onCleanup, scope, signal, transaction } from "@tendril/core";
import { expect, test } from "vitest";
import { abandon, fail } from "#testing/failure";
import { collectGarbage, retainedBytes, survivors } from "#testing/memory";
import { watch } from "#testing/watch";
import { chain } from "./support/chain.js";

/** Gives `use` a fresh object, and counts it if it is still held afterwards. */
function held(use) {
  const lend = (token) => {
    use(token);
    return new WeakRef(token);
  };
  return survivors([lend({})]);
}

test("100,000 computeds that were read once are collected while their source lives", async () => {
  const source = signal(1);
  const references = Array.from({ length: 100_000 }, () => {
    const node = computed(() => source.get());
    node.get();
    return new WeakRef(node);
  });
  expect(await survivors(references)).toBe(0);
  expect(source.get()).toBe(1);
});

test("a chain is held while it is watched, and collected afterwards", async () => {
  const source = signal(1);
  const start = () => {
    const first = chain(source, 1);
    return [new WeakRef(first), chain(first, 1000).subscribe(Boolean)];
  };
  const [reference, stop] = start();
  source.set(2);
  expect(await survivors([reference])).toBe(1);
  stop();
  expect(await survivors([reference])).toBe(0);
  expect([stop(), source.get()]).toEqual([undefined, 2]);
});

test("an effect lets go of a computed that it no longer reads", async () => {
  const source = signal(1);
  const selected = signal(undefined);
  watch(() => selected.get()?.get());
  const use = (token) => {
    selected.set(computed(() => token && source.get()));
    selected.set(undefined);
  };
  expect(await held(use)).toBe(0);
});

test("a Stop that is kept holds no function, cleanup, handler or value", async () => {
  const source = signal(1);
  const stops = [];
  const use = (token) => {
    const body = () => [source.get(), signal(token).get(), onCleanup(() => token)];
    scope(() => stops.push(effect(body), scope(body)), { onError: () => token })();
    source.set(2);
  };
  expect(await held(use)).toBe(0);
  expect(stops).toHaveLength(2);
});

test("an owner forgets what is stopped early", async () => {
  const trigger = signal(0);
  const churn = () => {
    for (let made = 0; made < 100_000; made++) effect(() => trigger.get())();
  };
  const stop = effect(() => trigger.get() && churn());
  const bytes = await retainedBytes(() => trigger.set(1));
  expect(bytes).toBeLessThan(1_000_000);
  stop();
});

test("reading a signal many times in one run takes no more memory", async () => {
  const [a, b] = [signal(1), signal(1)];
  const readOften = () => {
    for (let read = 0; read < 200_000; read++) a.get() + b.get();
  };
  expect(await retainedBytes(() => effect(readOften))).toBeLessThan(1_000_000);
  a.set(2);
});

test.each([
  ["a commit", transaction],
  ["an undoing", abandon],
])("nothing holds a replaced value after %s", async (_kind, within) => {
  const value = signal(undefined, { equals: Object.is });
  const copy = computed(() => value.get());
  effect(() => copy.get());
  const use = (token) => within(() => [value.set(token), copy.get(), value.set(undefined)]);
  expect(await held(use)).toBe(0);
  expect(copy.get()).toBeUndefined();
});

test("an error is let go once it has been thrown", async () => {
  const source = signal(undefined);
  effect(() => source.get() && fail(source.get()));
  const use = (token) => {
    expect(() => source.set(token)).toThrow();
    source.set(undefined);
  };
  expect(await held(use)).toBe(0);
});

test("an effect lives on when its Stop, or the computed that made it, is dropped", async () => {
  const source = signal(1);
  const direct = watch(() => source.get());
  const owned = computed(() => watch(() => source.get())).get();
  await collectGarbage();
  source.set(2);
  expect([...direct, ...owned]).toEqual([1, 2, 1, 2]);
});

test("a computed does not hold the one that last checked it", async () => {
  const count = signal(0);
  const kept = computed(() => count.get());
  const readTwice = (reader) => {
    reader.get();
    count.set(1);
    reader.get();
    return new WeakRef(reader);
  };
  expect(await survivors([readTwice(computed(() => kept.get()))])).toBe(0);
  expect(kept.get()).toBe(1);
});
