import { signal, UndoStack } from "@tendril/core";
import {
  accessor,
  assign,
  bind,
  field,
  lens,
  linked,
  model,
  property,
  resource,
} from "@tendril/property";
import { expect, test, vi } from "vitest";
import { watch } from "#testing/watch";

const ONE = { restored: 1, skipped: 0 };

test("undo restores a value, or the absence of one, and runs no rule", () => {
  const [validate, coerce] = [vi.fn(() => true), vi.fn((level) => level + 1)];
  const volume = property({ default: () => 5, validate, coerce });
  const history = new UndoStack();
  const seen = watch(() => `${volume.get()} ${volume.isSet}`);
  history.record(() => volume.set(7));
  history.record(() => volume.reset());
  for (const action of ["undo", "undo", "redo"]) expect(history[action]()).toEqual(ONE);
  expect(seen).toEqual(["5 false", "8 true", "5 false", "8 true", "5 false", "8 true"]);
  expect([validate.mock.calls.length, coerce.mock.calls.length]).toEqual([1, 1]);
});

test("undo unsets a property that can be set only once", () => {
  const id = property({ once: true });
  const history = new UndoStack();
  history.record(() => id.set(1));
  history.undo();
  id.set(2);
  expect([history.redo(), id.get()]).toEqual([{ restored: 0, skipped: 1 }, 2]);
});

test("a value and its time are one place", () => {
  let now = 0;
  const title = property({ initial: "a", clock: () => ++now });
  const [outer, history] = [new UndoStack(), new UndoStack()];
  const state = () => [title.get(), title.updatedAt];
  history.record(() => title.set("b"));
  history.record(() => [title.set("c"), title.set("b")]);
  expect([outer.record(() => history.undo()), state()]).toEqual([ONE, ["a", 1]]);
  expect([history.canUndo, outer.undo(), state()]).toEqual([false, ONE, ["b", 4]]);
  title.set("a");
  expect([history.redo(), state()]).toEqual([ONE, ["b", 2]]);
});

test("each field of a model is a place, whether or not anything has read it", () => {
  class Task extends model({ title: field(), done: field(), notes: field() }) {}
  const task = new Task({ title: "a", done: false });
  const history = new UndoStack({ partial: true });
  history.record(() => assign(task, { title: "b", done: true, notes: "new" }));
  task.title = "theirs";
  expect(history.undo()).toEqual({ restored: 2, skipped: 1 });
  expect(task.toJSON()).toEqual({ title: "theirs", done: false });
});

test("a model's first values are no step", () => {
  class Task extends model({ title: field({ clock: () => 1 }) }) {}
  const history = new UndoStack();
  history.record(() => new Task({ title: "a" }));
  expect(history.canUndo).toBe(false);
});

test("a write through a lens is a write to its source, and a binding follows an undo", () => {
  const user = signal({ age: 1 });
  const text = signal("");
  bind(lens(user, "age"), text, { to: String, from: Number });
  const history = new UndoStack();
  history.record(() => lens(user, "age").set(2));
  expect([text.get(), history.undo(), text.get()]).toEqual(["2", ONE, "1"]);
});

test("a linked value is a place when it is written, and none when it only follows", () => {
  const first = signal("a");
  const selected = linked(() => first.get());
  const history = new UndoStack();
  selected.set("mine");
  first.set("b");
  history.record(() => selected.get());
  expect(history.canUndo).toBe(false);

  selected.set("mine");
  first.set("c");
  history.record(() => selected.set("recorded"));
  expect([history.undo(), selected.get()]).toEqual([ONE, "c"]);
  expect([history.redo(), selected.get()]).toEqual([ONE, "recorded"]);
});

test("an outside backend and a reload are not recorded", () => {
  let stored = 0;
  const backend = accessor({ get: () => stored, set: (value) => (stored = value) });
  const load = vi.fn();
  const user = resource(() => 1, load);
  const history = new UndoStack();
  history.record(() => [backend.set(1), user.reload()]);
  expect([history.undo(), stored, load.mock.calls.length]).toEqual([undefined, 1, 2]);
});
