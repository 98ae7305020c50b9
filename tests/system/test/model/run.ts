import { batch, transaction, untracked } from "@tendril/core";
import { addCells, aimSlot, tangleSlot } from "./cells.js";
import { addComputed, addView, canStop, refreeze } from "./derived.js";
import { addHistory } from "./history.js";
import { pick, type Step } from "./program.js";
import { pickQuery, queryOf } from "./questions.js";
import { addQueues } from "./queues.js";
import {
  addChangeListener,
  addCleanup,
  addEffect,
  addEventListener,
  answerOf,
  emit,
} from "./readers.js";
import { addSet, addTable } from "./tables.js";
import { World } from "./world.js";

const GIVE_UP = new Error("the program gives up");

function checkQuery(world: World, query): void {
  const actual = untracked(() => answerOf(world.real, query));
  world.checkEqual(query.name, actual, answerOf(world.model, query));
}

function writeTo(world: World, nodes, step: Step): void {
  const node = pick(nodes, step.target);
  world.note(`write to ${node.name}: key ${step.key}, amount ${step.amount}`);
  node.write(step);
}

/** Runs a body inside `batch` or `transaction`, and then `last`. */
function block(world: World, open, { op, body }: Step, perform, last = () => {}): void {
  world.note(`${op}:`);
  try {
    open(() => {
      world.batchDepth++;
      try {
        perform(body);
        last();
      } finally {
        world.batchDepth--;
      }
    });
  } catch (error) {
    if (error !== GIVE_UP) throw error;
  }
}

function giveUp(): never {
  throw GIVE_UP;
}

const operations = {
  writeTable(world, step) {
    const tables = world.nodes.filter((node) => node.write && node.shape === "table");
    writeTo(world, tables, step);
  },
  write(world, step) {
    const stores = world.nodes.filter((node) => node.write && node.shape !== "table");
    writeTo(world, stores, step);
  },
  read(world, { target, kind, key, amount }) {
    if (amount < 3) {
      world.note("read everything");
      for (const node of world.nodes) checkQuery(world, queryOf(node));
      for (const node of world.histories) untracked(() => node.check(false));
    } else {
      const query = pickQuery(world, target, kind, key);
      world.note(`read ${query.name}`);
      checkQuery(world, query);
    }
  },
  view: addView,
  computed: addComputed,
  history: addHistory,
  aim: aimSlot,
  tangle: tangleSlot,
  effect: addEffect,
  onChange: addChangeListener,
  on: addEventListener,
  cleanup: addCleanup,
  emit,
  call: (_world, step) => step.call(),
  scope(world, { body }, perform) {
    const name = `scope${world.log.length}`;
    world.note(`${name}:`);
    world.happened.add("steps in a callback");
    world.begin(name, (life) => world.under(life, () => perform(body)));
  },
  stop(world, { target }) {
    if (world.lives.length === 0 || !canStop(world)) return;
    const life = pick(world.lives, target);
    world.note(`stop ${life.name}`);
    life.stop();
    world.audits.push(() => world.check(life.isStopped, `${life.name} did not stop`));
  },
  batch: (world, step, perform) => block(world, batch, step, perform),
  failedBatch: (world, step, perform) => block(world, batch, step, perform, giveUp),
  transaction(world, step, perform) {
    world.transactions.push([]);
    block(world, transaction, step, perform, () => world.transactions.pop());
  },
  failedTransaction(world, step, perform) {
    const states = world.nodes.map((node) => node.state);
    const trailLength = world.trail.length;
    world.transactions.push([]);
    // The batch keeps effects back until the model has been rolled back too.
    batch(() => {
      block(world, transaction, step, perform, () => {
        world.isRollingBack = true;
        giveUp();
      });
      world.isRollingBack = false;
      states.forEach((state, index) => {
        world.nodes[index].state = state;
      });
      world.trail.length = trailLength;
      const stopped = world.transactions.pop();
      for (const node of stopped) refreeze(world, node);
      if (stopped.length > 0) world.advance();
      else world.complete();
    });
  },
};

const PURE_WRITES = /^write|^aim$|atch$|ransaction$/;

function performAll(world: World, steps: Step[]): void {
  world.indent++;
  for (const step of steps) {
    if (!PURE_WRITES.test(step.op)) {
      world.happened.add("more than writes");
      if (world.transactions.length > 0) world.happened.add("abandoned read");
    }
    operations[step.op](world, step, (body) => performAll(world, body));
  }
  world.indent--;
}

function audit(world: World): void {
  const wasUndone = world.trail.length === 1 && !world.happened.has("more than writes");
  world.check(!(wasUndone && world.happened.has("callback")), "a callback ran for undone writes");
  // A computed is left unread, so that it can fall several steps behind.
  for (const node of world.nodes) if (!node.isLazy) checkQuery(world, queryOf(node));
  for (const node of world.histories) node.check(true);
  for (const check of world.audits) check();
  for (const { name, isStopped, children } of world.lives)
    world.check(!isStopped || children.every((child) => child.isStopped), `${name} left orphans`);
}

type Program = { tables: number[]; steps: Step[] };

/** Runs a program, and throws the first disagreement with the model, with a log of the steps. */
export function runProgram(program: Program): void {
  Array.from(stepThrough(program));
}

/** The same, with a pause once the stores are made, and after each outermost step. */
export function* stepThrough({ tables, steps }: Program): Generator<World> {
  const world = new World();
  try {
    addCells(world);
    addQueues(world);
    addSet(world);
    for (const choice of tables) addTable(world, choice);
    yield world;
    for (const step of steps) {
      world.beginStep();
      performAll(world, [step]);
      audit(world);
      yield world;
      if (world.problem) break;
    }
    for (const node of world.nodes) checkQuery(world, queryOf(node));
    for (const life of world.lives) life.stop();
  } catch (error) {
    world.fail(error);
  }
  if (world.problem) throw world.problem;
}
