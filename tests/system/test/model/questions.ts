import { pick } from "./program.js";
import { idOf, KEY_COUNT } from "./values.js";
import type { Node, World } from "./world.js";

// Every way to read each shape of node. A table's model is a list of rows: { id, key, value }.

/** Tables and sorted views promise an order, and so do the views that keep theirs. */
function inOrder(node: Node, entries) {
  return node.isOrdered ? entries : entries.sort((a, b) => a[0] - b[0]);
}

/** A view that makes its own keys may show any spelling of them. */
function entry(node: Node, key, value?) {
  return [idOf(key), node.isSpelled ? key : undefined, value];
}

const keyList = (rows) => rows.map((row) => row.id);

/** `stirredBy` is what else may wake a reader whose answer ends up the same: a key that moved. */
const whole = {
  name: "entries",
  real: (node) =>
    inOrder(
      node,
      [...node.real.entries()].map(([key, value]) => entry(node, key, value)),
    ),
  model: (rows, _id, node) =>
    inOrder(
      node,
      rows.map(({ key, value }) => entry(node, key, value)),
    ),
  stirredBy: keyList,
};

const table = [
  whole,
  {
    name: "get",
    real: (node, id) => node.real.get(node.keying.spell(id, 1)),
    model: (rows, id) => rows.find((row) => row.id === id)?.value,
  },
  {
    name: "has",
    real: (node, id) => node.real.has(node.keying.spell(id, 0)),
    model: (rows, id) => rows.some((row) => row.id === id),
  },
  { name: "size", real: (node) => node.real.size, model: (rows) => rows.length },
  {
    name: "keys",
    real: (node) =>
      inOrder(
        node,
        [...node.real.keys()].map((key) => [idOf(key)]),
      ),
    model: (rows, _id, node) =>
      inOrder(
        node,
        rows.map(({ id }) => [id]),
      ),
    stirredBy: keyList,
  },
];

const sorted = [
  ...table,
  {
    name: "at",
    real: (node, index) => node.real.at(index - 2),
    model: (rows, index) => rows.at(index - 2)?.value,
  },
  {
    name: "indexOf",
    real: (node, id) => node.real.indexOf(node.keying.spell(id, 1)),
    model: (rows, id) => rows.findIndex((row) => row.id === id),
  },
  {
    name: "toArray",
    real: (node) => node.real.toArray(),
    model: (rows) => rows.map((row) => row.value),
    stirredBy: keyList,
  },
];

const queue = [
  {
    name: "items",
    real: (node) => [...node.real],
    model: ({ items }) => items.map(({ item }) => item),
    stirredBy: ({ changes }) => changes,
  },
  { name: "size", real: (node) => node.real.size, model: ({ items }) => items.length },
  { name: "first", real: (node) => node.real.first, model: ({ items }) => items[0]?.item },
  { name: "isEmpty", real: (node) => node.real.isEmpty, model: ({ items }) => items.length === 0 },
];

const value = [{ name: "get", real: (node) => node.real.get(), model: (contents) => contents }];

/** The first question of each shape asks for the whole contents. */
export const questions = { table, set: [whole, ...table.slice(2)], sorted, queue, value };

export function queryOf(node: Node, kind = 0, key = 0) {
  const question = pick(questions[node.shape], kind);
  const id = key % KEY_COUNT;
  return { node, question, key: id, name: `${node.name}.${question.name}(${id})` };
}

/** Favours tables and derived nodes, since that is where most can go wrong. */
export function pickQuery(world: World, choice: number, kind: number, key: number) {
  const favoured = world.nodes.filter((node) => node.compute || node.shape === "table");
  return queryOf(pick(choice % 3 === 0 ? world.nodes : favoured, choice + key), kind, key);
}
