import { batch, computed, signal, untracked } from "@tendril/core";
import { assign, lens, property, propertyOf } from "@tendril/property";
import { pick, type Step } from "./program.js";
import { queryOf } from "./questions.js";
import { Account, POISON, sameAmount } from "./values.js";
import { dependsOn, type World } from "./world.js";

// The stores that hold one value. A `write` changes the model, then the real thing.

export function addCells(world: World): void {
  addAccount(world, 0);
  addAccount(world, 1);
  const parent = addSignal(world, (amount) => amount, undefined);
  addSignal(world, (amount) => ({ amount }), sameAmount);
  addSignal(world, (amount) => amount, alwaysDiffers);
  addProperty(world, parent);
  addSlot(world);
}

const alwaysDiffers = () => false;

/** Makes a write that a validator refuses if the amount is 9. */
function writeValidated(world: World, node, amount: number, write: () => void): void {
  if (amount !== 9) world.write(node, amount);
  let error;
  try {
    write();
  } catch (thrown) {
    error = thrown.name;
  }
  world.checkEqual("the write's error", error, amount === 9 ? "ValidationError" : undefined);
}

function addAccount(world: World, id: number): void {
  const account = new Account({ id });
  const writes = [
    (amount) => {
      account.amount = amount;
    },
    (amount) => assign(account, { amount }),
    (amount) => propertyOf(account, "amount").set(amount),
  ];
  const node = world.add("account", {
    shape: "value",
    account,
    real: { get: () => account.amount },
    state: 0,
    write: ({ kind, amount }) =>
      writeValidated(world, node, amount, () => pick(writes, kind)(amount)),
  });
}

function addSignal(world: World, toValue, equals) {
  const real = signal(toValue(1), { equals });
  const node = world.add("signal", {
    shape: "value",
    real,
    state: toValue(1),
    isNoisy: equals === alwaysDiffers,
    write({ kind, amount }) {
      world.write(node, toValue(amount));
      if (kind % 2 === 0) real.set(toValue(amount));
      else if (equals === sameAmount) lens(real, "amount").set(amount);
      else real.update(() => amount);
    },
  });
  return node;
}

function addProperty(world: World, parent): void {
  const real = property({ default: () => parent.real.get(), validate: (amount) => amount !== 9 });
  const node = world.add("property", {
    shape: "value",
    real,
    inputs: [parent],
    state: undefined,
    compute: () => node.state ?? world.contents(parent),
    write({ kind, amount }) {
      if (kind % 3 !== 0) return writeValidated(world, node, amount, () => real.set(amount));
      world.write(node, undefined);
      real.reset();
    },
  });
}

/** A slot passes on the answer of whatever it is aimed at, so a view can read one made after it. */
function addSlot(world: World): void {
  const aim = signal(undefined);
  const follow = (side, query) => (query === undefined ? 0 : side.weigh(side.ask(query)));
  const node = world.add("slot", {
    shape: "value",
    aim,
    real: computed(() => follow(world.real, aim.get())),
    state: undefined,
    compute: () => follow(world.model, node.state),
  });
}

export function aimSlot(world: World, { target, kind, key }: Step): void {
  const slot = world.nodes.find((node) => node.aim);
  const views = world.nodes.filter((node) => node.isView && !dependsOn(node, slot));
  if (views.length === 0) return;
  const query = queryOf(pick(views, target), kind, key);
  world.note(`aim ${slot.name} at ${query.name}`);
  world.hasLateReads = true;
  slot.inputs.push(query.node);
  world.write(slot, query);
  slot.aim.set(query);
}

/** Aims the slot at a view that reads it, reads through the cycle, and then aims it back. */
export function tangleSlot(world: World, { target, other, kind, key }: Step): void {
  const slot = world.nodes.find((node) => node.aim);
  const views = world.nodes.filter((node) => node.isView && dependsOn(node, slot));
  if (views.length === 0) return;
  const query = queryOf(pick(views, target), kind, key);
  const reading = queryOf(pick([slot, ...views], other));
  world.note(`aim ${slot.name} at ${query.name}, read ${reading.name}, and aim it back`);
  world.hasLateReads = true;
  world.happened.add("tangle");
  world.advance();
  batch(() => {
    slot.aim.set(query);
    try {
      untracked(() => world.real.ask(reading));
    } catch (error) {
      if (error !== POISON && !error.message.includes("cycle")) throw error;
    }
    slot.aim.set(slot.state);
  });
}
