import { effect, onCleanup, scope, signal } from "@tendril/core";
import { Hook } from "@tendril/observer";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { throwing, thrownBy } from "#testing/failure";

test("with no handlers, nothing is answered and nothing is vetoed", () => {
  const hook = new Hook();
  expect([hook.call(), hook.every(), hook.first()]).toEqual([[], true, undefined]);
});

test("call, every and first ask in order of priority, and no further than they must", () => {
  const answer = fc.constantFrom(undefined, undefined, null, false, true, 0, "");
  const handlers = fc.array(fc.record({ answer, priority: fc.integer({ min: -1, max: 1 }) }));
  const property = fc.property(handlers, (specs) => {
    const hook = new Hook();
    const asked = [];
    for (const spec of specs) {
      const handler = (...args) => {
        asked.push([spec, args]);
        return spec.answer;
      };
      hook.tap(handler, { priority: spec.priority });
    }
    const ordered = specs.toSorted((a, b) => b.priority - a.priority);
    const answers = ordered.map((spec) => spec.answer);
    const upTo = (last) =>
      ordered.slice(0, last < 0 ? undefined : last + 1).map((spec) => [spec, [1, 2]]);
    const veto = answers.indexOf(false);
    const first = answers.findIndex((each) => each !== undefined);
    expect([hook.call(1, 2), asked.splice(0)]).toEqual([answers, upTo(-1)]);
    expect([hook.every(1, 2), asked.splice(0)]).toEqual([veto < 0, upTo(veto)]);
    expect([hook.first(1, 2), asked.splice(0)]).toEqual([answers[first], upTo(first)]);
  });
  fc.assert(property);
});

test.each(["call", "every", "first"])("a handler that throws ends %s, past onError", (method) => {
  const hook = new Hook();
  const [onError, after] = [vi.fn(), vi.fn()];
  scope(() => [hook.tap(throwing("no")), hook.tap(after)], { onError });
  expect(thrownBy(() => hook[method]())).toBe("no");
  expect([onError.mock.calls, after.mock.calls]).toEqual([[], []]);
});

test("a promise is a TypeError in every, and an ordinary answer elsewhere", async () => {
  const hook = new Hook();
  hook.tap(async () => false);
  expect(() => hook.every()).toThrow(TypeError);
  expect([await Promise.all(hook.call()), await hook.first()]).toEqual([[false], false]);
});

test("a handler added or removed during a call gives no answer", () => {
  const hook = new Hook();
  const controller = new AbortController();
  hook.tap(() => {
    stop();
    controller.abort();
    hook.tap(() => "added");
    return "first";
  });
  const stop = hook.tap(() => "stopped");
  hook.tap(() => "aborted", controller);
  hook.tap(() => "last");
  expect(hook.call()).toEqual(["first", "last"]);
  expect(hook.call()).toEqual(["first", "last", "added"]);
});

test("a handler may call the hook again", () => {
  const factorial = new Hook();
  factorial.tap((n) => (n === 0 ? 1 : undefined));
  factorial.tap((n) => n * factorial.first(n - 1));
  expect(factorial.first(5)).toBe(120);
});

test("handlers run untracked and unowned, and end with their owner", () => {
  const hook = new Hook();
  const read = signal(0);
  const stop = scope(() => hook.tap(() => [read.get(), thrownBy(() => onCleanup(() => {}))]));
  const run = vi.fn(() => hook.call());
  effect(run);
  read.set(1);
  stop();
  expect([run.mock.calls.length, hook.call()]).toEqual([1, []]);
});

test("refuses a bad handler or priority", () => {
  const hook = new Hook();
  expect(() => hook.tap("name")).toThrow('Hook: handler must be a function, got "name"');
  expect(() => hook.tap(() => {}, { priority: "1" })).toThrow("Hook: priority must be a number");
  expect(hook.call()).toEqual([]);
});
