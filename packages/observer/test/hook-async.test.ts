import { effect, scope, signal } from "@tendril/core";
import { Hook } from "@tendril/observer";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { throwing } from "#testing/failure";
import { watch } from "#testing/watch";

const after = (delay, answer?) => new Promise((resolve) => setTimeout(resolve, delay, answer));

afterEach(() => void vi.useRealTimers());

test("waits for each answer on real timers", async () => {
  const hook = new Hook();
  const log = [];
  for (const delay of [10, 1]) hook.tap(() => after(delay).then(() => log.push(delay)));
  expect([await hook.callAsync(), log]).toEqual([
    [1, 2],
    [10, 1],
  ]);
});

describe.each(["call", "every", "first"])("%sAsync", (method) => {
  const ask = (hook, ...args) => hook[`${method}Async`](...args);

  test("asks and answers as its synchronous form does", () => {
    const handler = fc.record({
      answer: fc.constantFrom(undefined, undefined, undefined, true, false, 0, null),
      priority: fc.nat(2),
      isAsync: fc.boolean(),
    });
    const property = fc.asyncProperty(fc.array(handler), async (handlers) => {
      const [hook, plain, asked, expected] = [new Hook(), new Hook(), [], []];
      for (const [id, { answer, priority, isAsync }] of handlers.entries()) {
        const given = isAsync ? Promise.resolve(answer) : answer;
        hook.tap((...args) => asked.push([id, args]) && given, { priority });
        plain.tap((...args) => expected.push([id, args]) && answer, { priority });
      }
      expect([await ask(hook, "a", 1), asked]).toStrictEqual([plain[method]("a", 1), expected]);
    });
    return fc.assert(property);
  });

  test("awaits each answer before it asks the next, in calls that overlap", async () => {
    vi.useFakeTimers();
    const hook = new Hook();
    const log = [];
    for (const id of [1, 2]) {
      hook.tap((delay) => after(delay, void log.push(`${delay}: ${id} at ${performance.now()}`)));
    }
    const calls = Promise.all([ask(hook, 30), ask(hook, 10)]);
    await vi.runAllTimersAsync();
    await calls;
    expect(log).toEqual(["30: 1 at 0", "10: 1 at 0", "10: 2 at 10", "30: 2 at 30"]);
  });

  test.each([
    ["throws", throwing("failed")],
    ["rejects", () => Promise.reject("failed")],
  ])("rejects, and asks no more, when a handler %s", async (_, handler) => {
    const [hook, later, onError] = [new Hook(), vi.fn(), vi.fn()];
    scope(() => [hook.tap(handler), hook.tap(later)], { onError });
    await expect(ask(hook)).rejects.toBe("failed");
    expect([later.mock.calls, onError.mock.calls]).toEqual([[], []]);
  });

  test("asks neither a handler that is removed before its turn, nor one added meanwhile", async () => {
    vi.useFakeTimers();
    const [hook, controller, asked] = [new Hook(), new AbortController(), []];
    const tap = (name, options?) => hook.tap(() => after(10, void asked.push(name)), options);
    const [, stop] = [tap("first"), tap("stopped"), tap("aborted", controller), tap("last")];
    const call = ask(hook);
    await vi.advanceTimersByTimeAsync(5);
    tap("added");
    stop();
    controller.abort();
    await vi.runAllTimersAsync();
    await call;
    expect(asked).toEqual(["first", "last"]);
  });

  test("runs handlers untracked and with no owner", async () => {
    const [hook, source] = [new Hook(), signal(0)];
    let [seen, call] = [];
    hook.tap(() => {
      seen = watch(() => source.get());
      source.get();
    });
    const caller = vi.fn(() => {
      call = ask(hook);
    });
    const stop = effect(caller);
    source.set(1);
    stop();
    source.set(2);
    await call;
    expect([seen, caller.mock.calls.length]).toEqual([[0, 1, 2], 1]);
  });
});
