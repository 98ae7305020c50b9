import { computed, onCleanup, untracked } from "@tendril/core";
import { filter, HashTable } from "@tendril/hashtable";
import { nestedRecipes } from "./nested-recipes.js";
import { pick, type Step } from "./program.js";
import { queryRecipes } from "./query-recipes.js";
import { pickQuery, queryOf } from "./questions.js";
import { describe, idOf, keyings, orPoison, POISON, picky, sameAmount } from "./values.js";
import { viewRecipes } from "./view-recipes.js";
import type { Node, World } from "./world.js";

const recipes = Object.entries({ ...viewRecipes, ...nestedRecipes, ...queryRecipes });

/** Beyond this many, views of views of views make a program slow, and no more telling. */
const MOST_NODES = 26;

export function pickTable(world: World, choice: number): Node {
  const tables = world.nodes.filter(({ shape }) => shape === "table" || shape === "sorted");
  return pick(tables, choice);
}

function pickRight(world: World, source: Node, { rightShapes }, choice: number): Node {
  if (rightShapes === undefined) return pickTable(world, choice);
  const fits = ({ shape, keying }: Node) => rightShapes.includes(shape) && keying === source.keying;
  return pick(world.nodes.filter(fits), choice);
}

/** A row's callback, for either side. Some read another node for every row, and some for odd ones. */
export function scoring(world: World, { other, kind, key, amount }: Step) {
  const slot = world.nodes.find((node) => node.aim);
  const query = other % 4 === 1 ? queryOf(slot) : pickQuery(world, other, kind >> 2, key);
  const dial = (side) => side.weigh(side.ask(query));
  const reads = pick(["never", "never", "always", "if odd"], amount);
  const score = (side, value, id) => {
    const weight = side.weigh(value);
    const isRead = reads === "always" || (reads === "if odd" && weight % 2 === 1);
    return (weight + (isRead ? dial(side) + id : 0)) % 10;
  };
  return {
    name: `reads ${query.name} ${reads}`,
    input: query.node,
    dial,
    real(value, key) {
      world.happened.add("callback");
      return score(world.real, value, idOf(key));
    },
    model: (row) => score(world.model, row.value, row.id),
  };
}

export function addView(world: World, step: Step): void {
  if (world.nodes.length >= MOST_NODES) return;
  const [kind, recipe] = pick(recipes, step.kind);
  const source = pickTable(world, step.target);
  const right = pickRight(world, source, recipe, step.other + step.key);
  const score = scoring(world, step);
  const keying = recipe.makesKeys ? pick(keyings, step.key) : source.keying;
  const keepsKeys = !recipe.makesKeys && !recipe.mergesKeys;
  const victim = world.lives.findLast((life) => life.isSimple);
  // A rollback would withdraw the edits, and leave the view.
  const canEdit = source.real instanceof HashTable && world.transactions.length === 0;
  const toolsFor = (side) => ({
    keying,
    canEdit,
    weigh: side.weigh,
    dial: (from = side) => score.dial(from),
    score: side === world.real ? score.real : score.model,
    isOrdered: source.isOrdered,
    right,
    rightRows: () => world.contents(right),
  });
  const node = world.add(kind, {
    shape: recipe.shape ?? "table",
    inputs: [source, score.input, ...(recipe.usesRight ? [right] : [])],
    isView: true,
    isOrdered: recipe.shape === "sorted" || (source.isOrdered && keepsKeys),
    isSpelled: source.isSpelled && keepsKeys,
    isNoisy: recipe.isNoisy || source.isNoisy || (recipe.usesRight && right.isNoisy),
    bornIn: world.stepNumber,
    keying,
    compute: () => recipe.model(world.contents(source), toolsFor(world.model)),
  });
  const second = recipe.usesRight ? ` and ${right.name}` : "";
  world.note(`${node.name} of ${source.name}${second}, ${keying.name} keys, ${score.name}`);
  const stopOther = () => {
    // At those times the views may be ahead of the model, or behind it.
    if (world.hasLateReads || world.isRollingBack) return;
    if (victim === undefined || victim.isStopped || !canStop(world)) return;
    world.note(`a row of ${node.name} stops ${victim.name}`);
    victim.stop();
  };
  world.begin(node.name, (life) => {
    const now = () => world.contents(node);
    life.isSimple = true;
    orPoison(now);
    // It starts as its source, and its edits are then writes of the batch like any others.
    if (recipe.startsAsSource) node.unedited = orPoison(() => world.contents(source));
    node.real = recipe.real(source.real, { ...toolsFor(world.real), world, life, now, stopOther });
    onCleanup(() => {
      node.frozen = orPoison(now);
      for (const stopped of world.transactions) stopped.push(node);
    });
  });
}

