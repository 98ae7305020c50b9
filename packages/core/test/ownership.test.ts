import { computed, detached, effect, onCleanup, scope, signal, untracked } from "@tendril/core";
import { describe, expect, test, vi } from "vitest";
import { fail } from "#testing/failure";
import { watch } from "#testing/watch";

test("a scope stops effects, subscriptions, scopes and cleanups, last made first", () => {
  const log = [];
  const note = (name) => onCleanup(() => log.push(name));
  const stop = scope(() => {
    effect(() => note("effect"));
    signal(0).subscribe(() => note("subscription"));
    scope(() => ["inner first", "inner last"].forEach(note));
    note("cleanup");
  });
  expect(log).toEqual([]);
  stop();
  expect(log).toEqual(["cleanup", "inner last", "inner first", "subscription", "effect"]);
});

test.each([0, 1, 2])("stopping child %i early leaves its siblings with their owner", (early) => {
  const log = [];
  let children;
  const stop = scope(() => {
    children = [0, 1, 2].map((index) => effect(() => () => log.push(index)));
  });
  children[early]();
  stop();
  expect(log).toEqual([early, ...[2, 1, 0].filter((index) => index !== early)]);
});

test.each([
  ["an effect", (body) => effect(body)],
  ["a computed", (body) => computed(body).subscribe(() => {})],
])("%s stops what it made when it runs again", (_kind, start) => {
  const [round, count] = [signal(1), signal(0)];
  const log = [];
  start(() => {
    const made = round.get();
    effect(() => log.push(`${made}:${count.get()}`));
  });
  round.set(2);
  count.set(1);
  expect(log).toEqual(["1:0", "2:0", "2:1"]);
});

test("a computed has no owner, and what it made outlives its readers", () => {
  const [round, count] = [signal(1), signal(0)];
  let maker;
  let seen;
  scope(() => {
    maker = computed(() => {
      seen = watch(() => count.get());
      return round.get();
    });
    watch(() => maker.get());
  })();
  count.set(1);
  expect(seen).toEqual([0, 1]);
  round.set(2);
  expect(maker.get()).toBe(2);
});

describe("scope", () => {
  test("runs its function untracked", () => {
    const count = signal(0);
    const runs = watch(() => scope(() => count.get()));
    count.set(1);
    expect(runs).toHaveLength(1);
  });

  test("stops what was made and rethrows, if its function throws", () => {
    const [cleanup, onError] = [vi.fn(), vi.fn()];
    expect(() => scope(() => [effect(() => cleanup), fail("no")], { onError })).toThrow("no");
    expect(cleanup).toHaveBeenCalledOnce();
    expect(onError).not.toHaveBeenCalled();
  });

  test("stops all of its effects before a cleanup's write can wake one", () => {
    const count = signal(0);
    const outside = watch(() => count.get());
    let inside;
    scope(() => {
      inside = watch(() => count.get());
      onCleanup(() => count.set(1));
    })();
    expect([inside, outside]).toEqual([[0], [0, 1]]);
  });
});

test.each([
  ["untracked", "keeps", untracked, 1],
  ["detached", "drops", detached, 0],
])("%s subscribes nothing, and %s the owner", (_name, _verb, within, cleanups) => {
  const count = signal(7);
  const cleanup = vi.fn();
  const seen = [];
  const stop = effect(() => {
    seen.push(within(() => count.get()));
    within(() => effect(() => cleanup));
  });
  count.set(8);
  stop();
  expect(seen).toEqual([7]);
  expect(cleanup).toHaveBeenCalledTimes(cleanups);
});

test.each([untracked, detached])("tracking resumes after %o throws", (within) => {
  const count = signal(0);
  const seen = watch(() => {
    expect(() => within(() => fail("no"))).toThrow("no");
    return count.get();
  });
  count.set(1);
  expect(seen).toEqual([0, 1]);
});

test("a cleanup does not subscribe the effect that stops it", () => {
  const count = signal(0);
  const runs = watch(effect(() => () => count.get()));
  count.set(1);
  expect(runs).toHaveLength(1);
});

test("onCleanup throws when there is no owner", () => {
  const register = () => onCleanup(() => {});
  expect(register).toThrow("onCleanup: there is no owner");
  expect(() => scope(() => detached(register))).toThrow("no owner");
  expect(scope(() => onCleanup(register))).toThrow("no owner");
});

test("a Stop works with using", () => {
  const cleanup = vi.fn();
  {
    using _effect = effect(() => cleanup);
    using _scope = scope(() => onCleanup(cleanup));
    using _subscription = signal(0).subscribe(() => onCleanup(cleanup));
    expect(cleanup).not.toHaveBeenCalled();
  }
  expect(cleanup).toHaveBeenCalledTimes(3);
});
