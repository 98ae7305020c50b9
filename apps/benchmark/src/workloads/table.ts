import { randomIntegers } from "../harness/random.js";
import type { Case, Trial, Workload } from "../harness/workload.js";

type Key = number | string;
type Job = (create: () => Map<Key, number>, keys: Key[]) => Omit<Trial, "operations">;

/** Distinct keys, scattered and in no order. */
function integers(size: number): number[] {
  const random = randomIntegers();
  const keys = new Set<number>();
  while (keys.size < size) keys.add(random(2 ** 30));
  return [...keys];
}

// Parsing gives flat strings, as a server's reply would. Joined ones would be ropes.
const strings = (size: number): string[] =>
  JSON.parse(JSON.stringify(integers(size).map((number) => `customer-${number}`)));

function fill(table: Map<Key, number>, keys: Key[]): Map<Key, number> {
  for (let index = 0; index < keys.length; index++) table.set(keys[index], index);
  return table;
}

/** Visiting keys in the order of their insertion would walk memory in a line, as no program does. */
function shuffled(keys: Key[]): Key[] {
  const random = randomIntegers(2);
  const copy = [...keys];
  for (let index = copy.length - 1; index > 0; index--) {
    const other = random(index + 1);
    [copy[index], copy[other]] = [copy[other], copy[index]];
  }
  return copy;
}

const insert: Job = (create, keys) => ({ run: () => fill(create(), keys).size });

const lookUp: Job = (create, keys) => {
  const table = fill(create(), keys);
  const wanted = shuffled(keys);
  return {
    run() {
      let total = 0;
      for (let index = 0; index < wanted.length; index++) total += table.get(wanted[index]) ?? 0;
      return total;
    },
  };
};

const remove: Job = (create, keys) => {
  const table = create();
  const wanted = shuffled(keys);
  return {
    prepare: () => fill(table, keys),
    run() {
      let deleted = 0;
      for (let index = 0; index < wanted.length; index++)
        if (table.delete(wanted[index])) deleted++;
      return deleted - table.size;
    },
  };
};

const iterate: Job = (create, keys) => {
  const table = fill(create(), keys);
  return {
    run() {
      let total = 0;
      for (const [key, value] of table) if (key !== "") total += value;
      return total;
    },
  };
};

function caseOf(
  name: string,
  job: Job,
  keysOf: (size: number) => Key[],
  expected: (size: number) => number,
): Case {
  return {
    name,
    unit: "key",
    size: { full: 100_000, tiny: 100 },
    contenders: {
      async tendril(size) {
        const { HashTable } = await import("@tendril/hashtable");
        return { operations: size, ...job(() => new HashTable(), keysOf(size)) };
      },
      Map: (size) => ({ operations: size, ...job(() => new Map(), keysOf(size)) }),
    },
    expected,
  };
}

const everyKey = (size: number): number => size;
const sumOfIndexes = (size: number): number => (size * (size - 1)) / 2;

const byKey = Object.entries({ integers, strings }).flatMap(([kind, keysOf]) => [
  caseOf(`insert ${kind}`, insert, keysOf, everyKey),
  caseOf(`look up ${kind}`, lookUp, keysOf, sumOfIndexes),
  caseOf(`delete ${kind}`, remove, keysOf, everyKey),
]);

export default {
  title: "Table, unwatched",
  notes: `100,000 keys, in random order.`,
  cases: [...byKey, caseOf("iterate", iterate, integers, sumOfIndexes)],
  targets: [
    ...byKey.map(({ name }) => ({ name: `Table: ${name}`, cases: [name], peers: ["Map"] })),
    { name: "Table: iterate", cases: ["iterate"], peers: ["Map"] },
  ],
} satisfies Workload;
