import "./support/react-page.js";
import { effect, onDemand, signal } from "@tendril/core";
import { useLive, useValue } from "@tendril/core/react";
import {
  count,
  filter,
  groupBy,
  HashSet,
  HashTable,
  sortBy,
  summarize,
  take,
} from "@tendril/hashtable";
import { field, model } from "@tendril/property";
import { Channel, LinkedQueue, PriorityQueue, Queue } from "@tendril/queue";
import {
  Activity,
  act,
  createElement as h,
  StrictMode,
  Suspense,
  startTransition,
  useLayoutEffect,
} from "react";
import { renderToString } from "react-dom/server";
import { describe, expect, test, vi } from "vitest";
import { fail } from "#testing/failure";
import { survivors } from "#testing/memory";
import { range } from "#testing/range";
import { airport, idsOf } from "./support/flights.js";
import { Boundary, page } from "./support/react-page.js";

class Task extends model({ title: field(), done: field({ default: () => false }) }) {}

const wait = (time) => act(() => void vi.advanceTimersByTime(time));
const sameItems = (a, b) => String(a) === String(b);

/** Shows a component that calls `hook` with its props. Returns its results, and a way to render again. */
function renderHook(hook, props = {}) {
  const results = [];
  const View = (given) => void results.push(hook(given));
  const render = (next = props) => page.show(h(View, next));
  render();
  return { results, render };
}

/** Something to suspend on. */
function gate() {
  let open;
  let isOpen = false;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return {
    pass: () => isOpen || fail(opened),
    open: () =>
      act(async () => {
        isOpen = true;
        open();
      }),
  };
}

describe("useValue of a structure", () => {
  const table = new HashTable();
  test.each([
    ["a table", new HashTable(), (self) => self.set(1, "a"), [[1, "a"]]],
    ["a view", filter(table, Boolean), () => table.set(1, "a").set(2, ""), [[1, "a"]]],
    ["a set", new HashSet(), (self) => self.add(1), [1]],
    ["a Queue", new Queue(), (self) => self.push(1), [1]],
    ["a LinkedQueue", new LinkedQueue(), (self) => self.push(1), [1]],
    ["a PriorityQueue", new PriorityQueue(), (self) => self.push(1), [1]],
    ["a model", new Task(), (self) => (self.title = "a"), { title: "a", done: false }],
  ])("gives the JSON of %s, the same object until it changes", (_kind, self, change, after) => {
    const before = self.toJSON();
    const { results, render } = renderHook(() => useValue(self));
    render();
    act(() => void change(self));
    expect(results).toEqual([before, before, after]);
    expect(results[1]).toBe(results[0]);
  });

  test("is shallow: a group or a model in a table needs its own", () => {
    const task = new Task({ title: "a" });
    const tasks = new HashTable([[1, task]]);
    const groups = groupBy(tasks, () => "all");
    const { results } = renderHook(() => useValue(groups));
    const [[[, group]]] = results;
    act(() => void tasks.set(2, new Task()));
    expect(results).toHaveLength(1);
    expect(group).toBe(groups.get("all"));

    const rows = renderHook(() => useValue(group)).results;
    act(() => void Object.assign(task, { title: "b" }));
    expect(rows).toHaveLength(1);
    expect(rows[0][0][1]).toBe(task);
  });

  test("refuses one whose contents could never be followed", () => {
    expect(() => renderToString(h(() => useValue(new Channel())))).toThrow(
      /^useValue: the contents of this Channel are not reactive/,
    );
  });
});

describe("useValue with select", () => {
  test("renders only when the result changes, and follows a new subject", () => {
    const [first, second] = [new Task({ title: "a" }), new Task({ title: "b" })];
    const hook = ({ task }) => useValue(task, (task) => task.title);
    const { results, render } = renderHook(hook, { task: first });
    act(() => void Object.assign(first, { done: true }));
    act(() => void Object.assign(first, { title: "b" }));
    render({ task: second });
    act(() => void Object.assign(first, { title: "stale" }));
    act(() => void Object.assign(second, { title: "c" }));
    expect(results).toEqual(["a", "b", "b", "c"]);
  });

  test("gets the value of a Readable, and any other subject as it is", () => {
    const word = signal("one");
    const { results } = renderHook(() => [
      useValue(word, (text) => text.length),
      useValue(undefined, (subject) => typeof subject),
      useValue(Math.max, (subject) => typeof subject),
    ]);
    act(() => word.set("three"));
    expect(results.map(String)).toEqual(["3,undefined,function", "5,undefined,function"]);
  });
});

