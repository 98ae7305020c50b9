import { batch, computed, effect, onCleanup, signal, transaction } from "@tendril/core";
import { describe, expect, test, vi } from "vitest";
import { abandon, fail } from "#testing/failure";
import { watch } from "#testing/watch";

test("commits as a batch does, and returns its function's result", () => {
  const [a, b] = [signal(1), signal(1)];
  const seen = watch(() => a.get() + b.get());
  expect(transaction(() => a.set(2) ?? b.set(2) ?? "result")).toBe("result");
  expect(seen).toEqual([2, 4]);
});

test("restores signals when it throws, and runs nothing if no computed was read", () => {
  const first = { id: 1 };
  const [count, user] = [signal(1), signal(first, { equals: () => false })];
  const compute = vi.fn(() => [count.get(), user.get()]);
  const both = computed(compute);
  const seen = watch(() => [both.get(), count.get(), user.get()]);
  const listener = vi.fn();
  count.subscribe(listener);
  abandon(() => [count.set(2), user.set({ id: 2 }), count.set(3)]);
  expect(count.get()).toBe(1);
  expect(user.get()).toBe(first);
  expect([seen.length, compute.mock.calls.length, listener.mock.calls.length]).toEqual([1, 1, 1]);
});

test("a nested transaction is a savepoint", () => {
  const [outer, inner] = [signal(0), signal(0)];
  const seen = watch(() => `${outer.get()}${inner.get()}`);
  transaction(() => {
    outer.set(1);
    abandon(() => [outer.set(2), inner.set(2)]);
    expect(outer.get()).toBe(1);
  });
  abandon(() => transaction(() => inner.set(3)));
  expect(seen).toEqual(["00", "10"]);
});

test("keeps the writes that an enclosing batch made before it", () => {
  const count = signal(0);
  const seen = watch(() => count.get());
  batch(() => [count.set(1), abandon(() => count.set(2))]);
  expect(seen).toEqual([0, 1]);
});

test("an effect's error comes after the commit, and undoes nothing", () => {
  const count = signal(0);
  effect(() => count.get() && fail("effect"));
  expect(() => transaction(() => count.set(1))).toThrow("effect");
  expect(count.get()).toBe(1);
});

test("a function that returns a promise is undone and refused", () => {
  const count = signal(0);
  const attempt = () => transaction(async () => count.set(1));
  expect(attempt).toThrow(TypeError);
  expect(attempt).toThrow("transaction: run must be synchronous");
  expect(count.get()).toBe(0);
});

test("an effect made inside runs at once as part of it, and again after the undoing", () => {
  const [count, copy] = [signal(0), signal(-1)];
  let seen;
  abandon(() => {
    count.set(1);
    seen = watch(() => count.get());
    effect(() => copy.set(count.peek()));
    expect(copy.get()).toBe(1);
  });
  expect([seen, copy.get()]).toEqual([[1, 0], -1]);
});

test("undoes 300,000 writes", () => {
  const count = signal(0);
  abandon(() => {
    for (let next = 1; next <= 300_000; next++) count.set(next);
  });
  expect(count.get()).toBe(0);
});

describe("a computed that was read inside", () => {
  test("follows the undoing, remakes what it owns, and wakes nobody with an equal result", () => {
    const count = signal(1);
    const log = [];
    const double = computed(() => {
      const value = count.get();
      onCleanup(() => log.push(`stop ${value}`));
      return value * 2;
    });
    const seen = watch(() => double.get());
    abandon(() => [count.set(2), expect(double.get()).toBe(4)]);
    expect([double.get(), seen, log]).toEqual([2, [2], ["stop 1", "stop 2"]]);
  });

  test("gets back its very result if it has equals, even after failing", () => {
    const count = signal(1);
    const boxed = computed(() => [count.get() || fail("zero")], {
      equals: (a, b) => a[0] === b[0],
    });
    const seen = watch(() => boxed.get());
    abandon(() => [count.set(0), expect(() => boxed.get()).toThrow("zero")]);
    expect(boxed.get()).toBe(seen[0]);
    expect(seen).toHaveLength(1);
  });

  test("does not keep an abandoned result that equals finds close enough", () => {
    const count = signal(1);
    const highest = computed(() => count.get(), { equals: (old, next) => next <= old });
    const seen = watch(() => highest.get());
    abandon(() => [count.set(9), highest.get()]);
    expect([highest.get(), seen]).toEqual([1, [1]]);
  });

  test("makes again the writes of its own that were undone", () => {
    const store = computed(() => {
      const made = signal("empty");
      made.set("filled");
      return made;
    });
    abandon(() => store.get());
    expect(store.get().get()).toBe("filled");
  });
});

test.each([
  ["signal", (source) => source],
  ["computed", (source, options) => computed(() => source.get(), options)],
])("no reader keeps an abandoned value that the equals of a %s cannot tell apart", (_, wrap) => {
  const options = { equals: (a, b) => a.id === b.id };
  const user = signal({ id: 1, name: "kept" }, options);
  const source = wrap(user, options);
  const name = computed(() => source.get().name);
  let seen;
  abandon(() => {
    user.set({ id: 2, name: "between" });
    source.get();
    user.set({ id: 1, name: "abandoned" });
    expect(name.get()).toBe("abandoned");
    seen = watch(() => source.get().name);
  });
  expect([name.get(), seen.at(-1)]).toEqual(["kept", "kept"]);
});

describe("a reader whose own transaction fails", () => {
  test.each([
    ["a signal", (stock) => stock],
    ["a computed", (stock) => computed(() => stock.get())],
  ])("is not woken by the undoing of %s that it read, but by a real change", (_kind, wrap) => {
    const stock = signal(1);
    const left = wrap(stock);
    const seen = [];
    effect(() => abandon(() => [stock.update((count) => count - 5), seen.push(left.get())]));
    expect(seen).toEqual([-4]);
    stock.set(2);
    expect(seen).toEqual([-4, -3]);
  });

  test("can be a computed that tries a change out", () => {
    const [price, rise] = [signal(10), signal(1)];
    const total = computed(() => price.get() * 3);
    const preview = computed(() => {
      const step = rise.get();
      let result;
      abandon(() => {
        price.update((value) => value + step);
        result = total.get();
      });
      return result;
    });
    const seen = watch(() => [total.get(), preview.get()].join());
    rise.set(2);
    price.set(20);
    expect(seen).toEqual(["30,33", "30,36", "60,66"]);
  });

  test("may stop itself inside it", () => {
    const count = signal(0);
    const run = vi.fn(() => count.get() && abandon(() => [stop(), count.set(9), count.get()]));
    const stop = effect(run);
    count.set(1);
    count.set(2);
    expect(run).toHaveBeenCalledTimes(2);
  });
});

test("a computed that read nothing inside it follows its sources again afterwards", () => {
  const count = signal(1);
  let isFrozen = false;
  const copy = computed(() => (isFrozen ? 0 : count.get()));
  const seen = watch(() => copy.get());
  abandon(() => {
    isFrozen = true;
    count.set(2);
    copy.get();
    isFrozen = false;
  });
  count.set(3);
  expect(seen).toEqual([1, 3]);
});

test("an effect is still woken by what it changed before its transaction failed", () => {
  const [count, other] = [signal(0), signal(0)];
  const seen = [];
  effect(() => {
    seen.push(count.get());
    count.set(1);
    abandon(() => other.get());
  });
  expect(seen).toEqual([0, 1]);
});
