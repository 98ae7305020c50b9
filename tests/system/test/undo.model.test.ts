import { effect, signal, transaction, UndoStack } from "@tendril/core";
import { filter, HashSet, HashTable, ignoreCase, sortBy } from "@tendril/hashtable";
import { field, model, property } from "@tendril/property";
import fc from "fast-check";
import { expect, test } from "vitest";
import { abandon, fail } from "#testing/failure";

// The model keeps a whole copy of the data for every step, which is what the real thing must not do.
// Its data is a Map from a place's name to a number. A place with no value has no entry.

const GIVE_UP = new Error("the program gives up");
const KEYS = ["a", "b", "c"];

class Note extends model({ size: field({ validate: (size) => size < 3 }) }) {}

/** The real structures. Each place has a `read` and a `write`, where `undefined` means no value. */
function makePlaces() {
  const count = signal(undefined);
  const box = signal({}, { equals: (a, b) => a.value === b.value });
  const timed = property({ clock: () => performance.now() });
  const note = new Note();
  const tables = { plain: new HashTable(), caseless: new HashTable(null, { keys: ignoreCase }) };
  const set = new HashSet();
  const places = {
    signal: { read: () => count.get(), write: (value) => count.set(value) },
    box: { read: () => box.get().value, write: (value) => box.set({ value }) },
    property: {
      read: () => timed.getOr(() => undefined),
      write: (value) => (value === undefined ? timed.reset() : timed.set(value)),
    },
    field: {
      accepts: (value) => value ?? 0,
      read: () => note.toJSON().size,
      write: (value) => Object.assign(note, { size: value }),
    },
  };
  for (const key of KEYS) {
    for (const [name, table] of Object.entries(tables)) {
      const spelling = name === "caseless" ? key.toUpperCase() : key;
      places[`${name} ${key}`] = {
        read: () => table.get(key),
        write: (value) => (value === undefined ? table.delete(spelling) : table.set(key, value)),
      };
    }
    places[`set ${key}`] = {
      accepts: (value) => (value === undefined ? undefined : 1),
      read: () => (set.has(key) ? 1 : undefined),
      write: (value) => (value === undefined ? set.delete(key) : set.add(key)),
    };
  }
  return { places, tables };
}

function withValue(data, name, value) {
  const copy = new Map(data);
  if (value === undefined) copy.delete(name);
  else copy.set(name, value);
  return copy;
}

class Pair {
  /** It is replaced and never changed, so that a rollback is an assignment. */
  state = { data: new Map(), done: [], undone: [], merge: undefined, written: [] };
  depth = 0;

  constructor(options) {
    Object.assign(this, makePlaces(), { options, history: new UndoStack(options) });
    this.names = Object.keys(this.places);
    this.view = sortBy(filter(this.tables.plain, Boolean), (_, key) => key);
    this.seen = [];
    effect(() => void this.seen.push(this.real()));
  }

  update(parts) {
    this.state = { ...this.state, ...parts };
  }

  real() {
    const { canUndo, canRedo, undoLabel, redoLabel } = this.history;
    return {
      values: this.names.map((name) => this.places[name].read()),
      order: Object.values(this.tables).map((table) => [...table.keys()]),
      view: [...this.view.keys()],
      history: [canUndo, canRedo, undoLabel, redoLabel],
    };
  }

  expected() {
    const { data, done, undone } = this.state;
    const keysOf = (table) =>
      [...data.keys()].filter((name) => name.startsWith(table)).map((name) => name.at(-1));
    return {
      values: this.names.map((name) => data.get(name)),
      order: Object.keys(this.tables).map(keysOf),
      view: KEYS.filter((key) => data.get(`plain ${key}`)),
      history: [done.length > 0, undone.length > 0, done.at(-1)?.label, undone.at(-1)?.label],
    };
  }

  read() {
    expect(this.real()).toEqual(this.expected());
  }

  write({ place, value: wanted }) {
    const name = this.names[place % this.names.length];
    const { accepts = (value) => value, write } = this.places[name];
    const value = accepts(wanted);
    const { data, written } = this.state;
    if (data.get(name) !== value)
      this.update({ data: withValue(data, name, value), written: [...written, name] });
    write(value);
  }

  clearTable() {
    for (const name of this.state.data.keys()) {
      if (!name.startsWith("plain")) continue;
      const { data, written } = this.state;
      this.update({ data: withValue(data, name, undefined), written: [...written, name] });
    }
    this.tables.plain.clear();
  }

