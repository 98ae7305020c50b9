import { randomIntegers } from "../harness/random.js";
import type { Case, Trial, Workload } from "../harness/workload.js";

interface Point {
  x: number;
  y: number;
}

/** What the job needs of a table. */
interface Table<Key> {
  set(key: Key, value: number): unknown;
  get(key: Key): number | undefined;
  delete(key: Key): unknown;
  readonly size: number;
}

/** Distinct points of a 1,000 by 1,000 grid, in no order. Each call makes new, equal objects. */
function points(size: number): Point[] {
  const random = randomIntegers();
  const cells = new Set<number>();
  while (cells.size < size) cells.add(random(1_000_000));
  return Array.from(cells, (cell) => ({ x: cell % 1000, y: Math.floor(cell / 1000) }));
}

/** Inserts, looks up and deletes every point. A table that needs another key makes it each time. */
function trial<Key>(size: number, create: () => Table<Key>, keyOf: (point: Point) => Key): Trial {
  const [inserted, found, deleted] = [points(size), points(size), points(size)];
  return {
    operations: size,
    run() {
      const table = create();
      let total = 0;
      for (let index = 0; index < size; index++) table.set(keyOf(inserted[index]), index);
      for (let index = 0; index < size; index++) total += table.get(keyOf(found[index])) ?? 0;
      for (let index = 0; index < size; index++) table.delete(keyOf(deleted[index]));
      return { total, left: table.size };
    },
  };
}

const itself = (point: Point): Point => point;

const handWritten = {
  hash: ({ x, y }: Point): number => (Math.imul(x, 0x9e3779b1) + y) | 0,
  equals: (a: Point, b: Point): boolean => a.x === b.x && a.y === b.y,
};

function caseOf(name: string, contenders: Case["contenders"]): Case {
  return {
    name,
    unit: "key inserted, looked up and deleted",
    size: { full: 100_000, tiny: 100 },
    contenders,
    expected: (size) => ({ total: (size * (size - 1)) / 2, left: 0 }),
  };
}

const byFields = caseOf("byFields", {
  async tendril(size) {
    const { HashTable, byFields } = await import("@tendril/hashtable");
    const keys = byFields("x", "y");
    return trial(size, () => new HashTable<Point, number>(null, { keys }), itself);
  },
  "Map with joined strings": (size) =>
    trial(
      size,
      () => new Map(),
      ({ x, y }) => `${x},${y}`,
    ),
});

const byValue = caseOf("byValue", {
  async tendril(size) {
    const { HashTable, byValue } = await import("@tendril/hashtable");
    return trial(size, () => new HashTable<Point, number>(null, { keys: byValue }), itself);
  },
  "Map with JSON keys": (size) =>
    trial(
      size,
      () => new Map(),
      (point) => JSON.stringify(point),
    ),
  async immutable(size) {
    const { List, Map: ImmutableMap } = await import("immutable");
    const create = (): Table<unknown> => ImmutableMap<unknown, number>().asMutable();
    return trial(size, create, ({ x, y }) => List([x, y]));
  },
});

const ownHash = caseOf("hand-written hash", {
  async tendril(size) {
    const { HashTable } = await import("@tendril/hashtable");
    return trial(size, () => new HashTable<Point, number>(null, { keys: handWritten }), itself);
  },
  async "@esfx/collections-hashmap"(size) {
    const { HashMap } = await import("@esfx/collections-hashmap");
    return trial(size, () => new HashMap<Point, number>(handWritten), itself);
  },
});

function target({ name, contenders }: Case) {
  const peers = Object.keys(contenders).filter((contender) => contender !== "tendril");
  return { name: `{x, y} keys: ${name}`, cases: [name], peers };
}

export default {
  title: "{x, y} keys",
  notes: `100,000 keys, in random order. A peer that needs a string or a \`List\` for a key makes it on
the clock.`,
  cases: [byFields, { ...byValue, launchedOnce: ["immutable"] }, ownHash],
  targets: [byFields, byValue, ownHash].map(target),
} satisfies Workload;