describe("options", () => {
  const forms = [
    ["a Readable", (list, options) => useValue(list, options)],
    ["a function", (list, options) => useValue(() => [...list.get()], options)],
    ["a select", (list, options) => useValue(list, (items) => [...items], options)],
    ["useLive", (list, options) => useLive((list) => list, [list], options)],
  ];

  test.each(forms)("with %s, an inline equals keeps the last result", (_form, hook) => {
    const list = signal([1]);
    const { results, render } = renderHook(() => hook(list, { equals: (a, b) => sameItems(a, b) }));
    act(() => list.set([1]));
    render();
    act(() => list.set([2]));
    expect(results).toEqual([[1], [1], [2]]);
    expect(results[1]).toBe(results[0]);
  });

  test("equals never keeps the result of another subject", () => {
    const hook = ({ task }) => useValue(task, (task) => task.title, { equals: () => true });
    const { results, render } = renderHook(hook, { task: new Task({ title: "a" }) });
    render({ task: new Task({ title: "b" }) });
    expect(results).toEqual(["a", "b"]);
  });

  test.each(forms)("with %s, serverValue hydrates a store that has changed", (_form, hook) => {
    const list = signal(["store"]);
    const element = h(() => h("p", null, hook(list, { serverValue: ["server"] }).join()));
    const html = renderToString(element);
    list.set(["client"]);
    page.hydrate(html, element);
    expect([html, page.text]).toEqual(["<p>server</p>", "client"]);
  });

  test("without serverValue that is a mismatch", () => {
    const word = signal("server");
    const element = h(() => h("p", null, useValue(word)));
    const html = renderToString(element);
    word.set("client");
    page.hydrate(html, element);
    expect(page.complaints).toHaveBeenCalled();
    page.complaints.mockClear();
  });

  test("a serverValue of undefined counts, and the server then builds nothing", () => {
    const View = () => String(useLive(() => fail("built"), [], { serverValue: undefined }));
    expect(renderToString(h(View))).toBe("undefined");
  });

  test.each([
    [() => useValue(signal(0), 1), "useValue: options must be an object, got 1"],
    [() => useValue({}, "title", {}), 'useValue: select must be a function, got "title"'],
    [() => useValue(signal(0), { equals: 1 }), "useValue: equals must be a function, got 1"],
    [() => useLive(1, []), "useLive: build must be a function, got 1"],
    [() => useLive(() => signal(0)), "useLive: deps must be an array, got undefined"],
    [
      () => useLive(() => 1, []),
      "useLive: the result of build must be a Readable, a structure or a function, got 1",
    ],
  ])("a bad argument is a TypeError that names it (%#)", (View, message) => {
    expect(() => renderToString(h(View))).toThrow(new TypeError(message));
  });
});

