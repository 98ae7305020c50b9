import { inspect } from "node:util";
import { batch, effect, scope, signal, UndoStack } from "@tendril/core";
import {
  filter,
  groupBy,
  HashTable,
  ignoreCase,
  mapValues,
  optimistic,
  sortBy,
} from "@tendril/hashtable";
import { afterEach, expect, test, vi } from "vitest";
import { abandon, fail } from "#testing/failure";
import { retainedBytes, survivors } from "#testing/memory";
import { range } from "#testing/range";
import { watch } from "#testing/watch";
import { listen } from "../support/listen.js";
import { strategies } from "../support/strategies.js";
import { entriesOf, views } from "../support/views.js";

afterEach(() => vi.unstubAllGlobals());

function setUp(options?) {
  const confirmed = new HashTable(Object.entries({ a: "A", b: "B" }), options);
  return { confirmed, shown: optimistic(confirmed) };
}

const append = (suffix) => vi.fn((row = "") => row + suffix);

test("follows the confirmed table", () => {
  const { confirmed, shown } = setUp();
  const seen = watch(() => [...shown].join(" "));
  confirmed.set("c", "C").set("a", undefined).delete("b");
  expect(seen).toEqual(["a,A b,B", "a,A b,B c,C", "a, b,B c,C", "a, c,C"]);
  expect(inspect(shown)).toBe("View [ [ 'a', undefined ], [ 'c', 'C' ] ]");
});

test("a proposal changes, adds or deletes a row at once, until it is withdrawn", () => {
  const { confirmed, shown } = setUp();
  const add = vi.fn(() => "C");
  const stops = batch(() => {
    const made = [
      ["a", append(1)],
      ["c", add],
      ["b", () => undefined],
    ].map((edit) => shown.propose(...edit));
    expect([[...shown].join(" "), shown.size, shown.has("b")]).toEqual(["a,A1 c,C", 2, false]);
    return made;
  });
  expect(add.mock.calls).toEqual([[undefined]]);
  expect([...confirmed].join(" ")).toBe("a,A b,B");
  for (const stop of [...stops, ...stops]) stop();
  expect([...shown].join(" ")).toBe("a,A b,B");
});

test("a proposal ends with a using block", () => {
  const { shown } = setUp();
  {
    using _preview = shown.propose("a", append(1));
    expect(shown.get("a")).toBe("A1");
  }
  expect(shown.get("a")).toBe("A");
});

test("rows keep the confirmed order, and a new one stays where it was first shown", () => {
  const { confirmed, shown } = setUp();
  const seen = watch(() => [...shown.keys()].join(""));
  shown.propose("x", append(1));
  shown.propose("y", append(1));
  shown.propose("a", () => undefined)();
  confirmed.set("c", "C");
  confirmed.set("y", "Y");
  expect(seen).toEqual(["ab", "abx", "abxy", "bxy", "abxy", "abxyc"]);
});

test("to the views below, a new row that is confirmed is the same row", async () => {
  const { shown } = setUp();
  const map = vi.fn((row) => row);
  const below = mapValues(shown, map);
  const seen = watch(() => [...below.keys()].join(""));
  await Promise.all(["x", "y"].map((key) => shown.save(key, append(1), () => {})));
  expect([seen, map.mock.calls.length]).toEqual([["ab", "abx", "abxy"], 4]);
});

test.each(strategies)(
  "a new row keeps its place and its key when a feed confirms it under an equal key: $name",
  ({ keys, spell }) => {
    const confirmed = new HashTable(null, { keys });
    const shown = optimistic(confirmed);
    const ties = sortBy(shown, () => 0);
    const key = spell(2, 0);
    const withdraw = shown.propose(key, (row = "proposed") => row);
    confirmed.set(spell(3, 0), "other").set(spell(2, 1), "confirmed");
    withdraw();
    for (const view of [shown, ties]) {
      expect([...view.values()]).toEqual(["confirmed", "other"]);
      expect([...view.keys()][0]).toBe(key);
    }
    confirmed.delete(spell(2, 1));
    expect([...shown.values()]).toEqual(["other"]);
  },
);

test("does not keep a place for every row that edits have ever added", () => {
  const confirmed = new HashTable();
  const shown = optimistic(confirmed);
  const add = (key) => {
    const stop = shown.propose(key, () => key);
    confirmed.set(-key, 0).set(key, key);
    stop();
  };
  add(1);
  expect([...shown.keys()]).toEqual([1, -1]);
  for (let key = 2; key < 1100; key++) add(key);
  expect([...shown].slice(0, 2000)).toEqual([...confirmed].slice(0, 2000));
  expect([...shown].sort()).toEqual([...confirmed].sort());
});

