import { byFields, byValue, ignoreCase } from "@tendril/hashtable";

const oddities = [0, Number.NaN, undefined, null, "", "0", {}, 1n, Symbol("key"), true, 0.5, -1];
const point = (id, spelling) => ({ x: id >> 1, y: id & 1, spelling });

/**
 * Each way to tell keys apart. `spell(id, spelling)` makes a key, which equals those made from the
 * same `id` (up to 11) and no others.
 */
export const strategies = [
  {
    name: "no strategy",
    keys: undefined,
    spell: (id, spelling) => (id === 0 && spelling ? -0 : oddities[id]),
  },
  { name: "byValue", keys: byValue, spell: (id) => [oddities[id], { id }] },
  { name: "byFields", keys: byFields("x", "y"), spell: point },
  {
    name: "ignoreCase",
    keys: ignoreCase,
    spell: (id, spelling) => (spelling ? `STRASSE ${id}` : `straße ${id}`),
  },
  {
    name: "a constant hash",
    keys: { hash: () => 7, equals: (a, b) => a.x === b.x && a.y === b.y },
    spell: point,
  },
];
