import "./support/dom.js";
import { batch, computed, effect, onDemand, scope, signal } from "@tendril/core";
import { useLive, useValue } from "@tendril/core/vue";
import { filter, HashSet } from "@tendril/hashtable";
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import {
  createApp,
  createSSRApp,
  effectScope,
  h,
  isReactive,
  isReadonly,
  isRef,
  isShallow,
  nextTick,
  onErrorCaptured,
  onServerPrefetch,
  ref,
  shallowRef,
  watch,
  watchEffect,
} from "vue";
import { renderToString } from "vue/server-renderer";
import { fail } from "#testing/failure";
import { survivors } from "#testing/memory";
import { range } from "#testing/range";
import { Cell } from "./support/cell.js";
import { airport, idsOf } from "./support/flights.js";

// With no developer tools to tell, Vue keeps each component for three seconds, in case they load.
window.__VUE_DEVTOOLS_GLOBAL_HOOK__ = { emit() {} };

let warnings;

beforeEach(() => {
  warnings = vi.spyOn(console, "warn").mockImplementation(() => {});
});

afterEach(() => {
  const calls = [...warnings.mock.calls];
  warnings.mockRestore();
  expect(calls).toEqual([]);
});

function inScope(run) {
  const owner = effectScope();
  onTestFinished(() => owner.stop());
  return owner.run(run);
}

function mount(setup) {
  const container = document.createElement("div");
  const app = createApp({ setup });
  app.mount(container);
  return { app, text: () => nextTick(() => container.textContent) };
}

describe("useValue", () => {
  test("gives a read-only shallow ref", () => {
    const user = signal({ name: "Ada" });
    const value = inScope(() => useValue(user));
    value.value = "written";
    expect(warnings.mock.calls.splice(0).join()).toContain("readonly");
    expect([isRef(value), isReadonly(value), isShallow(value)]).toEqual([true, true, true]);
    expect(isReactive(value.value)).toBe(false);
    expect(value.value).toBe(user.get());
  });

  test.each([
    ["a Readable", (set) => computed(() => [...set])],
    ["a structure", (set) => set],
    ["a function", (set) => () => [...set]],
    ["a function that gives a Readable", (set) => () => computed(() => [...set])],
    ["a function that gives a structure", (set) => () => set],
  ])("follows %s, and a ref of one", async (_kind, sourceOf) => {
    const [first, second] = [new HashSet([1]), new HashSet([5])];
    const held = ref(sourceOf(first));
    const { text } = mount(() => {
      const values = [useValue(sourceOf(first)), useValue(held)];
      return () => values.map(({ value }) => value).join(" ");
    });
    first.add(2);
    expect(await text()).toBe("1,2 1,2");
    held.value = sourceOf(second);
    expect(await text()).toBe("1,2 5");
    second.add(6);
    expect(await text()).toBe("1,2 5,6");
  });

  test("a function follows both kinds of state, as it reads each in turn", () => {
    const [useVue, inVue, inTendril] = [signal(false), ref("vue"), new Cell("tendril")];
    const value = inScope(() => useValue(() => (useVue.get() ? inVue.value : inTendril.get())));
    const seen = [];
    inScope(() => watch(value, (next) => seen.push(next), { flush: "sync" }));
    inTendril.set("tendril 2");
    useVue.set(true);
    inVue.value = "vue 2";
    expect([seen, inTendril.isWatched]).toEqual([["tendril 2", "vue", "vue 2"], false]);
  });

  test("renders only when the result changes, and keeps a structure's contents until then", async () => {
    const [count, unrelated, set] = [signal(1), ref(0), new HashSet([1])];
    const render = vi.fn();
    mount(() => {
      const isLarge = useValue(() => count.get() + unrelated.value > 9);
      const items = useValue(() => (unrelated.value + count.get() > 0 ? set : undefined));
      return () => render(isLarge.value, items.value);
    });
    for (const change of [() => count.set(2), () => unrelated.value++, () => count.set(10)]) {
      change();
      await nextTick();
    }
    expect(render.mock.calls.map(([isLarge]) => isLarge)).toEqual([false, true]);
    expect(render.mock.calls[1][1]).toBe(render.mock.calls[0][1]);
  });

  test("renders a change in place that equals announces", async () => {
    const list = signal([1], { equals: () => false });
    const { text } = mount(() => {
      const value = useValue(list);
      return () => value.value.join();
    });
    list.peek().push(2);
    list.set(list.peek());
    expect(await text()).toBe("1,2");
  });

  test("neither kind of writer is subscribed by the other's readers", async () => {
    const [count, other] = [signal(0), new Cell(0)];
    const value = inScope(() => useValue(count));
    inScope(() => watch(value, () => other.get(), { flush: "sync" }));
    const [inVue, inTendril] = [vi.fn(() => count.set(1)), vi.fn(() => value.value)];
    inScope(() => watchEffect(inVue));
    effect(inTendril);
    batch(() => count.set(2));
    await nextTick();
    expect([value.value, inVue.mock.calls.length, inTendril.mock.calls.length]).toEqual([2, 1, 1]);
    expect(other.isWatched).toBe(false);
  });

  test("stops with its effect scope and no other owner, and keeps its last value", () => {
    const cell = new Cell(1);
    const owner = effectScope();
    let value;
    scope(() => {
      value = owner.run(() => useValue(cell));
    })();
    cell.set(2);
    expect(value.value).toBe(2);
    owner.stop();
    cell.set(3);
    expect([value.value, cell.isWatched]).toEqual([2, false]);
  });

  test("keeps an onDemand that it reads", () => {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    const { flights, from, views } = airport();
    const late = onDemand(() => from("ORD"));
    const rows = inScope(() => useValue(() => late.get()));
    vi.advanceTimersByTime(60_000);
    flights.delete(1);
    expect([idsOf(rows.value), views.length]).toEqual(["3", 1]);
  });

  test("an error is thrown by each read until it is mended, and not by the writer", () => {
    const count = signal(1);
    const value = inScope(() => useValue(() => count.get() || fail("zero")));
    count.set(0);
    expect(() => value.value).toThrow("zero");
    expect(() => value.value).toThrow("zero");
    count.set(2);
    expect(value.value).toBe(2);
  });
});