test("previews of new rows leave nothing behind", async () => {
  const { shown } = setUp({ keys: ignoreCase });
  const preview = () => {
    for (let key = 0; key < 50_000; key++) shown.propose(`${key}`, () => "new")();
  };
  preview();
  // Four bytes for each. So many, because the code that the engine compiles meanwhile counts too.
  expect([(await retainedBytes(preview)) < 200_000, shown.size]).toEqual([true, 2]);
});

test("a loop over it goes on after the confirmed table has closed up its holes", () => {
  const confirmed = new HashTable(range(300, (key) => [key, key]));
  const shown = optimistic(confirmed);
  shown.propose(-1, () => 0);
  const met = [];
  for (const key of shown.keys()) met.push(key) && confirmed.delete(key);
  expect([met, [...shown]]).toEqual([[...range(300, (key) => key), -1], [[-1, 0]]]);
});

test("a view below that has yet to see a row go survives the closing of holes", () => {
  const confirmed = new HashTable(range(100, (key) => [key, key]));
  const shown = optimistic(confirmed);
  // Its turn comes between those of the two views, and the table grows until it must compact.
  const additions = new HashTable();
  mapValues(additions, (row, key) => confirmed.set(key, row));
  const below = groupBy(shown, () => "all");
  batch(() => {
    for (let key = 0; key < 90; key++) confirmed.delete(key);
    for (let key = 100; key < 200; key++) additions.set(key, key);
  });
  expect([...below.get("all").keys()]).toEqual(range(110, (index) => index + 90));
});

test("a change cannot write to the confirmed table when the view runs it", () => {
  const { confirmed, shown } = setUp();
  shown.propose("a", (row) => (row === "Z" ? confirmed.set("b", "meddled") : "mine"));
  confirmed.set("a", "Z");
  expect([...shown].join(" ")).toBe("a,Z b,B");
});

test("if the key strategy throws, that is the view's error until the next change", () => {
  let isBroken = false;
  const keys = { hash: () => 0, equals: (a, b) => (isBroken ? fail("broken") : a === b) };
  const { confirmed, shown } = setUp({ keys });
  batch(() => {
    confirmed.set("b", "Z");
    isBroken = true;
  });
  isBroken = false;
  expect(() => shown.size).toThrow("broken");
  confirmed.set("c", "C");
  expect([...shown].join(" ")).toBe("a,A b,Z c,C");
});

test("a view that is stopped in a failed transaction holds nothing abandoned", () => {
  const { confirmed, shown } = setUp({ keys: ignoreCase });
  shown.propose("x", append(1));
  const below = filter(shown, Boolean);
  abandon(() => {
    confirmed.set("a", "Z").set("c", "C").delete("b");
    shown.propose("y", append(1));
    shown.stop();
  });
  confirmed.clear();
  expect([[...shown].join(" "), [...below].join(" ")]).toEqual(["a,A b,B x,1", "a,A b,B x,1"]);
  expect([shown.get("B"), below.get("X")]).toEqual(["B", "1"]);
});

test("the views below see the writes of the batch in which it stops", () => {
  const { confirmed, shown } = setUp({ keys: ignoreCase });
  const stop = shown.propose("x", append(1));
  const groups = groupBy(shown, () => "all");
  batch(() => [stop(), confirmed.delete("a"), confirmed.set("c", "C"), shown.stop()]);
  confirmed.clear();
  expect([[...groups.get("all")].join(" "), shown.has("a")]).toEqual(["b,B c,C", false]);
});

test("the confirmed table does not hold a view that has stopped", async () => {
  const confirmed = new HashTable([[1, {}]]);
  const references = (() => {
    const [shown, row] = [optimistic(confirmed), {}];
    shown.propose(1, () => row);
    shown.stop();
    return [new WeakRef(row)];
  })();
  expect([await survivors(references), confirmed.size]).toEqual([0, 1]);
});

test("edits apply in order, and run again only when what is under them changes", () => {
  const { confirmed, shown } = setUp();
  const changes = [1, 2, 3].map(append);
  const runs = () => changes.map((change) => change.mock.calls.length).join();
  const stops = changes.map((change) => shown.propose("a", change));
  confirmed.set("b", "other");
  expect([shown.get("a"), runs()]).toEqual(["A123", "1,1,1"]);
  confirmed.set("a", "Z");
  expect([shown.get("a"), runs()]).toEqual(["Z123", "2,2,2"]);
  stops[1]();
  expect([shown.get("a"), runs()]).toEqual(["Z13", "2,2,3"]);
  confirmed.delete("a");
  expect(shown.get("a")).toBe("13");
});

