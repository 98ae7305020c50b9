import { batch, computed, signal } from "@tendril/core";
import { describe, expect, test, vi } from "vitest";
import { fail, thrownBy } from "#testing/failure";
import { watch } from "#testing/watch";

test("runs only when it is read and a source has changed", () => {
  const [count, unrelated] = [signal(1), signal(1)];
  const compute = vi.fn(() => count.get() * 2);
  const double = computed(compute);
  count.set(2);
  expect(compute).not.toHaveBeenCalled();
  expect([double.get(), double.get()]).toEqual([4, 4]);
  unrelated.set(2);
  double.get();
  count.set(3);
  expect(compute).toHaveBeenCalledOnce();
  expect(double.peek()).toBe(6);
});

test("peek does not subscribe", () => {
  const count = signal(1);
  const double = computed(() => count.get() * 2);
  const seen = watch(() => double.peek());
  count.set(2);
  expect(seen).toEqual([2]);
});

test("no reader sees a mix of old and new values", () => {
  const count = signal(1);
  const double = computed(() => count.get() * 2);
  const triple = computed(() => count.get() + double.get());
  const seen = watch(() => [triple.get(), count.get(), double.get()].join());
  count.set(2);
  expect(seen).toEqual(["3,1,2", "6,2,4"]);
});

test("does not run behind a condition that has turned false", () => {
  const user = signal({ name: "Ada" });
  const compute = vi.fn(() => user.get().name);
  const name = computed(compute);
  const seen = watch(() => user.get() && name.get());
  user.set(null);
  expect(seen).toEqual(["Ada", null]);
  expect(compute).toHaveBeenCalledOnce();
});

test.each(["watched", "unwatched"])("follows a value set, read and set back (%s)", (kind) => {
  const count = signal(1);
  const double = computed(() => count.get() * 2);
  const seen = watch(() => (kind === "watched" ? double.get() : 2));
  batch(() => {
    count.set(2);
    expect(double.get()).toBe(4);
    count.set(1);
  });
  expect([double.get(), seen]).toEqual([2, [2]]);
});

test("equals keeps the old result and lets readers sleep", () => {
  const count = signal(1);
  const parity = computed(() => [count.get() % 2], { equals: (a, b) => a[0] === b[0] });
  const seen = watch(() => parity.get());
  count.set(3);
  expect(parity.get()).toBe(seen[0]);
  count.set(4);
  expect(seen).toEqual([[1], [0]]);
});

describe("errors", () => {
  test("keeps an error, and rethrows it until a source changes", () => {
    const count = signal(0);
    const compute = vi.fn(() => count.get() || fail("zero"));
    const checked = computed(compute);
    const error = thrownBy(() => checked.get());
    signal(0).set(1);
    expect(thrownBy(() => checked.peek())).toBe(error);
    expect(compute).toHaveBeenCalledOnce();
    count.set(1);
    expect(checked.get()).toBe(1);
  });

  test("tells a thrown value from the same value returned", () => {
    const throws = signal(false);
    const value = computed(() => (throws.get() ? fail(undefined) : undefined));
    const seen = watch(() => (throws.peek() ? [thrownBy(() => value.get())] : value.get()));
    throws.set(true);
    throws.set(false);
    expect(seen).toEqual([undefined, [undefined], undefined]);
  });

  test("does not wake its readers to throw the same error again", () => {
    const count = signal(1);
    const error = new Error("same");
    const broken = computed(() => count.get() && fail(error));
    const seen = watch(() => thrownBy(() => broken.get()));
    count.set(2);
    expect(seen).toEqual([error]);
  });

  test("does not wake its readers when it recovers and fails alike within a batch", () => {
    const count = signal(0);
    const error = new Error("same");
    const checked = computed(() => count.get() || fail(error));
    const seen = watch(() => thrownBy(() => checked.get()));
    batch(() => [count.set(1), checked.get(), count.set(0)]);
    expect(seen).toEqual([error]);
  });

  test("keeps an error from equals as its own", () => {
    const count = signal(1);
    const value = computed(() => count.get(), { equals: () => fail("no verdict") });
    value.get();
    count.set(2);
    expect(() => value.get()).toThrow("no verdict");
    count.set(3);
    expect(value.get()).toBe(3);
  });

  test("that threw before reading anything waits for its old sources to change again", () => {
    const count = signal(1);
    const compute = vi.fn(() => count.get());
    const value = computed(compute);
    value.get();
    compute.mockImplementationOnce(() => fail("early"));
    count.set(2);
    expect(() => value.get()).toThrow("early");
    signal(0).set(1);
    expect(() => value.get()).toThrow("early");
    count.set(1);
    expect(value.get()).toBe(1);
  });

  test("that reads itself throws an error that names it and says cycle", () => {
    const total = computed(() => total.get(), { name: "total" });
    expect(() => total.get()).toThrow('computed "total": cycle');
  });

  test.each(["first", "second"])("recovers when a cycle entered at its %s node opens", (entry) => {
    const isClosed = signal(true);
    const first = computed(() => (isClosed.get() ? second.get() : 1));
    const second = computed(() => first.get() + 1);
    const node = { first, second }[entry];
    const seen = watch(() => (isClosed.peek() ? thrownBy(() => node.get()).message : node.get()));
    isClosed.set(false);
    expect([first.get(), second.get()]).toEqual([1, 2]);
    isClosed.set(true);
    const cycle = expect.stringContaining("cycle");
    expect(seen).toEqual([cycle, entry === "first" ? 1 : 2, cycle]);
  });
});

test("a new reader sees the last result of a watched computed that writes to its source", () => {
  const count = signal(0);
  const even = computed(() => {
    const value = count.get();
    if (value % 2 === 1) count.set(value + 1);
    return value;
  });
  watch(() => even.get());
  const seen = batch(() => count.set(1) ?? watch(() => even.get()));
  expect(seen).toEqual([1, 2]);
});

test("a cycle that is met again does not wake the effect that has seen its error", () => {
  const tick = signal(0);
  const first = computed(() => tick.get() + second.get());
  const second = computed(() => first.get());
  const seen = watch(() => thrownBy(() => first.get()).message);
  tick.set(1);
  expect(seen).toEqual([expect.stringContaining("cycle")]);
});

test("a reader recovers from a cycle that opened just before it was refused", () => {
  const isClosed = signal(false);
  const first = computed(() => {
    if (isClosed.get()) {
      isClosed.set(false);
      thrownBy(() => second.get());
    }
    return 1;
  });
  const second = computed(() => first.get() + 1);
  const seen = watch(() => second.get());
  batch(() => {
    isClosed.set(true);
    first.get();
  });
  expect([second.get(), seen.at(-1)]).toEqual([2, 2]);
});
