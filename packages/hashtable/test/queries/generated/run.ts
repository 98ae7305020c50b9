import { batch, effect, scope, signal, transaction } from "@tendril/core";
import { byValue, HashSet, HashTable } from "@tendril/hashtable";
import { abandon } from "#testing/failure";
import { range } from "#testing/range";
import { BAD_VALUE, layers, POISON } from "./layers.js";

// Each view is checked against what its sources show, and the tables against plain Maps. So order is
// checked even above a view that promises none, and a view that has stopped is just another source.

const byKey = (rows) => (rows === POISON ? rows : rows.toSorted(([a], [b]) => a - b));
const valueFor = (key, salt) => (key * 37 + (key >> 3) * salt + salt) % 100;

function attempt(read) {
  try {
    return read();
  } catch (error) {
    if (error !== POISON) throw error;
    return POISON;
  }
}

const entriesOf = (node) => attempt(() => [...node.real]);

/** Quicker than `expect`, and it shows only the place where long lists part. */
function check(what, actual, expected) {
  const [real, plain] = [actual, expected].map((part) =>
    part === POISON ? "poison" : `${JSON.stringify(part)}`,
  );
  if (real === plain) return;
  let at = 0;
  while (real[at] === plain[at]) at++;
  const near = (text) => text.slice(Math.max(0, at - 60), at + 60);
  throw new Error(
    `${what}, at character ${at}:\n  is        ${near(real)}\n  should be ${near(plain)}`,
  );
}

/** Some questions with short answers, asked of a view or of its entries. */
function answersOf({ real, layer }) {
  const answers = [real.size, real.get(2), real.has(5)];
  return layer.isSorted ? [...answers, real.at(1), real.at(-1), real.indexOf(3)] : answers;
}

function answersIn(rows, { layer }) {
  const place = (key) => rows.findIndex((row) => row[0] === key);
  const answers = [rows.length, rows[place(2)]?.[1], place(5) >= 0];
  return layer.isSorted ? [...answers, rows[1]?.[1], rows.at(-1)?.[1], place(3)] : answers;
}

class Run {
  dials = { step: signal(2), low: signal(2), high: signal(8), turn: signal(0), page: signal(0) };
  chosen = new HashSet();
  /** The two tables, and then the views. */
  nodes = [];
  /** What the tables should hold. */
  models = [new Map(), new Map()];
  /** For each open transaction, the views that were stopped in it. */
  transactions = [];
  stops = [];
  errors = [];
  freshKey = 10_000;
  depth = 0;

  constructor({ rows, hasStrategy }) {
    const keys = hasStrategy ? byValue : undefined;
    for (const name of ["table", "other"])
      this.nodes.push({ name, real: new HashTable(null, { keys }) });
    this.fill({ table: 0, key: 0, count: rows, salt: 1 });
    this.fill({ table: 1, key: 0, count: rows >> 1, salt: 2 });
    this.choose({ key: 0, count: rows, salt: 0 });
  }

  set({ table, key, value }) {
    this.models[table].set(key, value);
    this.nodes[table].real.set(key, value);
  }

  delete({ table, key }) {
    this.models[table].delete(key);
    this.nodes[table].real.delete(key);
  }

  clear({ table }) {
    this.models[table].clear();
    this.nodes[table].real.clear();
  }

  poison({ key }) {
    this.set({ table: 0, key, value: BAD_VALUE });
  }

  mend() {
    const bad = [...this.models[0]].filter(([, value]) => value === BAD_VALUE);
    batch(() => bad.map(([key]) => this.set({ table: 0, key, value: 1 })));
  }

  fill({ table, key: start, count, salt }) {
    const keys = range(count, (index) => (start >> 1) + index);
    batch(() => keys.map((key) => this.set({ table, key, value: valueFor(key, salt) })));
  }

  shrink({ table, keepOneIn }) {
    const doomed = [...this.models[table].keys()].filter((_key, index) => index % keepOneIn !== 1);
    batch(() => doomed.map((key) => this.delete({ table, key })));
  }

  /** The oldest rows give way to rows with keys that were never seen. */
  churn({ count, salt, isBatched }) {
    const replace = () => {
      for (const key of [...this.models[0].keys()].slice(0, isBatched ? count : count % 20)) {
        this.delete({ table: 0, key });
        this.set({ table: 0, key: ++this.freshKey, value: valueFor(this.freshKey, salt) });
      }
    };
    if (isBatched) batch(replace);
    else replace();
  }

  choose({ key: start, count, salt }) {
    const keys = range(count, (index) => (start >> 1) + index);
    batch(() => keys.map((key) => this.chosen[(key + salt) % 3 === 0 ? "delete" : "add"](key)));
  }

  dial({ name, to }) {
    this.dials[name].set(to);
  }

  view({ layer: name, back, second: choice, watch }) {
    const { nodes, dials, chosen } = this;
    const layer = layers[name];
    const stack = [nodes[0], ...nodes.slice(2)];
    if (layer.needsSortKey && !stack.at(-1 - back)?.sortKey) {
      const sorts = Object.keys(layers).filter((other) => layers[other].sortKey);
      this.view({ layer: sorts[choice % sorts.length], back, second: choice, watch: "nothing" });
      return this.view({ layer: name, back: 0, second: choice, watch });
    }
    const source = stack.at(-1 - back) ?? nodes[0];
    const second = layer.usesSecond ? nodes[choice % nodes.length] : undefined;
    const sortKey = layer.needsSortKey ? source.sortKey : layer.sortKey;
    const node = { name: `${name} ${nodes.length}`, layer, source, second, sortKey };
    node.stop = scope(() => {
      node.real = layer.live(source.real, { dials, chosen, second: second?.real });
    });
    nodes.push(node);
    const onError = (error) => error === POISON || this.errors.push(error);
    if (watch !== "nothing") this.stops.push(scope(() => this.watch(node, watch), { onError }));
  }

