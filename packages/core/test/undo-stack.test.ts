import { inspect } from "node:util";
import {
  batch,
  computed,
  effect,
  onDemand,
  scope,
  signal,
  transaction,
  UndoStack,
} from "@tendril/core";
import { describe, expect, test, vi } from "vitest";
import { reactive } from "vue";
import { abandon, fail } from "#testing/failure";
import { survivors } from "#testing/memory";
import { range } from "#testing/range";
import { watch } from "#testing/watch";

function setUp(options?) {
  const [a, b] = [signal(0), signal(0)];
  const history = new UndoStack(options);
  const write = (place, value, how?) => history.record(() => place.set(value), how);
  const writeBoth = (value, how?) => history.record(() => [a.set(value), b.set(value)], how);
  return { a, b, history, write, writeBoth, values: () => [a.get(), b.get()] };
}

const sameId = (older, newer) => older.id === newer.id;

describe("record", () => {
  test("returns what its function does, and keeps the net writes as one step", () => {
    const { a, b, history, values } = setUp();
    const result = history.record(() => {
      for (const value of [1, 2, 3]) a.set(value);
      b.set(1);
      b.set(0);
      return "result";
    });
    expect(result).toBe("result");
    expect([history.undo(), values()]).toEqual([{ restored: 1, skipped: 0 }, [0, 0]]);
    expect([history.redo(), values()]).toEqual([{ restored: 1, skipped: 0 }, [3, 0]]);
  });

  test("clears what could be redone", () => {
    const { a, b, history, write } = setUp();
    write(a, 1);
    history.undo();
    write(b, 1);
    expect([history.canRedo, history.redo(), a.get()]).toEqual([false, undefined, 0]);
  });

  test("leaves no step, and keeps what could be redone, if it throws or changes nothing", () => {
    const { a, b, history, write, values } = setUp();
    write(a, 1);
    history.undo();
    const seen = watch(values);
    expect(() => history.record(() => [b.set(5), fail("refused")])).toThrow("refused");
    history.record(() => {});
    history.record(() => [b.set(5), b.set(0)]);
    expect([history.canUndo, history.canRedo, seen]).toEqual([false, true, [[0, 0]]]);
  });

  test("inside another is part of it, and can fail alone", () => {
    const { a, b, history, write, values } = setUp();
    const outer = () => {
      expect(() => history.record(() => [b.set(7), fail("inner")])).toThrow("inner");
      write(a, 1, { label: "inner" });
      b.set(2);
    };
    history.record(outer, { label: "outer" });
    expect(history.toJSON().undo).toEqual(["outer"]);
    expect([history.undo(), values()]).toEqual([{ restored: 2, skipped: 0 }, [0, 0]]);
  });

  test("leaves out other writes, and those of the effects that it sets off", () => {
    const { a, b, history, write, values } = setUp();
    b.set(1);
    expect(history.canUndo).toBe(false);
    effect(() => a.get() === 1 && b.set(9));
    write(a, 1);
    expect([history.undo(), values()]).toEqual([{ restored: 1, skipped: 0 }, [0, 9]]);
  });

  test.each(Object.entries({ computed, onDemand }))(
    "leaves out what %s writes when read",
    (_, derive) => {
      const { a, b, history, values } = setUp();
      const made = derive(() => {
        const inner = signal("empty");
        scope(() => inner.set("filled"));
        return inner;
      });
      history.record(() => [a.set(1), made.get(), b.set(1)]);
      expect([history.undo(), values()]).toEqual([{ restored: 2, skipped: 0 }, [0, 0]]);
      expect(made.get().get()).toBe("filled");
    },
  );

  test("keeps the writes of a scope or an effect that it makes, also when a computed calls it", () => {
    const { a, b, history, values } = setUp();
    const writeBoth = () => [scope(() => a.set(1)), effect(() => b.set(1))];
    computed(() => history.record(writeBoth)).get();
    expect([history.undo(), values()]).toEqual([{ restored: 2, skipped: 0 }, [0, 0]]);
  });

  test("keeps its step when an effect throws afterwards", () => {
    const { a, history, write } = setUp();
    effect(() => a.get() === 1 && fail("effect"));
    expect(() => write(a, 1)).toThrow("effect");
    expect([history.undo(), a.get()]).toEqual([{ restored: 1, skipped: 0 }, 0]);
  });

  test("refuses a promise, and undoes what was written", () => {
    const { a, history } = setUp({ name: "editor" });
    expect(() => history.record(async () => a.set(1))).toThrow(
      /^UndoStack "editor": run must be synchronous/,
    );
    expect([a.get(), history.canUndo]).toEqual([0, false]);
  });

  test("subscribes to nothing but what its function reads, and neither do undo and redo", () => {
    const { a, b, history } = setUp();
    const judge = signal(0);
    const judged = signal(0, { equals: (x, y) => judge.get() >= 0 && x === y });
    const runs = watch(() => {
      history.record(() => [a.set(b.get() + 1), judged.set(1)], { merge: 1 });
      history.record(() => a.set(8), { merge: 1 });
      history.undo();
      history.redo();
    });
    for (const place of [a, judged, judge]) place.set(5);
    history.clear();
    expect(runs).toHaveLength(1);
    b.set(1);
    expect(runs).toHaveLength(2);
  });
});

