import assert from "node:assert/strict";
import { batch, effect, transaction } from "@tendril/core";
import { filter, HashTable, mapValues, optimistic, sortBy } from "@tendril/hashtable";
import fc from "fast-check";
import { expect, test } from "vitest";
import { abandon, fail } from "#testing/failure";
import { outcomeOf, slowServer } from "../support/server.js";
import { strategies } from "../support/strategies.js";

const IDS = [0, 1, 2, 3];
const [PICKY, REFUSED] = [new Error("picky"), new Error("refused")];

const changes = [
  (row = 0) => (row + 1) % 50,
  (row) => row && (row * 3) % 50,
  () => 7,
  () => undefined,
  (row = 0) => (row % 2 === 0 ? row + 3 : fail(PICKY)),
];

/** The rules, on plain data that is replaced and never changed, so that a rollback is an assignment. */
class Model {
  /** Of edits: `{ id, change }`, and for a save also `outcome`, and once sent `request`. */
  state = {
    rows: new Map([
      [0, 0],
      [1, 1],
    ]),
    edits: [],
  };

  row(id) {
    let row = this.state.rows.get(id);
    for (const edit of this.state.edits.filter((edit) => edit.id === id)) {
      try {
        row = edit.change(row);
      } catch {}
    }
    return row;
  }

  entries() {
    return IDS.map((id) => [id, this.row(id)]).filter(([, row]) => row !== undefined);
  }

  /** The ids that have had an edit and no confirmed row at once. Only they may be out of order. */
  strays = new Set();

  update(parts) {
    this.state = { ...this.state, ...parts };
    for (const { id } of this.state.edits) if (!this.state.rows.has(id)) this.strays.add(id);
  }

  setEdits(edits) {
    this.update({ edits });
  }

  remove(edit) {
    this.setEdits(this.state.edits.filter((other) => other !== edit));
  }

  confirm(id, row) {
    const rows = new Map(this.state.rows);
    if (row === undefined) rows.delete(id);
    else rows.set(id, row);
    this.update({ rows });
  }

  /** Sends the first save of each key, if that has not been done. */
  sendDue() {
    for (const id of IDS) {
      const save = this.state.edits.find((edit) => edit.id === id && edit.server);
      if (save === undefined || "base" in save) continue;
      try {
        save.base = this.state.rows.get(id);
        save.sent = [save.change(save.base)];
      } catch (error) {
        save.expected = { error };
        this.remove(save);
        this.sendDue();
      }
    }
  }
}

/** A real view beside the model. Each operation is done to both. */
class Pair {
  model = new Model();
  proposals = [];
  saves = [];

  constructor({ keys, spell }) {
    this.spell = spell;
    const rows = [...this.model.state.rows].map(([id, row]) => [spell(id, 0), row]);
    this.confirmed = new HashTable(rows, { keys });
    this.ids = new HashTable(
      IDS.map((id) => [spell(id, 0), id]),
      { keys },
    );
    this.shown = optimistic(this.confirmed);
    this.odd = sortBy(
      filter(this.shown, (row) => row % 2 === 1),
      (row) => row,
    );
    this.doubled = mapValues(this.shown, (row) => row * 2);
    this.copy = new HashTable(this.shown, { keys });
    this.shown.onChange((list) => this.copy.apply(list));
    this.seen = {};
    const questions = {
      all: () => this.entries(this.shown).sort(),
      any: () => this.shown.isPending(),
    };
    for (const id of IDS) questions[id] = () => this.shown.get(spell(id, 1));
    for (const [name, ask] of Object.entries(questions)) {
      effect(() => {
        this.seen[name] = [...(this.seen[name] ?? []), ask()];
      });
    }
  }

  entries(table) {
    return [...table].map(([key, row]) => [this.ids.get(key), row]);
  }

  /** Whether the model takes the edit. */
  admit(edit) {
    try {
      edit.change(this.model.row(edit.id));
    } catch {
      return false;
    }
    this.model.setEdits([...this.model.state.edits, edit]);
    return true;
  }