  watch(node, what) {
    let [answers, entries] = [];
    effect(() => {
      answers = attempt(() => answersOf(node));
    });
    if (what === "everything") {
      effect(() => {
        entries = entriesOf(node);
      });
    }
    const replica = entriesOf(node) === POISON ? undefined : new Map(node.real);
    const follow = (changes) => {
      for (const { type, key, value, previous } of changes) {
        check(`the previous value of ${key} in ${node.name}`, previous, replica.get(key));
        if (value === previous) throw new Error(`${node.name} reported no change to ${key}`);
        if (type === "delete") replica.delete(key);
        else replica.set(key, value);
      }
    };
    if (replica) node.real.onChange(follow);
    node.audit = (rows) => {
      if (entries) check(`what a reader of ${node.name} saw`, entries, rows);
      check(
        `the answers that ${node.name} gave`,
        answers,
        rows === POISON ? rows : answersIn(rows, node),
      );
      if (replica && rows !== POISON)
        check(`the replica of ${node.name}`, byKey([...replica]), byKey(rows));
    };
  }

  stop({ node: choice }) {
    const node = this.nodes[choice % this.nodes.length];
    if (node.stop === undefined || node.frozen) return;
    node.stop();
    this.verify(node);
    node.lastStep = this.stepOfKeys(node);
    node.frozen = entriesOf(node);
    for (const stopped of this.transactions) stopped.push(node);
  }

  read({ node }) {
    this.verify(this.nodes[node % this.nodes.length]);
  }

  /** Writes in the middle of a loop, which must still visit every row, and no row that has left. */
  loop({ node: choice, after, write }) {
    const node = this.nodes[choice % this.nodes.length];
    const before = entriesOf(node);
    if (before === POISON || before.length <= after) return;
    const iterator = node.real.entries();
    const visited = new Set(range(after, () => iterator.next().value[0]));
    batch(() => this.play(write));
    const now = entriesOf(node);
    if (now === POISON) return;
    const rest = [...iterator];
    if (node.layer?.isSorted) return check(`a loop over ${node.name}`, rest, before.slice(after));
    const isNew = ([key]) => !visited.has(key);
    check(`a loop over ${node.name}`, byKey(rest.filter(isNew)), byKey(now.filter(isNew)));
  }

  batch({ body }) {
    batch(() => this.playAll(body));
  }

  commit({ body }) {
    transaction(() => this.playAll(body));
  }

  abort({ body }) {
    const models = this.models.map((model) => new Map(model));
    const before = this.depth === 0 ? this.nodes.map(entriesOf) : [];
    this.transactions.push([]);
    abandon(() => this.playAll(body));
    this.models = models;
    for (const node of this.transactions.pop())
      Object.assign(node, { frozen: entriesOf(node), lastStep: undefined });
    before.forEach((rows, index) => {
      check(`${this.nodes[index].name} after a rollback`, entriesOf(this.nodes[index]), rows);
    });
  }

  play(step) {
    this[step.op](step);
  }

  playAll(steps) {
    this.depth++;
    for (const step of steps) this.play(step);
    this.depth--;
  }

  /** Reads the view before its sources, so that it has to bring them up to date itself. */
  verify(node) {
    const shown = entriesOf(node);
    const { layer, name, frozen } = node;
    if (layer === undefined) check(name, shown, [...this.models[this.nodes.indexOf(node)]]);
    else if (frozen) check(`${name}, which has stopped`, shown, frozen);
    else {
      const expected = attempt(() => this.recompute(node, shown === POISON ? [] : shown));
      if (layer.isOrdered) check(name, shown, expected);
      else check(name, byKey(shown), byKey(expected));
    }
    if (layer && shown !== POISON)
      check(`the answers of ${name}`, answersOf(node), answersIn(shown, node));
    return shown;
  }

  /** The dial that a view's sort keys were made with. For one stopped in a failed transaction, unknown. */
  stepOfKeys(node) {
    if (node.frozen) return node.lastStep;
    return node.layer.needsSortKey ? this.stepOfKeys(node.source) : this.dials.step.get();
  }

  recompute({ layer, source, second, sortKey }, shown) {
    const dials = Object.fromEntries(
      Object.entries(this.dials).map(([name, dial]) => [name, dial.get()]),
    );
    if (layer.needsSortKey) dials.step = this.stepOfKeys(source);
    if (dials.step === undefined && sortKey.length > 1) {
      const keys = new Set(shown.map(([key]) => key));
      return [...source.real].filter(([key]) => keys.has(key));
    }
    const chosen = new Set(this.chosen);
    const rows = [...source.real];
    // Only a union reads its second table, and meets its error, with no row to ask.
    const isAsked = rows.length > 0 || layer === layers.union;
    return layer.plain(rows, {
      dials,
      chosen,
      second: new Map(isAsked ? second?.real : []),
      sortKey,
      shown,
    });
  }

  audit() {
    if (this.errors.length > 0) throw this.errors[0];
    for (const node of this.nodes.toReversed()) {
      const rows = this.verify(node);
      node.audit?.(rows);
    }
  }
}

/** Runs a program, and throws at the first view that differs from recomputation. */
export function runProgram(program) {
  const run = new Run(program);
  for (const view of program.views) run.view(view);
  run.audit();
  for (const step of program.steps) {
    run.play(step);
    run.audit();
  }
  for (const stop of run.stops) stop();
  for (const node of run.nodes) node.stop?.();
}
