import "fake-indexeddb/auto";
import { signal } from "@tendril/core";
import { HashSet, HashTable } from "@tendril/hashtable";
import { persist } from "@tendril/persist";
import { indexedDbStore } from "@tendril/persist/indexeddb";
import fc from "fast-check";
import { test } from "vitest";
import { programs } from "./program.js";
import { stepThrough } from "./run.js";
import { Account, idOf } from "./values.js";
import type { Node, World } from "./world.js";

const isKept = ({ name }: Node) => /^(table|set|signal|property)\d/.test(name);

const holdsAccounts = (node: Node) =>
  node.shape === "table" && node.real.get(node.state[0].key) instanceof Account;

/** An account is stored as its amount, so assigning to that must save each row that holds it. */
const sourceOf = (node: Node) =>
  holdsAccounts(node)
    ? { table: node.real, encode: (account) => account.amount, decode: Number }
    : node.real;

function emptyLike({ shape, keying }: Node) {
  if (shape === "value") return signal(undefined);
  return new (shape === "set" ? HashSet : HashTable)(null, { keys: keying.keys });
}

const byName = (nodes: Node[], make) =>
  Object.fromEntries(nodes.map((node) => [node.name, make(node)]));

/** Rows go by id, since a key that only moved may load in its old place and spelling. */
function checkLoaded(world: World, node: Node, loaded) {
  const [what, contents] = [`what was saved of ${node.name}`, world.contents(node)];
  if (node.shape === "value") return world.checkEqual(what, loaded.get(), contents);
  const row = (id, value) => (node.shape === "set" ? [id] : [id, value]);
  const stored = (value) => (value instanceof Account ? world.model.weigh(value) : value);
  world.checkEqual(
    what,
    Array.from(loaded.entries(), ([key, value]) => row(idOf(key), value)).sort(),
    contents.map(({ id, value }) => row(id, stored(value))).sort(),
  );
}

let storesMade = 0;

async function runAndSave(program): Promise<void> {
  const store = indexedDbStore(`program ${storesMade++}`);
  let saved;
  for (const world of stepThrough(program)) {
    const nodes = world.nodes.filter(isKept);
    saved ??= await persist(byName(nodes, sourceOf), store);
    await saved.flush();
    const loaded = byName(nodes, emptyLike);
    await (await persist(loaded, store)).close();
    for (const node of nodes) checkLoaded(world, node, loaded[node.name]);
  }
  await saved.close();
}

test("after each step of a random program, the store holds what the model does", async () => {
  await fc.assert(fc.asyncProperty(programs, runAndSave), { numRuns: 20 });
});
