import { batch, computed, effect, scope, signal } from "@tendril/core";
import { describe, expect, test, vi } from "vitest";
import { fail, thrownBy } from "#testing/failure";
import { watch } from "#testing/watch";

describe("batch", () => {
  test("holds effects until the outermost one ends, while reads are current", () => {
    const count = signal(1);
    const double = computed(() => count.get() * 2);
    const seen = watch(() => double.get());
    const result = batch(() => {
      batch(() => count.set(2));
      expect([double.get(), seen]).toEqual([4, [2]]);
      count.set(3);
      return "result";
    });
    expect([result, seen]).toEqual(["result", [2, 6]]);
  });

  test("wakes nobody for a value that is set and set back", () => {
    const count = signal(1);
    const compute = vi.fn(() => [count.get()]);
    const boxed = computed(compute);
    const seen = watch(() => [count.get(), boxed.get()]);
    batch(() => {
      count.set(2);
      count.set(1);
    });
    expect(seen).toHaveLength(1);
    expect(compute).toHaveBeenCalledOnce();
  });

  test("that throws keeps its writes and flushes them", () => {
    const count = signal(1);
    const seen = watch(() => count.get());
    expect(() => batch(() => [count.set(2), fail("midway")])).toThrow("midway");
    expect(seen).toEqual([1, 2]);
  });

  test("that throws loses neither its own error nor an effect's", () => {
    const count = signal(1);
    effect(() => count.get() > 1 && fail("effect"));
    const { errors } = thrownBy(() => batch(() => batch(() => [count.set(2), fail("batch")])));
    expect(errors.map(({ message }) => message)).toEqual(["batch", "effect"]);
  });
});

describe("cycles", () => {
  function pingPong(isOn) {
    const [ping, pong] = [signal(0), signal(0)];
    effect(() => isOn.get() && pong.set(ping.get() + 1));
    effect(() => ping.set(pong.get() + 1));
    return ping;
  }

  test("an effect that keeps waking itself runs 100 times in the flush", () => {
    const count = signal(0);
    const run = vi.fn(() => count.get() > 0 && count.set(count.get() + 1));
    effect(run);
    run.mockClear();
    expect(() => count.set(1)).toThrow("cycle");
    expect(run).toHaveBeenCalledTimes(100);
  });

  test("the count starts again at each flush", () => {
    const count = signal(0);
    effect(() => count.get() > 0 && count.set(count.get() - 1));
    for (let flush = 0; flush < 3; flush++) count.set(99);
    expect(count.get()).toBe(0);
  });

  test("effects that wake each other end with an error, and the graph still works", () => {
    const isOn = signal(false);
    const ping = pingPong(isOn);
    const seen = watch(() => ping.get());
    expect(() => isOn.set(true)).toThrow("cycle");
    expect(seen.at(-1)).toBe(ping.get());
    expect(() => ping.set(-500)).toThrow("cycle");
    isOn.set(false);
    ping.set(-1);
    expect(seen.at(-1)).toBe(-1);
  });

  test("an effect that was cut off is still reached through its computeds", () => {
    const count = signal(0);
    const copy = computed(() => count.get());
    const seen = watch(() => (copy.get() > 0 ? count.update((value) => value + 1) : copy.get()));
    expect(() => count.set(1)).toThrow("cycle");
    count.set(-1);
    expect(seen.at(-1)).toBe(-1);
  });

  test("the error goes to onError, at each flush", () => {
    const isOn = signal(false);
    const onError = vi.fn();
    scope(() => pingPong(isOn), { onError });
    for (const next of [true, false, true]) isOn.set(next);
    expect(onError.mock.calls.join()).toMatch(/^Error: effect: cycle.*,Error: effect: cycle/);
  });

  test.each([1, 3])("a cycle through onError ends too, among %i effects", (effects) => {
    const failures = signal(0);
    // Giving up turns an endless loop into a failed test.
    const onError = () => failures.peek() < 10_000 && failures.update((count) => count + 1);
    for (let made = 0; made < effects; made++) {
      scope(() => effect(() => failures.get() > 0 && fail("again")), { onError });
    }
    const error = thrownBy(() => failures.set(1));
    expect(String(error.errors ?? error)).toContain("cycle");
    expect(failures.get()).toBeLessThan(10_000);
    failures.set(0);
  });

  test("a computed that keeps writing to its own source is a cycle", () => {
    const count = signal(0);
    const restless = computed(() => count.set(count.get() + 1));
    expect(() => effect(() => restless.get())).toThrow("cycle");
  });

  test("a long chain of distinct effects is no cycle, nor is an effect that watches it", () => {
    const progress = signal(0);
    const seen = watch(() => progress.get());
    const steps = Array.from({ length: 20_001 }, () => signal(false));
    steps.slice(1).forEach((next, index) => {
      effect(() => {
        if (!steps[index].get()) return;
        progress.set(index + 1);
        next.set(true);
      });
    });
    steps[0].set(true);
    expect(seen).toHaveLength(20_001);
  });
});
