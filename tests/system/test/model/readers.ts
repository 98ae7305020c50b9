import { effect, onCleanup } from "@tendril/core";
import { hasReturnedUnderEdit, pickTable } from "./derived.js";
import type { Step } from "./program.js";
import { pickQuery } from "./questions.js";
import { accountsIn, describe, idOf, orPoison, POISON } from "./values.js";
import type { Life, World } from "./world.js";

/** A query's answer with the field of each account in it. */
export function answerOf(side, query) {
  return orPoison(() => {
    const answer = side.ask(query);
    return [answer, accountsIn(answer).map(side.weigh)];
  });
}

/** Whether the design lets a reader wake, although the answer is the one that it saw. */
function mayWakeInVain(world: World, { node, question }, answer): boolean {
  if (world.trail.length === 1 && !world.happened.has("abandoned read")) return false;
  if (node.isNoisy || answer === POISON) return true;
  if (question.stirredBy === undefined) return false;
  const states = world.trail.filter((entry) => entry.has(node)).map((entry) => entry.get(node));
  if (states.includes(POISON) || (node.isView && world.hasLateReads)) return true;
  if (node.isView && hasReturnedUnderEdit(world)) return true;
  return new Set(states.map((state) => describe(question.stirredBy(state)))).size > 1;
}

/** Runs a callback's steps, but only its first few times, so that every program ends. */
function limited(world: World, name: string, body: Step[], perform) {
  let fuel = body.length === 0 ? 0 : 2;
  return (owner?: Life) => {
    if (fuel-- <= 0) return;
    world.note(`${name} runs:`);
    world.happened.add("steps in a callback");
    world.under(owner, () => perform(body));
  };
}

function checkTurn(world: World, life: Life): void {
  world.check(!life.isStopped, `${life.name} ran after it was stopped`);
  world.check(world.batchDepth === 0, `${life.name} ran inside a batch`);
}

export function addEffect(world: World, step: Step, perform): void {
  const { target, other, kind, key, amount, body } = step;
  const name = `effect${world.log.length}`;
  const queries = [pickQuery(world, target, kind, key)];
  if (amount % 2 === 1) queries.push(pickQuery(world, other, kind >> 3, amount));
  world.note(`${name} reads ${queries.map((query) => query.name).join(" and ")}`);
  const runBody = limited(world, name, body, perform);
  const expected = () => queries.map((query) => answerOf(world.model, query));
  const shown = (answers) => answers.map(describe).join(" and ");
  const abandonedIn = world.transactions.length > 0 ? world.stepNumber : -1;
  let tries = other % 8 === 0 ? 3 : 0;
  let seen: string | undefined;
  let ranIn = -1;
  world.begin(name, (life) => {
    life.isSimple = body.length === 0;
    world.audits.push(() => {
      if (!life.isStopped) world.checkEqual(`what ${name} has seen`, seen, shown(expected()));
    });
    effect(() => {
      // Before the transaction, whose steps may rightly stop this effect in mid-run.
      if (seen !== undefined) checkTurn(world, life);
      if (tries-- > 0) tryAndFail();
      const answers = queries.map((query) => answerOf(world.real, query));
      if (seen !== undefined) checkRerun(life, answers);
      seen = shown(answers);
      world.checkEqual(`what ${name} sees`, seen, shown(expected()));
      runBody(life);
    });
  });

  /** Makes its first reads inside a transaction of its own, after a write that is then undone. */
  function tryAndFail(): void {
    const ask = (query) => orPoison(() => world.real.ask(query));
    const read = { ...step, op: "call", call: () => queries.map(ask) };
    world.note(`${name} reads in a transaction:`);
    world.happened.add("steps in a callback");
    perform([{ ...step, op: "failedTransaction", body: [{ ...step, op: "writeTable" }, read] }]);
  }

  function checkRerun(life: Life, answers): void {
    const isExcused =
      abandonedIn === world.stepNumber ||
      // Its own cleanups run once it is due, and may take the change back.
      world.happened.has("cleanup") ||
      queries.some((query, index) => mayWakeInVain(world, query, answers[index]));
    world.check(shown(answers) !== seen || isExcused, `${name} woke, but nothing had changed`);
    const isOnce = ranIn !== world.stepNumber || world.happened.has("steps in a callback");
    world.check(isOnce, `${name} ran twice for one batch`);
    ranIn = world.stepNumber;
    for (const child of life.children.splice(0))
      world.check(child.isStopped, `${child.name} outlived the run of ${name} that made it`);
  }
}

/** An `onChange` listener that keeps a replica, and checks that each change fits it. */
export function addChangeListener(world: World, { target, body }: Step, perform): void {
  const name = `listener${world.log.length}`;
  const node = pickTable(world, target);
  world.note(`${name} hears the changes of ${node.name}`);
  const runBody = limited(world, name, body, perform);
  const expected = () => world.contents(node).map(({ id, value }) => [id, describe(value)]);
  const initial = orPoison(expected);
  const replica = new Map(initial === POISON ? [] : initial);
  const checkReplica = () =>
    world.checkEqual(
      `the replica of ${name}`,
      [...replica].sort(),
      orPoison(() => expected().sort()),
    );
  const play = ({ type, key, value, previous }) => {
    const known = replica.get(idOf(key));
    world.checkEqual(`whether ${name} hears of a new key`, type === "add", known === undefined);
    if (type !== "add" && !node.isNoisy) {
      world.checkEqual(`the previous value that ${name} hears`, describe(previous), known);
      world.check(describe(value) !== known, `${name} heard of an update that changed nothing`);
    }
    if (type === "delete") replica.delete(idOf(key));
    else replica.set(idOf(key), describe(value));
  };
  const listen = (life: Life) => {
    life.isSimple = body.length === 0;
    node.real.onChange((changes) => {
      checkTurn(world, life);
      const keys = new Set(changes.map(({ key }) => idOf(key)));
      world.check(keys.size > 0 && keys.size === changes.length, `${name} got no net list`);
      changes.forEach(play);
      checkReplica();
      runBody();
    });
    world.audits.push(() => {
      if (!life.isStopped && orPoison(expected) !== POISON) checkReplica();
    });
  };
  const outcome = orPoison(() => world.begin(name, listen));
  world.checkEqual("whether onChange throws", outcome === POISON, initial === POISON);
}

export function addEventListener(world: World, { body }: Step, perform): void {
  const name = `handler${world.log.length}`;
  world.note(`${name} hears events`);
  const runBody = limited(world, name, body, perform);
  world.begin(name, (life) => {
    world.handlers.push(life);
    world.events.on((heard) => {
      world.check(!life.isStopped, `${name} ran after it was stopped`);
      heard.push(life);
      runBody();
    });
  });
}

export function emit(world: World): void {
  world.note("emit");
  const listening = world.handlers.filter((life) => !life.isStopped);
  const heard: Life[] = [];
  world.events.emit(heard);
  const expected = listening.filter((life) => !life.isStopped || heard.includes(life));
  const names = (lives) => lives.map((life) => life.name);
  world.checkEqual("who heard the event", names(heard), names(expected));
}

export function addCleanup(world: World, { body }: Step, perform): void {
  const name = `cleanup${world.log.length}`;
  world.note(`${name} waits to be stopped`);
  const runBody = limited(world, name, body, perform);
  const cleanUp = () => {
    world.happened.add("cleanup");
    runBody();
  };
  world.begin(name, () => onCleanup(cleanUp));
}
