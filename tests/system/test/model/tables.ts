import { untracked } from "@tendril/core";
import { CacheTable, HashSet, HashTable } from "@tendril/hashtable";
import { pick, type Step } from "./program.js";
import { KEY_COUNT, keyings, sameAmount } from "./values.js";
import type { Node, World } from "./world.js";

const valueKinds = [
  { name: "numbers", make: (amount) => amount },
  { name: "boxes", make: (amount) => ({ amount }), equals: sameAmount },
  { name: "mutable boxes", make: (amount) => ({ amount }), equals: () => false, isNoisy: true },
  { name: "accounts", make: (amount, world) => world.named(`account${amount % 2}`).account },
];

/** A key that is there keeps its place and its first spelling. */
function withRow(rows, row) {
  if (!rows.some(({ id }) => id === row.id)) return [...rows, row];
  return rows.map((old) => (old.id === row.id ? { ...old, value: row.value } : old));
}

const without = (rows, id) => rows.filter((row) => row.id !== id);

function set(world, node, row) {
  world.write(node, withRow(node.state, row));
  node.real.set(row.key, row.value);
}

function remove(world, node, { id, key }) {
  const wasThere = node.state.some((row) => row.id === id);
  world.write(node, without(node.state, id));
  world.checkEqual("the result of delete", node.real.delete(key), wasThere);
}

function clear(world, node) {
  world.write(node, []);
  node.real.clear();
}

function update(world, node, row) {
  world.write(node, withRow(node.state, row));
  node.real.update(row.key, () => row.value);
}

function getOrInsert(world, node, row) {
  if (!node.state.some(({ id }) => id === row.id)) world.write(node, [...node.state, row]);
  untracked(() => node.real.getOrInsert(row.key, row.value));
}

function replace(world, node, row, step) {
  const wanted = [
    row,
    node.rowFor(step.other, step.key),
    node.rowFor(step.target, step.other % 10),
  ];
  const kept = node.state.filter(({ id }) => wanted.some((row) => row.id === id));
  world.write(node, wanted.reduce(withRow, kept));
  node.real.replace(wanted.map(({ key, value }) => [key, value]));
}

/** Deletes a key and adds it again, perhaps in another spelling, with no chance of a read between. */
function respell(world, node, row) {
  const value = node.state.find(({ id }) => id === row.id)?.value ?? row.value;
  world.write(node, without(node.state, row.id));
  world.write(node, [...node.state, { ...row, value }]);
  node.real.apply([
    { type: "delete", key: row.key },
    { type: "add", key: row.key, value },
  ]);
}

/** Changes a row in place and sets it again, which only an `equals` that is always false announces. */
function mutate(world, node, row) {
  const box = node.state.find(({ id }) => id === row.id)?.value;
  // No transaction takes a mutation back, and a stopped view would not hear of it.
  const canMutate = node.isNoisy && world.transactions.length === 0;
  if (box === undefined || !canMutate || world.nodes.some((view) => view.frozen && view.isNoisy))
    return set(world, node, row);
  world.happened.add("mutation");
  box.amount = row.value.amount;
  set(world, node, { ...row, value: box });
}

const often = [set, set, set, remove, remove, mutate, mutate, respell];
const writes = [...often, ...often, update, getOrInsert, replace, replace, clear];

function addStore(world: World, kind: string, keying, valueFor, parts): Node {
  const rowFor = (key: number, amount: number) => {
    const id = key % KEY_COUNT;
    const spelled = keying.spell(id, Math.floor(key / KEY_COUNT));
    return { id, key: spelled, value: valueFor(amount, spelled) };
  };
  return world.add(kind, { keying, rowFor, isOrdered: true, isSpelled: true, state: [], ...parts });
}

/** Within its limits, a cache is a table. Its own model, in its package, takes it beyond them. */
const unreached = { capacity: KEY_COUNT, ttl: 86_400_000 };

export function addTable(world: World, choice: number): void {
  const keying = pick(keyings, choice);
  const { name, make, equals, isNoisy } = pick(valueKinds, Math.floor(choice / keyings.length));
  const options = { keys: keying.keys, equals };
  const node = addStore(world, "table", keying, (amount) => make(amount, world), {
    shape: "table",
    real:
      choice % 3 === 2
        ? new CacheTable(null, { ...options, ...unreached })
        : new HashTable(null, options),
    isNoisy,
    write(step: Step) {
      const write = pick(writes, step.kind);
      world.note(`  by ${write.name}`);
      write(world, node, node.rowFor(step.key, step.amount), step);
    },
  });
  world.note(
    `${node.name} is a ${node.real.constructor.name}, has ${keying.name} keys, and ${name} 0, 1 and 2`,
  );
  for (const id of [0, 1, 2]) set(world, node, node.rowFor(id, id));
}

export function addSet(world: World): void {
  const keying = keyings[1];
  const node = addStore(world, "set", keying, (_amount, key) => key, {
    shape: "set",
    real: new HashSet(null, { keys: keying.keys }),
    write({ kind, key }: Step) {
      const row = node.rowFor(key, 0);
      if (kind % 3 === 0) return remove(world, node, row);
      if (!node.state.some(({ id }) => id === row.id)) world.write(node, [...node.state, row]);
      node.real.add(row.key);
    },
  });
}