  propose({ id, choice }) {
    const edit = { id, change: changes[choice % changes.length] };
    const propose = () => this.shown.propose(this.spell(id, choice % 2), edit.change);
    if (this.admit(edit)) this.proposals.push({ edit, stop: propose() });
    else expect(propose).toThrow(PICKY);
  }

  withdraw({ choice }) {
    const proposal = this.proposals[choice % this.proposals.length];
    this.model.remove(proposal?.edit);
    proposal?.stop();
  }

  save({ id, choice }) {
    const change = changes[choice % changes.length];
    const save = { id, change, server: slowServer(), sent: [], expected: {} };
    if (!this.admit(save)) save.expected = { error: PICKY };
    save.outcome = outcomeOf(this.shown.save(this.spell(id, 1), change, save.server.send));
    this.saves.push(save);
  }

  feed({ id, choice }) {
    const row = choice % 4 === 0 ? undefined : choice % 5;
    this.model.confirm(id, row);
    if (row === undefined) this.confirmed.delete(this.spell(id, 0));
    else this.confirmed.set(this.spell(id, choice % 2), row);
  }

  /** Other keys come and go, until the confirmed table has to close up its holes. */
  churn({ choice }) {
    const { confirmed, shown } = this;
    batch(() => {
      for (let round = 0; round < 40; round++) {
        const key = this.spell(5 + (round % 3), 0);
        const stop = choice % 2 === 0 ? shown.propose(key, () => 1) : undefined;
        if (choice % 4 > 0) confirmed.set(key, 3);
        const isAdded = stop !== undefined || choice % 4 > 0;
        if (choice % 3 > 0) assert.equal((choice % 3 > 1 ? this.odd : shown).has(key), isAdded);
        stop?.();
        confirmed.delete(key);
        if (choice % 5 > 1) assert.equal(shown.has(key), false);
      }
    });
  }

  read() {
    const entries = this.model.entries();
    const isRegular = (id) => !this.model.strays.has(id) && this.model.row(id) !== undefined;
    const inOrder = (rows) => rows.map(([id]) => id).filter(isRegular);
    const odd = entries.map(([, row]) => row).filter((row) => row % 2 === 1);
    expect({
      entries: this.entries(this.shown).sort(),
      order: inOrder(this.entries(this.shown)),
      doubled: this.entries(this.doubled).sort(),
      size: this.shown.size,
      odd: [...this.odd.values()],
      confirmed: this.entries(this.confirmed),
      pending: IDS.filter((id) => this.shown.isPending(this.spell(id, 0))),
    }).toEqual({
      entries,
      order: inOrder([...this.model.state.rows]),
      doubled: entries.map(([id, row]) => [id, row * 2]),
      size: entries.length,
      odd: odd.sort((a, b) => a - b),
      confirmed: [...this.model.state.rows],
      pending: IDS.filter((id) => this.model.state.edits.some((edit) => edit.id === id)),
    });
  }

  batch({ body }) {
    batch(() => this.performAll(body));
  }

  transaction({ body }) {
    transaction(() => this.performAll(body));
  }

  abandon({ body }) {
    const [{ state }, older] = [this.model, this.saves.length];
    abandon(() => this.performAll(body));
    this.model.state = state;
    for (const { expected } of this.saves.slice(older))
      expected.error ??= expect.objectContaining({ name: "AbortError" });
  }

  performAll(steps) {
    for (const step of steps) this[step.op](step);
  }

  get inFlight() {
    return this.model.state.edits.filter((edit) => edit.sent?.length > 0);
  }

