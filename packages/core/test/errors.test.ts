import { batch, computed, detached, effect, onCleanup, scope, signal } from "@tendril/core";
import { describe, expect, test, vi } from "vitest";
import { fail, thrownBy } from "#testing/failure";
import { watch } from "#testing/watch";

const failOn = (source, message) => effect(() => source.get() && fail(message));
const messages = (error) => error.errors.map(({ message }) => message);

describe("effect()", () => {
  test("throws the error of a first run, past any onError, and stops what it made", () => {
    const count = signal(0);
    const [cleanup, onError] = [vi.fn(), vi.fn()];
    const run = vi.fn(() => [count.get(), onCleanup(cleanup), fail("first")]);
    scope(() => expect(() => effect(run)).toThrow("first"), { onError });
    count.set(1);
    expect([run, cleanup, onError].map(({ mock }) => mock.calls.length)).toEqual([1, 1, 0]);
  });

  test("is stopped too when it throws the error of another effect that it woke", () => {
    const [count, alarm] = [signal(0), signal(false)];
    failOn(alarm, "other");
    const run = vi.fn(() => [count.get(), alarm.set(true)]);
    expect(() => effect(run)).toThrow("other");
    count.set(1);
    expect(run).toHaveBeenCalledOnce();
  });

  test("flushes the writes of a first run that threw, and loses no error", () => {
    const alarm = signal(false);
    failOn(alarm, "other");
    const run = () => [onCleanup(() => fail("cleanup")), alarm.set(true), fail("first")];
    expect(messages(thrownBy(() => effect(run)))).toEqual(["first", "cleanup", "other"]);
  });
});

describe("an effect that throws later", () => {
  test("stays subscribed, while the write stands and the other effects run", () => {
    const count = signal(0);
    const first = watch(() => count.get());
    failOn(count, "second");
    const third = watch(() => count.get());
    expect(() => count.set(1)).toThrow("second");
    expect(() => count.set(2)).toThrow("second");
    expect([count.get(), first, third]).toEqual([2, [0, 1, 2], [0, 1, 2]]);
  });

  test("makes an AggregateError with the others, thrown by the outermost batch", () => {
    const count = signal(0);
    failOn(count, "a");
    failOn(count, "b");
    const afterInner = vi.fn();
    const error = thrownBy(() => batch(() => [batch(() => count.set(1)), afterInner()]));
    expect(error).toBeInstanceOf(AggregateError);
    expect(messages(error)).toEqual(["a", "b"]);
    expect(afterInner).toHaveBeenCalled();
  });

  test("may throw undefined", () => {
    const count = signal(0);
    failOn(count, undefined);
    expect(thrownBy(() => count.set(1))).toBeUndefined();
  });
});

describe("onError", () => {
  test("the nearest one takes the error, through effects and plain scopes", () => {
    const count = signal(0);
    const [outer, inner] = [vi.fn(), vi.fn()];
    const nested = () => effect(() => void scope(() => failOn(count, "deep")));
    scope(() => scope(nested, { onError: inner }), { onError: outer });
    count.set(1);
    expect(inner.mock.calls).toEqual([[new Error("deep")]]);
    expect(outer).not.toHaveBeenCalled();
  });

  test("what it throws goes to the next one out, and then to the writer", () => {
    const count = signal(0);
    const adding = (word) => ({ onError: ({ message }) => fail(`${message} ${word}`) });
    scope(() => scope(() => failOn(count, "effect"), adding("inner")), adding("outer"));
    expect(() => count.set(1)).toThrow("effect inner outer");
  });

  test("does not enclose what is detached, or made by a computed", () => {
    const count = signal(0);
    const make = () => {
      detached(() => failOn(count, "detached"));
      computed(() => failOn(count, "computed")).get();
    };
    scope(make, { onError() {} });
    expect(messages(thrownBy(() => count.set(1)))).toEqual(["detached", "computed"]);
  });

  test("may write, and stop its own scope", () => {
    const [count, status] = [signal(0), signal("fine")];
    const seen = watch(() => status.get());
    const onError = () => [stop(), status.update((text) => `not ${text}`)];
    const stop = scope(() => failOn(count, "a"), { onError });
    count.set(1);
    count.set(2);
    expect(seen).toEqual(["fine", "not fine"]);
  });

  test.each([
    ["an effect", (body) => body()],
    ["a scope", scope],
  ])("still takes the errors of %s that was stopped in mid-run", (_kind, within) => {
    const done = signal(false);
    const onError = vi.fn();
    const finish = () => [stop(), onCleanup(() => fail("late"))];
    const stop = scope(() => effect(() => void (done.get() && within(finish))), { onError });
    done.set(true);
    expect(onError.mock.calls).toEqual([[new Error("late")]]);
  });
});

describe("a cleanup that throws", () => {
  test("does not keep its effect from running, and the write throws the error", () => {
    const count = signal(0);
    const seen = watch(() => {
      onCleanup(() => fail("cleanup"));
      return count.get();
    });
    expect(() => count.set(1)).toThrow("cleanup");
    expect(seen).toEqual([0, 1]);
  });

  test("lets the others run, and the Stop throws, inside a batch too", () => {
    const between = vi.fn();
    const stop = scope(() => [() => fail("a"), between, () => fail("b")].forEach(onCleanup));
    batch(() => expect(messages(thrownBy(stop))).toEqual(["b", "a"]));
    stop();
    expect(between).toHaveBeenCalledOnce();
  });

  test("goes to onError, that of the scope being stopped included", () => {
    const onError = vi.fn();
    scope(() => effect(() => () => fail("cleanup")), { onError })();
    expect(onError.mock.calls).toEqual([[new Error("cleanup")]]);
  });

  test("in a computed is thrown by the read, and is not kept", () => {
    const count = signal(0);
    const value = computed(() => {
      onCleanup(() => fail("cleanup"));
      return count.get();
    });
    value.get();
    count.set(1);
    expect(() => value.get()).toThrow("cleanup");
    expect(value.get()).toBe(1);
  });
});
