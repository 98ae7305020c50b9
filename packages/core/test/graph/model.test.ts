import { batch, computed, detached, effect, scope, signal, transaction } from "@tendril/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Cell } from "../support/cell.js";

// Values are 0 to 3, so that writes often change nothing, set a value back, or hit the one that throws.
const VALUES = 4;
const FAILED = "failed";
const ABANDONED = new Error("abandoned");

let failures = 0;
class Failure {
  number = ++failures;
}

const index = fc.nat(30);
const value = fc.nat(VALUES - 1);
const formula = fc.record({
  condition: index,
  even: fc.array(index, { maxLength: 3 }),
  odd: index,
});
const derived = fc.record({
  formula,
  isBoxed: fc.boolean(),
  catches: fc.boolean(),
  throwsAt: fc.nat(2 * VALUES),
});

const { step } = fc.letrec((tie) => {
  const group = (type) => fc.record({ type: fc.constant(type), steps: tie("steps") });
  return {
    steps: fc.array(tie("step"), { maxLength: 6 }),
    step: fc.oneof(
      { maxDepth: 3 },
      { weight: 6, arbitrary: fc.record({ type: fc.constant("set"), index, value }) },
      { weight: 3, arbitrary: fc.record({ type: fc.constant("read"), index }) },
      { weight: 2, arbitrary: fc.record({ type: fc.constant("watch"), formula }) },
      { weight: 1, arbitrary: fc.record({ type: fc.constant("stop"), index }) },
      group("batch"),
      group("commit"),
      group("fail"),
    ),
  };
});

const program = fc.record({
  inputs: fc.array(fc.constantFrom("plain", "boxed", "probe"), { minLength: 1, maxLength: 4 }),
  computeds: fc.array(derived, { maxLength: 10, size: "max" }),
  watchers: fc.array(fc.record({ formula, child: fc.option(formula) }), { maxLength: 4 }),
  steps: fc.array(step, { maxLength: 25, size: "max" }),
});

/** The values of the nodes that a formula reads. The first decides which the others are. */
function evaluate({ condition, even, odd }, count, read) {
  const first = read(condition % count);
  return [first, ...(first % 2 === 0 ? even : [odd]).map((node) => read(node % count))];
}

function derive({ formula, catches, throwsAt }, count, read) {
  const values = evaluate(formula, count, catches ? (node) => outcome(read, node) : read);
  const result = values.reduce((sum, next) => sum + (next === FAILED ? 1 : next), 0) % VALUES;
  if (result === throwsAt) throw new Failure();
  return result;
}

function outcome(read, node) {
  try {
    return read(node);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return FAILED;
  }
}

/** A graph, run beside plain recomputation from an array of values. */
class Trial {
  #values;
  #specs;
  #nodes;
  #watchers = [];
  /** For each computed: what its last run read, or nothing if it is free to run again. */
  #lastReads = new Map();
  #ranInTransaction;
  #faults = [];

  constructor({ inputs, computeds }) {
    this.#values = inputs.map(() => 0);
    this.#specs = [...inputs, ...computeds];
    this.#nodes = this.#specs.map((spec, place) => this.#build(spec, place));
  }