describe("useLive", () => {
  const Rows = {
    props: ["from", "origin"],
    setup(props) {
      const rows = useLive(() => props.from(props.origin));
      return () => idsOf(rows.value);
    },
  };

  test("follows its rows, builds again for Vue state that build read, and stops on unmount", async () => {
    const { flights, from, views, running } = airport();
    const origin = ref("ORD");
    const { app, text } = mount(() => () => h(Rows, { from, origin: origin.value }));
    flights.set(4, { origin: "ORD" });
    expect([await text(), views.length]).toEqual(["1,3,4", 1]);
    origin.value = "SFO";
    expect([await text(), views.length, running()]).toEqual(["2", 2, 1]);
    app.unmount();
    expect(running()).toBe(0);
  });

  test("does not build again for Tendril state, and needs no reader to move on", async () => {
    const [inTendril, inVue] = [signal(0), ref(0)];
    const build = vi.fn(() => signal(inTendril.get() + inVue.value));
    inScope(() => useLive(build));
    inTendril.set(1);
    await nextTick();
    expect(build).toHaveBeenCalledTimes(1);
    inVue.value = 1;
    await nextTick();
    expect(build).toHaveBeenCalledTimes(2);
  });

  test.each([
    ["itself", (index) => index],
    ["through a computed", (index) => computed(() => index.get())],
  ])("keeps a shared index that build read %s, and lets that go too", (_how, readableOf) => {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    const { flights, from, running } = airport();
    const index = readableOf(onDemand(() => from("ORD")));
    const owner = effectScope();
    const rows = owner.run(() => useLive(() => filter(index.get(), Boolean)));
    vi.advanceTimersByTime(60_000);
    flights.delete(1);
    expect(idsOf(rows.value)).toBe("3");
    owner.stop();
    vi.advanceTimersByTime(1000);
    expect(running()).toBe(0);
  });

  test("an error in build reaches onErrorCaptured, and leaves nothing running", async () => {
    const { from, running } = airport();
    const origin = ref("");
    const errors = [];
    const checked = (at) => (from(at).size > 0 ? from(at) : fail("no flights"));
    const { text } = mount(() => {
      onErrorCaptured((error) => errors.push(error.message) < 0);
      return () => h(Rows, { from: checked, origin: origin.value });
    });
    expect([errors, running()]).toEqual([["no flights"], 0]);
    origin.value = "SFO";
    expect(await text()).toBe("2");
  });

  test("1,000 components leave no callback and no view", async () => {
    const { from, views, running } = airport();
    const count = shallowRef(1000);
    const { text } = mount(() => () => range(count.value, (key) => h(Rows, { key, from })));
    expect(running()).toBe(1000);
    count.value = 0;
    await text();
    expect([running(), await survivors(views)]).toEqual([0, 0]);
  });
});

test("on the server both show data that arrives after setup, and leave nothing behind", async () => {
  const { flights, from, running } = airport();
  const cell = new Cell("early");
  const setup = () => {
    const [rows, word] = [useLive(() => from("ORD")), useValue(cell)];
    onServerPrefetch(async () => {
      await new Promise((resolve) => setTimeout(resolve));
      flights.delete(1);
      cell.set("late");
    });
    return () => `${idsOf(rows.value)} ${word.value}`;
  };
  expect(await renderToString(createSSRApp({ setup }))).toBe("3 late");
  expect([running(), cell.isWatched]).toEqual([0, false]);
});

test.each([
  [() => useValue(1), "useValue: source must be"],
  [() => useValue(ref(1)).value, "useValue: source must be"],
  [() => useLive(1), "useLive: build must be a function, got 1"],
  [() => useLive(() => 1).value, "useLive: the result of build must be"],
])("a bad argument is a TypeError that names it (%#)", (run, message) => {
  expect(() => inScope(run)).toThrow(TypeError);
  expect(() => inScope(run)).toThrow(message);
});
