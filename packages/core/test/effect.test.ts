import { batch, computed, effect, onCleanup, scope, signal } from "@tendril/core";
import { expect, test, vi } from "vitest";
import { fail } from "#testing/failure";
import { watch } from "#testing/watch";

test("runs at once, and again before each write returns", () => {
  const count = signal(1);
  const seen = watch(() => count.get());
  expect(seen).toEqual([1]);
  count.set(2);
  expect(seen).toEqual([1, 2]);
});

test("depends on what its last run read", () => {
  const [useLeft, left, right] = [signal(true), signal("a"), signal("x")];
  const seen = watch(() => (useLeft.get() ? left : right).get());
  right.set("y");
  useLeft.set(false);
  left.set("b");
  expect(seen).toEqual(["a", "y"]);
});

test("calls a returned function before the next run, and once when stopped twice", () => {
  const count = signal(1);
  const log = [];
  const stop = effect(() => {
    const value = count.get();
    log.push(`run ${value}`);
    return () => log.push(`clean ${value}`);
  });
  count.set(2);
  stop();
  stop();
  expect(log).toEqual(["run 1", "clean 1", "run 2", "clean 2"]);
});

test("ignores any other result", () => {
  const count = signal(1);
  const run = vi.fn(async () => count.get());
  const stop = effect(run);
  count.set(2);
  stop();
  expect(run).toHaveBeenCalledTimes(2);
});

test("never runs again after it stops itself, whatever it then reads or makes", () => {
  const [done, other] = [signal(false), signal(0)];
  const log = [];
  const stop = effect(() => {
    if (!done.get()) return;
    stop();
    log.push(`outer ${other.get()}`);
    effect(() => log.push(`inner ${other.get()}`));
    return () => log.push("cleanup");
  });
  done.set(true);
  other.set(1);
  done.set(false);
  expect(log).toEqual(["outer 0", "inner 0", "cleanup"]);
});

test.each(["cleanup", "source"])("does not run after its own %s has stopped it", (stopper) => {
  const count = signal(1);
  const source = computed(() => {
    if (count.get() > 1 && stopper === "source") stop();
    return count.get();
  });
  const run = vi.fn(() => {
    source.get();
    if (stopper === "cleanup") onCleanup(() => stop());
  });
  const stop = effect(run);
  count.set(2);
  expect(run).toHaveBeenCalledOnce();
});

test("runs again after writing to what it read, until that settles", () => {
  const count = signal(0);
  const seen = [];
  effect(() => {
    seen.push(count.get());
    if (count.get() < 3) count.set(count.get() + 1);
  });
  expect(seen).toEqual([0, 1, 2, 3]);
});

test("that threw before reading anything runs when a source is set back", () => {
  const count = signal(1);
  const double = computed(() => count.get() * 2);
  const read = vi.fn(() => double.get());
  const seen = watch(read);
  read.mockImplementationOnce(() => fail("early"));
  expect(() => count.set(2)).toThrow("early");
  count.set(1);
  expect(seen).toEqual([2, 2]);
});

test("an owning effect that is due runs before its children, though they were woken first", () => {
  const count = signal(1);
  const log = [];
  effect(() => {
    scope(() => effect(() => log.push(`child ${count.get()}`)));
    log.push(`owner ${count.get()}`);
  });
  count.set(2);
  expect(log).toEqual(["child 1", "owner 1", "child 2", "owner 2"]);
});

test("a child still runs when its owner turns out to be unchanged", () => {
  const count = signal(1);
  const isPositive = computed(() => count.get() > 0);
  const log = [];
  effect(() => {
    effect(() => log.push(count.get()));
    log.push(isPositive.get());
  });
  count.set(2);
  expect(log).toEqual([1, true, 2]);
});

test("a watched computed that is due runs before the effects that it owns", () => {
  const count = signal(1);
  const log = [];
  const owner = computed(() => {
    effect(() => log.push(count.get()));
    return count.get();
  });
  watch(() => owner.get());
  count.set(2);
  expect(log).toEqual([1, 2]);
});

test("one that threw before reading is still reached through a chain that it never checked", () => {
  const [first, second] = [signal(0), signal(0)];
  const near = computed(() => second.get());
  const far = computed(() => near.get());
  const seen = [];
  let isBroken = false;
  effect(() => {
    if (isBroken) throw new Error("broken");
    seen.push(first.get() + far.get());
  });
  isBroken = true;
  expect(() => batch(() => [first.set(1), second.set(1)])).toThrow("broken");
  isBroken = false;
  second.set(2);
  expect(seen).toEqual([0, 3]);
});

test("a computed that has lost its last watcher is not run for the effects that it owns", () => {
  const count = signal(0);
  const seen = [];
  const owner = computed(() => {
    const madeAt = count.get();
    effect(() => void seen.push([madeAt, count.get()].join()));
  });
  const stop = effect(() => owner.get());
  batch(() => [count.set(1), stop()]);
  expect(seen).toEqual(["0,0", "0,1"]);
});
