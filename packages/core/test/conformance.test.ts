import { batch, computed, effect, scope, signal, untracked } from "@tendril/core";
import { testSuite } from "reactive-framework-test-suite";
import { describe, expect, test } from "vitest";

const adapter = {
  signal(initial) {
    const value = signal(initial);
    return { read: () => value.get(), write: (next) => value.set(next) };
  },
  computed(compute) {
    const value = computed(compute);
    return { read: () => value.get() };
  },
  effect,
  batch,
  untracked,
  run(body) {
    const stop = scope(body);
    try {
      stop();
    } catch {
      // Some cases leave behind a cleanup that throws on purpose.
    }
  },
};

const required = testSuite.filter(({ type }) => type !== "behavioral");

test("the suite has 163 required cases", () => {
  expect(required.flatMap(({ cases }) => Object.keys(cases))).toHaveLength(163);
});

// A case that asks to be skipped does so by throwing, which fails here.
describe.each(required)("$section", ({ cases }) => {
  test.each(Object.entries(cases))("%s", (_title, check) => adapter.run(() => check(adapter)));
});