/** Whether row 1 has left a table and come back, under the edit that keeps it shown. It may then move. */
export function hasReturnedUnderEdit(world: World): boolean {
  return world.nodes.some(({ unedited, inputs: [confirmed] }) => {
    if (!unedited || !confirmed.state) return false;
    const had = world.trail.map((entry) => Number(entry.get(confirmed).some(({ id }) => id === 1)));
    return /10+1/.test(had.join(""));
  });
}

/** A rollback could leave a stopped view with a row that has been mutated since, or in a cycle. */
export function canStop(world: World): boolean {
  const { transactions, happened } = world;
  return transactions.length === 0 || !(happened.has("mutation") || happened.has("tangle"));
}

/**
 * A view that was stopped in a failed transaction stays stopped, and holds nothing abandoned. It may
 * not have caught up with the batch around the transaction, so any earlier contents will do.
 */
export function refreeze(world: World, node: Node): void {
  const query = queryOf(node);
  const actual = untracked(() => describe(orPoison(() => world.real.ask(query))));
  const earlier = world.trail.filter((entry) => entry.has(node)).map((entry) => entry.get(node));
  if (node.bornIn === world.stepNumber)
    earlier.push(node.shape === "value" ? { rows: 0, total: 0 } : []);
  if (node.bornIn === world.stepNumber && node.unedited) earlier.push(node.unedited);
  const answer = (rows) => (rows === POISON ? rows : query.question.model(rows, 0, node));
  node.frozen = earlier.findLast((rows) => describe(answer(rows)) === actual);
  world.check(node.frozen !== undefined, `${node.name} was left holding ${actual}`);
}

export function addComputed(world: World, { target, other, kind, key, amount }: Step): void {
  if (world.nodes.length >= MOST_NODES) return;
  const first = pickQuery(world, target, kind, key);
  const second = pickQuery(world, other, kind >> 3, amount);
  const table = pickTable(world, other);
  const digit = (side) => {
    const weight = side.weigh(side.ask(first));
    return weight % 2 === 0 ? weight : (weight + side.weigh(side.ask(second))) % 10;
  };
  const [name, compute, equals] = pick(
    [
      ["computed", digit],
      ["pickyComputed", (side) => picky(digit(side))],
      ["boxedComputed", (side) => ({ amount: digit(side) >> 1 }), sameAmount],
      ["computedOwningView", (side) => countAbove(world, side, table, digit(side))],
    ],
    amount,
  );
  const node = world.add(name, {
    shape: "value",
    inputs: [first.node, second.node, table],
    isLazy: true,
    real: computed(() => compute(world.real), { equals }),
    compute: () => compute(world.model),
  });
  world.note(`${node.name} of ${first.name}, then if odd ${second.name} (table: ${table.name})`);
}

function countAbove(world: World, side, table: Node, least: number): number {
  const isAbove = (value) => side.weigh(value) > least;
  if (side === world.real) return filter(table.real, isAbove).size;
  return world.contents(table).filter(({ value }) => isAbove(value)).length;
}