describe("useLive", () => {
  const Rows = ({ from, origin, pass }) => {
    const rows = useLive((origin) => from(origin), [origin]);
    pass?.();
    return idsOf(rows);
  };

  test("has the right rows in every render, and builds again only for new deps", () => {
    const { flights, from, views } = airport();
    const hook = ({ origin }) => idsOf(useLive((origin) => from(origin), [origin]));
    const { results, render } = renderHook(hook, { origin: "ORD" });
    wait(60_000);
    render();
    act(() => void flights.set(4, { origin: "ORD" }));
    expect(views).toHaveLength(1);
    render({ origin: "SFO" });
    expect([results, views.length]).toEqual([["1,3", "1,3", "1,3,4", "2"], 2]);
  });

  test("pages through a shared sorted view, in its order", () => {
    const { flights } = airport();
    const newestFirst = sortBy(flights, (_flight, id) => -id);
    const pageOf = (origin) => take(newestFirst, { limit: 2, where: (f) => f.origin === origin });
    const hook = ({ origin }) => idsOf(useLive(pageOf, [origin]));
    const { results, render } = renderHook(hook, { origin: "ORD" });
    act(() => void flights.set(4, { origin: "ORD" }));
    act(() => void flights.delete(1));
    render({ origin: "SFO" });
    expect(results).toEqual(["3,1", "4,3", "2"]);
  });

  test("gives the value of a Readable or a function that build returns", () => {
    const { flights, from } = airport();
    const { results } = renderHook(() => [
      useLive(() => summarize(flights, { all: count() }), []).all,
      useLive(() => {
        const view = from("ORD");
        return () => view.size;
      }, []),
    ]);
    act(() => void flights.set(4, { origin: "ORD" }));
    expect(results.map(String)).toEqual(["3,2", "4,3"]);
  });

  test("builds again when deps only grow, though React complains", () => {
    const hook = ({ deps }) => useLive((...deps) => signal(deps.join()), deps);
    const { results, render } = renderHook(hook, { deps: [1] });
    render({ deps: [1, 2] });
    expect(results).toEqual(["1", "1,2"]);
    page.complaints.mockClear();
  });

  test("renders on the server, leaves nothing there, and hydrates", () => {
    const { flights, from, running } = airport();
    const element = h("p", null, h(Rows, { from, origin: "ORD" }));
    const html = renderToString(element);
    wait(2000);
    expect([html, running()]).toEqual(["<p>1,3</p>", 0]);
    page.hydrate(html, element);
    act(() => void flights.delete(1));
    expect(page.text).toBe("3");
  });

  test("in StrictMode, extra builds, old deps and an unmounted query all stop in two seconds", () => {
    const { from, running } = airport();
    for (const origin of ["ORD", "SFO"]) {
      page.show(h(StrictMode, null, h(Rows, { from, origin })));
      wait(2000);
      expect(running()).toBe(1);
    }
    page.show(null);
    wait(2000);
    expect(running()).toBe(0);
  });

  test("keeps a shared index that it is built on, and lets that go too", () => {
    const { flights, from, running } = airport();
    const index = onDemand(() => from("ORD"));
    page.show(h(Rows, { from: () => filter(index.get(), Boolean) }));
    wait(60_000);
    act(() => void flights.delete(1));
    expect(page.text).toBe("3");
    page.show(null);
    wait(2000);
    expect(running()).toBe(0);
  });

  describe("is live once shown, after a long wait", () => {
    async function waitThenShow({ flights, running }, reveal) {
      wait(60_000);
      await act(async () => void flights.set(4, { origin: "ORD" }));
      wait(60_000);
      await reveal();
      expect(page.text).toBe("1,3,4");
      wait(60_000);
      await act(async () => void flights.delete(1));
      expect([page.text, running()]).toEqual(["3,4", 1]);
    }
    const suspense = (...children) => h(Suspense, { fallback: "waiting" }, ...children);

    test("under Suspense", async () => {
      const [data, { pass, open }] = [airport(), gate()];
      await act(async () => page.root.render(suspense(h(Rows, { ...data, origin: "ORD", pass }))));
      expect(page.text).toBe("waiting");
      await waitThenShow(data, open);
    });

    test("under Suspense that hides it after it was shown", async () => {
      const [data, { pass, open }] = [airport(), gate()];
      const rows = h(Rows, { ...data, origin: "ORD" });
      page.show(suspense(rows, null));
      const Sibling = () => void pass();
      await act(async () => page.root.render(suspense(rows, h(Sibling))));
      await waitThenShow(data, open);
    });

    test("in a transition", async () => {
      const [data, { pass, open }] = [airport(), gate()];
      page.show(suspense(h(Rows, { ...data, origin: "SFO" })));
      const next = suspense(h(Rows, { ...data, origin: "ORD", pass }));
      await act(async () => startTransition(() => page.root.render(next)));
      expect(page.text).toBe("2");
      await waitThenShow(data, open);
    });

    test("between its render and its subscription", () => {
      const { flights, from } = airport();
      const Slow = () =>
        useLayoutEffect(() => {
          vi.advanceTimersByTime(60_000);
          flights.delete(1);
        }, []);
      page.show([h(Rows, { from, origin: "ORD", key: 1 }), h(Slow, { key: 2 })]);
      act(() => void flights.set(4, { origin: "ORD" }));
      expect(page.text).toBe("3,4");
    });

    test.runIf(Activity).each([["hidden"], ["visible"]])(
      "in a hidden Activity that began %s",
      async (first) => {
        const data = airport();
        const rows = h(Rows, { ...data, origin: "ORD" });
        const set = (mode) => act(async () => page.root.render(h(Activity, { mode }, rows)));
        await set(first);
        await set("hidden");
        wait(2000);
        expect(data.running()).toBe(0);
        await waitThenShow(data, () => set("visible"));
      },
    );
  });

  test("an error in build goes to the error boundary, and leaves nothing running", () => {
    const { from, running } = airport();
    page.show(h(Boundary, null, h(Rows, { from: (origin) => from(origin) && fail("no query") })));
    expect([page.text, running()]).toEqual(["Error: no query", 0]);
    page.complaints.mockClear();
  });

  test("so does a row's error, and the view stops within two seconds", () => {
    const { from, running } = airport();
    const failing = (origin) => filter(from(origin), () => fail("bad row"));
    page.show(h(Boundary, null, h(Rows, { from: failing, origin: "ORD" })));
    wait(2000);
    expect([page.text, running()]).toEqual(["Error: bad row", 0]);
    page.complaints.mockClear();
  });

  test("build may fill a table of its own, and keep it filled by an effect", () => {
    const word = signal("a");
    const build = () => {
      const seen = new HashSet();
      effect(() => void seen.add(word.get()));
      return seen;
    };
    const { results } = renderHook(() => useLive(build, []));
    act(() => word.set("b"));
    expect(results).toEqual([["a"], ["a", "b"]]);
  });

  test("1,000 components, some suspended or abandoned, leave no callback and no view", async () => {
    const { from, views, running } = airport();
    const { pass } = gate();
    const all = (origin, isStuck) =>
      range(1000, (key) => {
        const rows = h(Rows, { from, origin, pass: isStuck(key) ? pass : undefined });
        return h(Suspense, { key, fallback: "waiting" }, rows);
      });
    await act(async () => page.root.render(all("ORD", (key) => key % 4 === 0)));
    wait(2000);
    expect(running()).toBe(750);
    await act(async () => startTransition(() => page.root.render(all("SFO", (key) => key > 500))));
    expect([page.text.includes("2"), running() > 1000]).toEqual([false, true]);

    await act(async () => page.root.unmount());
    wait(2000);
    expect(running()).toBe(0);
    expect(await survivors(views)).toBe(0);
  });
});