  #build(spec, place) {
    // A boxed value is a new array each time, so only its equals can find it unchanged.
    const boxed = { equals: (a, b) => a[0] === b[0] };
    if (spec === "plain") return signal(0);
    if (spec === "boxed") return signal([0], boxed);
    if (spec === "probe") return new Cell(0);
    if (!spec.isBoxed) return computed(() => this.#compute(spec, place));
    return computed(() => [this.#compute(spec, place)], boxed);
  }

  #compute(spec, place) {
    const reads = [];
    try {
      return derive(spec, place, (node) => {
        reads.push(this.#identify(node));
        return this.#actual(node);
      });
    } finally {
      if (this.#lastReads.get(place) === reads.join()) this.#faults.push(`${place} ran needlessly`);
      this.#lastReads.set(place, reads.join());
      this.#ranInTransaction?.add(place);
    }
  }

  #modelled = (node) =>
    node < this.#values.length
      ? this.#values[node]
      : derive(this.#specs[node], node, this.#modelled);

  #actual = (node) => [this.#nodes[node].get()].flat()[0];

  /** A node's value or the number of its error, since each new error is a change. */
  #identify(node) {
    try {
      return this.#actual(node);
    } catch (error) {
      return `error ${error.number}`;
    }
  }

  #look(formula, read) {
    return evaluate(formula, this.#nodes.length, (node) => outcome(read, node)).join();
  }

  #encounter(formula) {
    return evaluate(formula, this.#nodes.length, (node) => this.#identify(node)).join();
  }

  /** Starts an effect. If it has a `child`, each of its runs starts another, which it owns. */
  watch({ formula, child }) {
    const watcher = { formula, runs: [], isLive: true };
    this.#watchers.push(watcher);
    watcher.stop = scope(() => {
      effect(() => {
        // The child comes first, so that writes tend to wake it before its owner.
        if (child) this.watch({ formula: child });
        watcher.runs.push(this.#look(formula, this.#actual));
        watcher.met = this.#encounter(formula);
      });
      effect(() => () => (watcher.isLive = false));
    });
    watcher.seen = watcher.met;
    expect(watcher.runs.splice(0)).toEqual([this.#look(formula, this.#modelled)]);
  }

  perform(step) {
    const performAll = () => step.steps.forEach(this.perform, this);
    switch (step.type) {
      case "set": {
        const node = step.index % this.#values.length;
        this.#values[node] = step.value;
        return this.#nodes[node].set(this.#specs[node] === "boxed" ? [step.value] : step.value);
      }
      case "read": {
        const node = step.index % this.#nodes.length;
        return expect(outcome(this.#actual, node)).toBe(outcome(this.#modelled, node));
      }
      case "watch":
        return detached(() => this.watch(step));
      case "stop":
        return this.#watchers[step.index % this.#watchers.length]?.stop();
      case "batch":
        return batch(() => this.#withoutWaking(performAll));
      default:
        return this.#transact(performAll, step.type === "fail");
    }
  }

  #withoutWaking(body) {
    body();
    expect(this.#watchers.flatMap(({ runs }) => runs)).toEqual([]);
  }

  #transact(body, fails) {
    const [values, outer, ran] = [[...this.#values], this.#ranInTransaction, new Set()];
    const firstMadeInside = this.#watchers.length;
    const run = () => {
      this.#ranInTransaction = ran;
      this.#withoutWaking(body);
      this.#ranInTransaction = outer;
      for (const place of ran) outer?.add(place);
      if (!fails) return;
      this.#values = values;
      for (const place of ran) this.#lastReads.delete(place);
      for (const watcher of this.#watchers.slice(firstMadeInside)) watcher.sawAbandoned = true;
      throw ABANDONED;
    };
    if (fails) expect(() => transaction(run)).toThrow(ABANDONED);
    else transaction(run);
  }

  /** Each live effect must have run once if what it read has changed, and otherwise not at all. */
  checkWhoWoke() {
    for (const watcher of this.#watchers) {
      const runs = watcher.runs.splice(0);
      if (!watcher.isLive) {
        expect(runs).toEqual([]);
        continue;
      }
      const modelled = this.#look(watcher.formula, this.#modelled);
      const now = this.#encounter(watcher.formula);
      const hasToRun = now !== watcher.seen || (watcher.sawAbandoned && runs.length > 0);
      expect(now.replaceAll(/error \d+/g, FAILED)).toBe(modelled);
      expect(runs).toEqual(hasToRun ? [modelled] : []);
      Object.assign(watcher, { seen: now, sawAbandoned: false });
    }
    expect(this.#faults).toEqual([]);
  }

  checkRelease() {
    for (const { stop } of this.#watchers) stop();
    expect(this.#nodes.filter((node) => node.isWatched)).toEqual([]);
    for (const index of this.#nodes.keys()) this.perform({ type: "read", index });
  }
}

test("random graphs agree with plain recomputation, in their values and in who runs", () => {
  const check = (spec) => {
    const trial = new Trial(spec);
    for (const watcher of spec.watchers) trial.watch(watcher);
    for (const next of spec.steps) {
      trial.perform(next);
      trial.checkWhoWoke();
    }
    trial.checkRelease();
  };
  // RUNS, with a fresh SEED, makes a longer search.
  fc.assert(fc.property(program, check), { numRuns: Number(process.env.RUNS ?? 500) });
});
