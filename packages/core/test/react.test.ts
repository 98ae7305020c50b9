import "./support/react-page.js";
import { batch, computed, scope, signal } from "@tendril/core";
import { useValue } from "@tendril/core/react";
import {
  Activity,
  act,
  createElement as h,
  memo,
  StrictMode,
  Suspense,
  startTransition,
  useLayoutEffect,
  version,
} from "react";
import { renderToString } from "react-dom/server";
import { expect, test, vi } from "vitest";
import { abandon, fail } from "#testing/failure";
import { Cell } from "./support/cell.js";
import { Boundary, page } from "./support/react-page.js";

const { show } = page;
const text = () => page.text;
const Value = ({ source }) => String(useValue(source));

test("the expected React is loaded", () => {
  expect(version.split(".")[0]).toBe(process.env.REACT_MAJOR ?? "19");
});

test("renders a Readable, once for each batch that changes it", () => {
  const count = signal(1);
  const double = computed(() => count.get() * 2);
  const View = vi.fn(() => useValue(double));
  show(h(View));
  act(() => batch(() => [count.set(2), count.set(3)]));
  act(() => batch(() => [count.set(4), count.set(3)]));
  act(() => abandon(() => [count.set(5), double.get()]));
  expect(View.mock.results.map(({ value }) => value)).toEqual([2, 6]);
  expect(text()).toBe("6");
});

test("renders again only when a function's result changes", () => {
  const count = signal(1);
  const View = vi.fn(() => String(useValue(() => count.get() > 2)));
  show(h(View));
  for (const next of [2, 3, 4]) act(() => count.set(next));
  expect(View.mock.results.map(({ value }) => value)).toEqual(["false", "true"]);
});

test("an inline function that returns a new array does not loop, and sees the current props", () => {
  const count = signal(1);
  const View = vi.fn(({ unit }) => useValue(() => [count.get(), unit]).join(""));
  show(h(View, { unit: "m" }));
  show(h(View, { unit: "kg" }));
  act(() => signal(0).set(1));
  act(() => count.set(2));
  expect(View.mock.results.map(({ value }) => value)).toEqual(["1m", "1kg", "2kg"]);
});

test("a Readable of another make may give a new object at each read", () => {
  const count = signal(1);
  show(h(Value, { source: { get: () => [count.get()], peek: () => [], subscribe() {} } }));
  act(() => count.set(2));
  expect(text()).toBe("2");
});

test("renders a change in place that equals announces", () => {
  const list = signal([1], { equals: () => false });
  show(h(Value, { source: list }));
  list.peek().push(2);
  act(() => list.set(list.peek()));
  expect(text()).toBe("1,2");
});

test("moves its subscription when the source changes", () => {
  const [first, second] = [new Cell("a"), new Cell("b")];
  show(h(Value, { source: first }));
  show(h(Value, { source: second }));
  act(() => second.set("c"));
  expect([text(), first.isWatched, second.isWatched]).toEqual(["c", false, true]);
});

test.each([
  ["a Readable", (cell) => cell],
  ["an inline function", (cell) => () => [cell.get()]],
])("in StrictMode it follows %s, and unmounting leaves no subscription", (_kind, sourceOf) => {
  const cell = new Cell(1);
  const View = () => String(useValue(sourceOf(cell)));
  show(h(StrictMode, null, h(View)));
  act(() => cell.set(2));
  expect([text(), cell.isWatched]).toEqual(["2", true]);
  show(null);
  expect(cell.isWatched).toBe(false);
});

test("does not miss a write between rendering and subscribing", () => {
  const count = signal(1);
  const Writer = () => useLayoutEffect(() => count.set(2), []);
  show(h("p", null, h(Value, { source: count }), h(Writer)));
  expect(text()).toBe("2");
});

test.runIf(Activity)("catches up with a write made while it was hidden", async () => {
  const cell = new Cell(1);
  const View = memo(() => useValue(cell));
  const tree = (mode) => act(async () => page.root.render(h(Activity, { mode }, h(View))));
  await tree("visible");
  await act(async () => cell.set(2));
  await tree("visible");
  await tree("hidden");
  expect(cell.isWatched).toBe(false);
  cell.set(3);
  await tree("visible");
  expect(text()).toBe("3");
});

test("renders on the server without subscribing, and hydrates", () => {
  const cell = new Cell("server");
  const tree = h("p", null, h(Value, { source: () => cell.get() }));
  const html = renderToString(tree);
  expect([html, cell.isWatched]).toEqual(["<p>server</p>", false]);
  page.hydrate(html, tree);
  act(() => cell.set("client"));
  expect(text()).toBe("client");
});

test("a render that React abandons leaves no subscription, and disturbs none", async () => {
  const [shown, pending] = [new Cell("shown"), new Cell("pending")];
  const never = new Promise(() => {});
  const View = vi.fn(({ cell }) => {
    const value = useValue(() => cell.get());
    return cell === pending ? fail(never) : value;
  });
  const tree = (cell) => h(Suspense, { fallback: "waiting" }, h(View, { cell }));
  show(tree(shown));
  await act(async () => startTransition(() => page.root.render(tree(pending))));
  expect(View.mock.lastCall[0].cell).toBe(pending);
  await act(async () => shown.set("still shown"));
  expect([text(), shown.isWatched, pending.isWatched]).toEqual(["still shown", true, false]);
});

test("a scope in which React happens to commit does not own the subscription", () => {
  const count = signal(1);
  scope(() => show(h(Value, { source: count })))();
  act(() => count.set(2));
  expect(text()).toBe("2");
});

test("an error goes to the error boundary, not to the writer", () => {
  const cell = new Cell(1);
  show(h(Boundary, null, h(Value, { source: () => cell.get() || fail("zero") })));
  act(() => cell.set(0));
  expect([text(), cell.isWatched]).toEqual(["Error: zero", false]);
  page.complaints.mockClear();
});

test("a row whose data has gone unmounts without an error", () => {
  const rows = signal({ a: { name: "A" }, b: { name: "B" } });
  const Row = memo(({ id }) => useValue(() => rows.get()[id].name));
  const List = () => useValue(() => Object.keys(rows.get())).map((id) => h(Row, { id, key: id }));
  show(h(List));
  act(() => rows.set({ b: { name: "B" } }));
  expect(text()).toBe("B");
});

test("refuses a source that is no Readable, structure or function", () => {
  expect(() => renderToString(h(Value, { source: new Map() }))).toThrow(
    new TypeError("useValue: source must be a Readable, a structure or a function, got an object"),
  );
});