test("the same function can be proposed twice, and each is withdrawn by itself", () => {
  const { shown } = setUp();
  const change = append("!");
  const stop = shown.propose("a", change);
  shown.propose("a", change);
  stop();
  stop();
  expect(shown.get("a")).toBe("A!");
});

test("change runs untracked, and proposing and withdrawing subscribe nothing", () => {
  const { confirmed, shown } = setUp();
  const suffix = signal(1);
  const runs = watch(() => {
    shown.propose("a", (row) => row + suffix.get());
    shown.propose("b", append(1))();
  });
  confirmed.set("a", "Z");
  suffix.set(2);
  shown.propose("b", append(1));
  expect([runs.length, shown.get("a")]).toEqual([1, "Z1"]);
});

test("a change that throws at the call proposes nothing", () => {
  const { shown } = setUp();
  expect(() => shown.propose("a", () => fail("no"))).toThrow("no");
  expect([shown.get("a"), shown.isPending()]).toEqual(["A", false]);
});

test("a change that throws later is left out for as long as it does", () => {
  const { confirmed, shown } = setUp();
  const seen = watch(() => shown.get("a"));
  shown.propose("a", (row) => row.toLowerCase());
  const stop = shown.propose("a", append(2));
  confirmed.delete("a");
  stop();
  expect([shown.has("a"), shown.isPending("a")]).toEqual([false, true]);
  confirmed.set("a", "Z");
  expect(seen).toEqual(["A", "a", "a2", "2", undefined, "z"]);
});

test("isPending wakes only when its own answer changes", () => {
  const { shown } = setUp();
  const seen = [[], ["a"], ["b"], [undefined]].map((key) => watch(() => shown.isPending(...key)));
  const stops = ["a", "a", "c"].map((key) => shown.propose(key, (row) => row));
  for (const stop of stops) stop();
  expect(seen).toEqual([[false, true, false], [false, true, false], [false], [false]]);
});

test("readers and listeners hear only of what changes on screen", () => {
  const { confirmed, shown } = setUp();
  const [other, size, lists] = [
    watch(() => shown.get("b")),
    watch(() => shown.size),
    listen(shown),
  ];
  const stop = shown.propose("a", () => "mine");
  confirmed.set("a", "theirs");
  stop();
  expect([other, size]).toEqual([["B"], [2]]);
  expect(lists).toEqual([
    [{ type: "update", key: "a", value: "mine", previous: "A" }],
    [{ type: "update", key: "a", value: "theirs", previous: "mine" }],
  ]);
});

test("a failed transaction undoes proposing and withdrawing, and wakes nobody", () => {
  const confirmed = new HashTable([[1, { n: 0 }]]);
  const shown = optimistic(confirmed);
  const next = (row) => ({ n: (row?.n ?? 0) + 1 });
  const stop = shown.propose(1, next);
  const seen = watch(() => [shown.get(1), shown.size, shown.isPending(2)]);
  let abandoned;
  abandon(() => {
    abandoned = shown.propose(2, next);
    confirmed.set(1, { n: 5 });
    expect(shown.get(1).n).toBe(6);
    stop();
    expect([...shown.values()]).toEqual([{ n: 5 }, { n: 1 }]);
  });
  abandoned();
  expect(seen).toEqual([[{ n: 1 }, 1, false]]);
  stop();
  expect(shown.get(1).n).toBe(0);
});

test("edits have no owner, and are no steps of an UndoStack", () => {
  const { shown } = setUp();
  const history = new UndoStack();
  scope(() => history.record(() => shown.propose("a", append(1))))();
  expect([shown.get("a"), history.canUndo]).toEqual(["A1", false]);
});

test("uses the confirmed table's keys and equals", () => {
  const equals = (a, b) => a.trim() === b.trim();
  const { shown } = setUp({ keys: ignoreCase, equals });
  const seen = watch(() => shown.get("a"));
  shown.propose("A", append(" "));
  shown.propose("a", append(1));
  expect([seen, [...shown.keys()], shown.isPending("A")]).toEqual([["A", "A 1"], ["a", "b"], true]);
});