  /** The server answers one request: with a row, with nothing, or with a refusal. */
  settle({ id, choice }) {
    const save = this.inFlight[id % this.inFlight.length];
    if (save === undefined) return;
    const [request] = save.server.requests;
    this.model.remove(save);
    if (choice % 3 === 0) {
      save.expected = { error: REFUSED };
      return request.refuse(REFUSED);
    }
    const answer = choice % 3 === 1 ? choice : undefined;
    if (answer !== undefined || !save.wasFed) this.model.confirm(save.id, answer ?? save.sent[0]);
    save.expected = { value: this.model.state.rows.get(save.id) };
    return request.accept(answer);
  }

  async step(step) {
    for (const answers of Object.values(this.seen)) answers.splice(0, answers.length - 1);
    await this[step.op](step);
    // A save whose change throws at its turn is rejected a few microtasks later.
    await new Promise(setImmediate);
    for (const save of this.inFlight)
      save.wasFed ||= this.model.state.rows.get(save.id) !== save.base;
    const edits = this.model.state.edits.length;
    this.model.sendDue();
    this.audit(edits === this.model.state.edits.length);
  }

  audit(isOneBatch) {
    this.read();
    const { model, seen } = this;
    expect(this.entries(this.copy).sort()).toEqual(model.entries().sort());
    expect([seen.all.at(-1), seen.any.at(-1)]).toEqual([
      model.entries(),
      model.state.edits.length > 0,
    ]);
    for (const id of IDS) {
      const [before] = seen[id];
      const now = model.row(id);
      // No flicker: a reader sees the old row and the new one, and nothing between.
      if (isOneBatch) expect(seen[id]).toEqual(before === now ? [now] : [before, now]);
      else expect(seen[id].at(-1)).toBe(now);
    }
    expect(this.saves.map(({ server, outcome }) => [server.sent(), outcome])).toStrictEqual(
      this.saves.map(({ sent, expected }) => [sent, expected]),
    );
  }
}

const stepOf = (ops, body = fc.constant([])) =>
  fc.record({
    op: fc.constantFrom(...ops),
    id: fc.constantFrom(...IDS),
    choice: fc.noBias(fc.nat(59)),
    body,
  });

function programs(leaves) {
  const blocks = (inner) =>
    stepOf(["batch", "transaction", "abandon", "abandon"], fc.array(inner, { maxLength: 5 }));
  const leaf = stepOf([...leaves, "read"]);
  const steps = [leaf, leaf, stepOf(["settle"]), blocks(fc.oneof(leaf, leaf, leaf, blocks(leaf)))];
  return fc.array(fc.oneof(...steps), { maxLength: 30, size: "max" });
}

test.each([
  ["without a feed", ["propose", "withdraw", "save", "save", "churn"]],
  ["with a feed", ["propose", "withdraw", "save", "save", "feed", "feed", "churn"]],
])("agrees with a plain model, %s", async (_, leaves) => {
  const agrees = async (strategy, steps) => {
    const pair = new Pair(strategy);
    for (const step of steps) await pair.step(step);
  };
  const numRuns = Number(process.env.RUNS ?? 50);
  await fc.assert(fc.asyncProperty(fc.constantFrom(...strategies), programs(leaves), agrees), {
    numRuns,
  });
});

test.each([false, true])(
  "four saves settle in every order and every way (feed: %s)",
  async (isFed) => {
    // Two keys with two saves each can settle in six orders, and each save in three ways.
    const orders = ["0011", "0101", "0110", "1001", "1010", "1100"];
    for (const order of orders) {
      for (let ways = 0; ways < 3 ** 4; ways++) {
        const pair = new Pair(strategies[0]);
        const body = [0, 1, 0, 1].map((id, index) => ({ op: "save", id, choice: index >> 1 }));
        await pair.step({ op: "batch", body });
        for (const [turn, id] of [...order].map(Number).entries()) {
          if (isFed && turn % 2 === 0) await pair.step({ op: "feed", id, choice: turn + 1 });
          const index = pair.inFlight.findIndex((save) => save.id === id);
          await pair.step({ op: "settle", id: index, choice: Math.floor(ways / 3 ** turn) % 3 });
        }
        expect(pair.shown.isPending()).toBe(false);
      }
    }
  },
);
