import { batch, effect, onCleanup, signal } from "@tendril/core";
import { describe, expect, test, vi } from "vitest";
import { fail } from "#testing/failure";
import { watch } from "#testing/watch";

test("get subscribes, and peek does not", () => {
  const count = signal(1);
  const got = watch(() => count.get());
  const peeked = watch(() => count.peek());
  count.set(2);
  expect([got, peeked, count.peek()]).toEqual([[1, 2], [1], 2]);
});

test("set and update subscribe to nothing, whatever the change reads", () => {
  const [count, step] = [signal(0), signal(1)];
  const runs = watch(() => {
    count.set(10);
    count.update((value) => value + step.get());
  });
  expect(count.get()).toBe(11);
  count.set(0);
  step.set(2);
  expect(runs).toHaveLength(1);
});

test("an update that throws changes nothing", () => {
  const count = signal(1);
  expect(() => count.update(() => fail("no"))).toThrow("no");
  expect(count.get()).toBe(1);
});

test("NaN over NaN wakes nobody, and -0 over 0 is a change", () => {
  const value = signal(Number.NaN);
  const seen = watch(() => value.get());
  for (const next of [Number.NaN, 0, -0]) value.set(next);
  expect(seen).toEqual([Number.NaN, 0, -0]);
});

describe("equals", () => {
  const sameId = (a, b) => a.id === b.id;

  test("keeps the old value when it finds no change", () => {
    const first = { id: 1 };
    const user = signal(first, { equals: sameId });
    const seen = watch(() => user.get().id);
    user.set({ id: 1 });
    expect(user.get()).toBe(first);
    user.set({ id: 2 });
    expect(seen).toEqual([1, 2]);
  });

  test("is called once for a write, with the old value first, however many read it", () => {
    const equals = vi.fn(Object.is);
    const value = signal("old", { equals });
    watch(() => value.get());
    watch(() => value.get());
    value.set("new");
    expect(equals.mock.calls).toEqual([["old", "new"]]);
  });

  test("can announce an object that was changed in place", () => {
    const list = signal([], { equals: () => false });
    const seen = watch(() => list.get().length);
    list.peek().push(1);
    list.set(list.peek());
    expect(seen).toEqual([0, 1]);
  });

  test("judges whether a value was set back", () => {
    const user = signal({ id: 1 }, { equals: sameId });
    const seen = watch(() => user.get().id);
    batch(() => {
      user.set({ id: 2 });
      user.set({ id: 1 });
    });
    expect(seen).toEqual([1]);
  });

  test("refuses the write by throwing", () => {
    const value = signal(1, { equals: () => fail("no") });
    const seen = watch(() => value.get());
    expect(() => value.set(2)).toThrow("no");
    expect([value.get(), seen]).toEqual([1, [1]]);
  });

  test("wakes the reader if it throws only after the writes were accepted", () => {
    const value = signal(1, { equals: (a, b) => (b - a > 1 ? fail("too far") : a === b) });
    const seen = watch(() => value.get());
    batch(() => {
      value.set(2);
      value.set(3);
    });
    expect(seen).toEqual([1, 3]);
  });

  test("does not subscribe the effect that writes", () => {
    const tolerance = signal(0);
    const value = signal(0, { equals: (a, b) => Math.abs(a - b) <= tolerance.get() });
    const runs = watch(() => value.set(5));
    tolerance.set(1);
    expect(runs).toHaveLength(1);
  });

  test("may write to its own signal, and the outer write wins", () => {
    const equals = vi.fn(Object.is).mockImplementationOnce(() => Boolean(value.set(7)));
    const value = signal(1, { equals });
    const seen = watch(() => value.get());
    value.set(2);
    expect(seen).toEqual([1, 7, 2]);
  });
});

describe("subscribe", () => {
  test("calls the listener now and after each change, until it is stopped", () => {
    const count = signal(1);
    const listener = vi.fn();
    const stop = count.subscribe(listener);
    count.set(2);
    stop();
    count.set(3);
    expect(listener.mock.calls).toEqual([[1], [2]]);
  });

  test("runs the listener untracked, and takes no cleanup from its result", () => {
    const [count, other] = [signal(1), signal(1)];
    const result = vi.fn();
    const listener = vi.fn(() => other.get() && result);
    const stop = count.subscribe(listener);
    other.set(2);
    stop();
    expect(listener).toHaveBeenCalledOnce();
    expect(result).not.toHaveBeenCalled();
  });

  test("does not subscribe the effect that calls it, and stops with that effect", () => {
    const count = signal(1);
    const log = [];
    const stop = effect(() => {
      log.push("run");
      count.subscribe((value) => onCleanup(() => log.push(value)));
    });
    count.set(2);
    stop();
    count.set(3);
    expect(log).toEqual(["run", 1, 2]);
  });
});