test("follows a row that is changed in place, where equals is always false", () => {
  const row = { n: 1 };
  const confirmed = new HashTable([[1, row]], { equals: () => false });
  const shown = optimistic(confirmed);
  const seen = watch(() => shown.get(1).n);
  confirmed.set(1, Object.assign(row, { n: 2 }));
  shown.propose(1, ({ n }) => ({ n: n * 10 }));
  confirmed.set(1, Object.assign(row, { n: 3 }));
  expect(seen).toEqual([1, 2, 20, 30]);
});

test.each(views)("$name can follow it", ({ make, plain }) => {
  const confirmed = new HashTable(range(4, (key) => [key, key]));
  const shown = optimistic(confirmed);
  const view = make(shown, (value) => value);
  const check = (values) =>
    expect(new Map(entriesOf(view))).toEqual(
      new Map(plain(values.flatMap((value, key) => (value === null ? [] : [[key, value]])))),
    );
  const stops = [0, 4].map((key) => shown.propose(key, (value = 5) => value + 10));
  shown.propose(2, () => undefined);
  check([10, 1, null, 3, 15]);
  confirmed.set(4, 8).set(1, 6).delete(3);
  check([10, 6, null, null, 18]);
  for (const stop of stops) stop();
  check([0, 6, null, null, 8]);
});

test("a stopped view keeps its last contents, and stops with its owner", () => {
  const confirmed = new HashTable([[1, "A"]]);
  const change = append(1);
  let shown;
  scope(() => {
    shown = optimistic(confirmed);
    shown.propose(1, change);
    shown.propose(2, change);
  })();
  confirmed.set(1, "Z").set(3, "C");
  expect([[...shown].join(" "), change.mock.calls.length]).toEqual(["1,A1 2,1", 2]);
});

test("an effect's error does not cost the caller its Stop", () => {
  const { shown } = setUp();
  const microtasks = [];
  vi.stubGlobal("queueMicrotask", (task) => microtasks.push(task));
  effect(() => shown.isPending() && fail("effect"));
  shown.propose("a", append(1))();
  expect(shown.get("a")).toBe("A");
  expect(microtasks[0]).toThrow("effect");
});

test("holds nothing for a confirmed row", async () => {
  const confirmed = new HashTable(Array.from({ length: 300_000 }).entries());
  let shown;
  const bytes = await retainedBytes(() => {
    shown = optimistic(confirmed);
    for (const key of [5, 299_999, 1e6]) shown.propose(key, () => -1);
  });
  // One bit for each row would be more.
  expect([bytes < 30_000, shown.size]).toEqual([true, 300_001]);
});

test("an edit, or a change to a confirmed row, visits no other row", () => {
  const hash = vi.fn((key) => key);
  const confirmed = new HashTable(
    range(2000, (key) => [key, key]),
    { keys: { hash, equals: Object.is } },
  );
  const shown = optimistic(confirmed);
  const changes = range(100, (key) => vi.fn(() => key));
  for (const [index, change] of changes.entries()) shown.propose(index + 100, change);
  const isNegative = vi.fn((value) => value < 0);
  const edited = sortBy(filter(shown, isNegative), (_, key) => key);
  for (const spy of [isNegative, hash, ...changes]) spy.mockClear();
  shown.propose(7, () => -1);
  confirmed.set(9, -1);
  expect([...edited.keys()]).toEqual([7, 9]);
  expect(hash.mock.calls.length).toBeLessThan(10);
  expect(changes.flatMap((change) => change.mock.calls)).toEqual([]);
  expect(isNegative).toHaveBeenCalledTimes(2);
});

test("a withdrawn edit is collected, even while its Stop is kept", async () => {
  const { shown } = setUp();
  const edit = (key, row) => {
    const stop = shown.propose(key, () => row);
    return { stop, references: [new WeakRef(key), new WeakRef(row)] };
  };
  const { stop, references } = edit({}, {});
  expect(await survivors(references)).toBe(2);
  stop();
  expect([await survivors(references), stop(), shown.size]).toEqual([0, undefined, 2]);
});

test.each([
  [() => optimistic(new Map()), "optimistic: confirmed must be a HashTable, got an object"],
  [() => optimistic(setUp().shown), "confirmed must be a HashTable"],
  [
    () => optimistic(new HashTable(), { name: "x" }).propose(1, 5),
    'optimistic "x": change must be',
  ],
  [() => setUp().shown.save(1, {}, vi.fn()), "change must be a function, got an object"],
  [() => setUp().shown.save(1, vi.fn()), "send must be a function, got undefined"],
])("refuses bad arguments at the call: %#", (call, message) => {
  expect(call).toThrow(TypeError);
  expect(call).toThrow(message);
});