describe("undo and redo", () => {
  test("give undefined when there is no step", () => {
    const history = new UndoStack();
    expect([history.undo(), history.redo()]).toEqual([undefined, undefined]);
  });

  test("are one batch", () => {
    const { history, writeBoth, values } = setUp();
    const seen = watch(() => [...values(), history.canUndo].join());
    writeBoth(1);
    history.undo();
    history.redo();
    expect(seen).toEqual(["0,0,false", "1,1,true", "0,0,false", "1,1,true"]);
  });

  test("drop a step whose place someone else has changed, and go on to the one before", () => {
    const { a, b, history, write, writeBoth, values } = setUp();
    write(a, 1);
    writeBoth(2);
    b.set(3);
    expect([history.undo(), values()]).toEqual([{ restored: 0, skipped: 2 }, [2, 3]]);
    expect(history.canRedo).toBe(false);
    a.set(1);
    expect([history.undo(), values()]).toEqual([{ restored: 1, skipped: 0 }, [0, 3]]);
    a.set(4);
    expect([history.redo(), values()]).toEqual([{ restored: 0, skipped: 1 }, [4, 3]]);
    expect([history.canUndo, history.canRedo]).toEqual([false, false]);
  });

  test("with partial, restore the other places, which alone can be redone", () => {
    const { a, b, history, writeBoth, values } = setUp({ partial: true });
    writeBoth(1);
    b.set(5);
    expect([history.undo(), values()]).toEqual([{ restored: 1, skipped: 1 }, [0, 5]]);
    b.set(0);
    expect([history.redo(), values()]).toEqual([{ restored: 1, skipped: 0 }, [1, 0]]);
    a.set(6);
    expect([history.undo(), history.canRedo]).toEqual([{ restored: 0, skipped: 1 }, false]);
  });

  test("accept a value that the place's own equals finds the same, and restore the very value", () => {
    const [first, second] = [{ id: 1 }, { id: 2 }];
    const user = signal(first, { equals: sameId });
    const { history, write } = setUp();
    write(user, second);
    user.set({ id: 3 });
    user.set({ id: 2 });
    expect(history.undo().restored).toBe(1);
    expect(user.get()).toBe(first);
    history.redo();
    expect(user.get()).toBe(second);
  });

  test("work where equals is always false, and where it would refuse to go back", () => {
    const noisy = signal(1, { equals: () => false });
    const newest = signal(1, { equals: (older, newer) => newer <= older });
    const history = new UndoStack();
    const seen = watch(() => `${noisy.get()} ${newest.get()}`);
    history.record(() => [noisy.set(2), newest.set(2)]);
    history.undo();
    expect(seen).toEqual(["1 1", "2 2", "1 1"]);
  });

  test("change nothing, and keep the step, if equals throws", () => {
    let isBroken = false;
    const fragile = signal(0, { equals: (x, y) => (isBroken ? fail("equals") : x === y) });
    const { a, history } = setUp({ partial: true });
    history.record(() => [a.set(1), fragile.set(1)]);
    fragile.set(2);
    isBroken = true;
    expect(() => history.undo()).toThrow("equals");
    expect([a.get(), history.canUndo, history.canRedo]).toEqual([1, true, false]);
  });

  test.each(["undo", "redo"])("%s inside record is an error", (action) => {
    const { a, history } = setUp();
    expect(() => history.record(() => [a.set(1), history[action]()])).toThrow(
      `UndoStack: cannot ${action} inside record`,
    );
    expect([a.get(), history[action]()]).toEqual([0, undefined]);
  });
});