  record({ body, merge, label }, last = () => {}) {
    const start = this.state;
    const run = () => {
      this.depth++;
      try {
        this.performAll(body);
        last();
      } finally {
        this.depth--;
      }
    };
    this.history.record(run, { merge, label });
    if (this.depth === 0) this.keepStep(start, merge, label);
  }

  keepStep(start, merge, label) {
    const { data, done, written } = this.state;
    const top = done.at(-1);
    const joins =
      merge !== undefined &&
      merge === this.state.merge &&
      top.names.every((name) => start.data.get(name) === top.after.get(name));
    let before = start.data;
    const earlier = joins ? top.names : [];
    for (const name of earlier) before = withValue(before, name, top.before.get(name));
    const names = [...new Set([...earlier, ...written.slice(start.written.length)])].filter(
      (name) => before.get(name) !== data.get(name),
    );
    const kept = joins ? done.slice(0, -1) : done;
    const step = { names, before, after: data, label: (joins ? top.label : undefined) ?? label };
    if (names.length > 0)
      this.update({ done: [...kept, step].slice(-this.options.limit), undone: [], merge });
    else if (joins) this.update({ done: kept, merge: undefined });
  }

  failedRecord(step) {
    const { state } = this;
    let error;
    try {
      this.record(step, () => fail(GIVE_UP));
    } catch (thrown) {
      error = thrown;
    }
    if (error !== GIVE_UP) throw error;
    this.state = state;
  }

  move(action, from, to) {
    if (this.depth > 0) return expect(() => this.history[action]()).toThrow("inside record");
    const step = this.state[from].at(-1);
    if (step === undefined) return expect(this.history[action]()).toBe(undefined);
    let { data } = this.state;
    let names = step.names.filter((name) => data.get(name) === step.after.get(name));
    if (!this.options.partial && names.length < step.names.length) names = [];
    for (const name of names) data = withValue(data, name, step.before.get(name));
    const reverse = { names, before: step.after, after: step.before, label: step.label };
    this.update({ data, merge: undefined, [from]: this.state[from].slice(0, -1) });
    if (names.length > 0) this.update({ [to]: [...this.state[to], reverse] });
    const skipped = step.names.length - names.length;
    expect(this.history[action]()).toEqual({ restored: names.length, skipped });
  }

  undo() {
    this.move("undo", "done", "undone");
  }

  redo() {
    this.move("redo", "undone", "done");
  }

  clear() {
    this.update({ done: [], undone: [], merge: undefined });
    this.history.clear();
  }

  transaction({ body }) {
    transaction(() => this.performAll(body));
  }

  abandon({ body }) {
    const { state } = this;
    abandon(() => this.performAll(body));
    this.state = state;
  }

  performAll(steps) {
    for (const step of steps) this[step.op](step);
  }
}

function stepsOf(weights, body = fc.constant([])) {
  const step = (op) =>
    fc.record({
      op: fc.constant(op),
      place: fc.noBias(fc.nat(12)),
      value: fc.constantFrom(undefined, 0, 1, 2),
      merge: fc.constantFrom(undefined, "x", "x", "y"),
      label: fc.constantFrom(undefined, "p", "q"),
      body,
    });
  return Object.entries(weights).map(([op, weight]) => ({ weight, arbitrary: step(op) }));
}

const listOf = (choices, maxLength) => fc.array(fc.oneof(...choices), { maxLength, size: "max" });
const writes = stepsOf({ write: 30, clearTable: 2, read: 3, undo: 3, redo: 2, clear: 1 });
const blocks = (record, body) =>
  stepsOf({ record, failedRecord: 2, transaction: 2, abandon: 3 }, body);
const bodies = listOf([...writes, ...blocks(6, listOf(writes, 3))], 5);
const programs = listOf([...stepsOf({ write: 8, undo: 14, redo: 9 }), ...blocks(24, bodies)], 40);
const options = fc.record({ limit: fc.constantFrom(2, 100), partial: fc.boolean() });

test("an UndoStack agrees with a history of whole copies", () => {
  const agrees = (chosen, steps) => {
    const pair = new Pair(chosen);
    for (const step of steps) {
      pair.seen.splice(0, pair.seen.length - 1);
      pair.performAll([step]);
      pair.read();
      expect(pair.seen.at(-1)).toEqual(pair.expected());
      const isUndone = step.op === "abandon" || step.op === "failedRecord";
      expect(pair.seen.length).toBeLessThanOrEqual(isUndone ? 1 : 2);
    }
  };
  fc.assert(fc.property(options, programs, agrees), { numRuns: 200 });
});