test("the four questions are reactive, and each wakes only for its own answer", () => {
  const { a, history, write } = setUp();
  const seen = ["canUndo", "canRedo", "undoLabel", "redoLabel"].map((name) =>
    watch(() => history[name]),
  );
  write(a, 1, { label: "one" });
  write(a, 2, { label: "two" });
  history.undo();
  history.undo();
  history.redo();
  history.clear();
  expect(seen).toEqual([
    [false, true, false, true, false],
    [false, true, false],
    [undefined, "one", "two", "one", undefined, "one", undefined],
    [undefined, "two", "one", "two", undefined],
  ]);
  expect(a.get()).toBe(1);
});

test("a failed transaction undoes record, undo, redo and clear, and wakes nobody", () => {
  const { a, b, history, write, values } = setUp({ limit: 2 });
  write(a, 1, { label: "one" });
  write(a, 2, { label: "two" });
  history.undo();
  const label = computed(() => history.undoLabel);
  const seen = watch(() => [values(), label.get(), history.canRedo]);
  abandon(() => [range(3, (index) => write(b, index + 1)), label.get()]);
  for (const action of ["undo", "redo", "clear"]) abandon(() => history[action]());
  expect(seen).toHaveLength(1);
  expect(history.toJSON()).toEqual({ undo: ["one"], redo: ["two"] });
  expect([history.redo().restored, a.get()]).toEqual([1, 2]);
});

test("each record inside a batch or a transaction is a step of its own", () => {
  const { a, b, history, write, values } = setUp();
  batch(() => transaction(() => [b.set(1), write(a, 1), write(a, 2)]));
  history.undo();
  expect(values()).toEqual([1, 1]);
  history.undo();
  expect(values()).toEqual([0, 1]);
});

describe("merge", () => {
  const typing = { merge: "title" };

  test("joins consecutive records with the same value, under the first label", () => {
    const { a, b, history, write, values } = setUp();
    write(a, 1, { merge: "title", label: "first" });
    write(a, 2, { merge: "title", label: "second" });
    write(b, 3, typing);
    expect(history.toJSON().undo).toEqual(["first"]);
    expect([history.undo(), values()]).toEqual([{ restored: 2, skipped: 0 }, [0, 0]]);
    expect([history.redo(), values()]).toEqual([{ restored: 2, skipped: 0 }, [2, 3]]);
  });

  test.each([
    [undefined, undefined, 2],
    ["title", "notes", 2],
    [{}, {}, 2],
    [null, null, 1],
    [0, 0, 1],
  ])("of %j and then %j gives %i steps", (first, second, steps) => {
    const { a, history, write } = setUp();
    write(a, 1, { merge: first });
    write(a, 2, { merge: second });
    expect(history.toJSON().undo).toHaveLength(steps);
  });

  test.each([
    ["an undo", ({ b, write, history }) => [write(b, 5), history.undo()], 2],
    ["a redo", ({ history }) => [history.undo(), history.redo()], 2],
    ["a change to a place that is written next", ({ a }) => a.set(5), 2],
    ["a change to another of its places", ({ b }) => b.set(5), 2],
    ["an unrelated write", () => signal(0).set(1), 1],
    ["a record that changes nothing", ({ history }) => history.record(() => {}), 1],
    ["an undo that is rolled back", ({ history }) => abandon(() => history.undo()), 1],
  ])("with %s in between", (_, between, steps) => {
    const parts = setUp();
    parts.writeBoth(1, typing);
    between(parts);
    parts.write(parts.a, 2, typing);
    expect(parts.history.toJSON().undo).toHaveLength(steps);
  });

  test("leaves no step for a run that cancels itself out, and spares the step before", () => {
    const { a, history, write } = setUp();
    write(a, 1, typing);
    history.undo();
    history.redo();
    for (const value of [2, 1]) write(a, value, typing);
    expect(history.toJSON().undo).toHaveLength(1);
    write(a, 3, typing);
    history.undo();
    expect(a.get()).toBe(1);
  });

  test("does not bring back a step that the record has cleared", () => {
    const { a, history, write } = setUp();
    write(a, 1, typing);
    history.record(() => [history.clear(), a.set(2)], typing);
    history.undo();
    expect([a.get(), history.canUndo]).toEqual([1, false]);
  });
});

test.each([
  [undefined, 50],
  [1, 149],
  [Number.POSITIVE_INFINITY, 0],
])("with a limit of %s, 150 steps can be undone as far as step %i", (limit, oldest) => {
  const { a, history, write } = setUp({ limit });
  range(150, (index) => write(a, index + 1));
  while (history.canUndo) history.undo();
  expect(a.get()).toBe(oldest);
});

describe("stacks are independent", () => {
  test("to one, what another does is someone else's change", () => {
    const { a, b, history, write } = setUp();
    const other = new UndoStack();
    write(a, 1);
    other.record(() => b.set(1));
    other.undo();
    expect([history.canUndo, history.canRedo]).toEqual([true, false]);
    other.record(() => a.set(2));
    expect(history.undo()).toEqual({ restored: 0, skipped: 1 });
  });

  test("one records the writes that another makes inside it, but not that one's history", () => {
    const { a, history } = setUp();
    const inner = new UndoStack();
    history.record(() => inner.record(() => a.set(1), { label: "inner" }));
    history.record(() => inner.undo());
    expect([history.undo(), a.get()]).toEqual([{ restored: 1, skipped: 0 }, 1]);
    expect([history.undo(), a.get()]).toEqual([{ restored: 1, skipped: 0 }, 0]);
    expect(inner.redoLabel).toBe("inner");
  });
});

test.each([
  ["the limit", ({ a, write }) => range(2, (index) => write(a, index + 1))],
  ["clear", ({ history }) => history.clear()],
  ["a new record after an undo", ({ a, history, write }) => [history.undo(), write(a, 1)]],
  ["someone else's change", ({ history }, place) => [place.set(1), history.undo()]],
])("a step that is dropped by %s is collected", async (_, drop) => {
  const parts = setUp({ limit: 2 });
  const place = signal({});
  const references = [new WeakRef(place.get())];
  parts.write(place, {});
  references.push(new WeakRef(place.get()));
  expect(await survivors(references)).toBe(2);
  drop(parts, place);
  place.set(0);
  expect(await survivors(references)).toBe(0);
  expect(parts.history).toBeInstanceOf(UndoStack);
});

test("a step holds no value that was overwritten within it, or within its run", async () => {
  const { a, history, write } = setUp();
  const references = [];
  const fresh = () => references[references.push(new WeakRef({})) - 1].deref();
  history.record(() => [a.set(fresh()), a.set(fresh())], { merge: 1 });
  write(a, 1, { merge: 1 });
  expect([await survivors(references), history.canUndo]).toEqual([0, true]);
});

test.each([
  [() => new UndoStack(5), TypeError, "UndoStack: options must be an object, got 5"],
  [() => new UndoStack({ limit: 0, name: "x" }), RangeError, 'UndoStack "x": limit must be a'],
  [() => new UndoStack({ limit: 1.5 }), RangeError, "a positive integer or Infinity, got 1.5"],
  [() => new UndoStack({ limit: "9" }), TypeError, 'got "9"'],
  [() => new UndoStack({ partial: 1 }), TypeError, "partial must be a boolean, got 1"],
  [() => new UndoStack().record(), TypeError, "run must be a function, got undefined"],
  [() => new UndoStack().record(vi.fn(), "Add"), TypeError, 'options must be an object, got "Add"'],
  [() => new UndoStack().record(vi.fn(), { label: 1 }), TypeError, "label must be a string, got 1"],
])("refuses bad arguments: %#", (call, kind, message) => {
  expect(call).toThrow(kind);
  expect(call).toThrow(message);
});

test("prints its labels, and works inside Vue's reactive()", () => {
  const count = signal(0);
  const { history } = reactive({ history: new UndoStack() });
  history.record(() => count.set(1), { label: "Add" });
  expect(inspect(history)).toBe("UndoStack { undo: [ 'Add' ], redo: [] }");
  expect(history.undo()).toEqual({ restored: 1, skipped: 0 });
});
