import { batch, effect, transaction } from "@tendril/core";
import { HashSet, HashTable, TypedMap, token } from "@tendril/hashtable";
import { expect } from "vitest";
import { abandoned, injectFaults } from "./injection.js";

/** Keys collide often, so that `equals` is called, and each lookup has a fresh spelling. */
const strategy = (spy) => ({ hash: spy(([id]) => id % 3), equals: spy(([a], [b]) => a === b) });

function writesTo(table, key, spy) {
  const entries = (...ids) => ids.map((id) => [key(id), id * 10]);
  return [
    () => table.set(key(3), 1),
    () => table.set(key(0), 2),
    () => table.delete(key(3)),
    () =>
      table.update(
        key(6),
        spy(() => 6),
      ),
    () =>
      table.getOrInsertComputed(
        key(4),
        spy(() => 4),
      ),
    () => abandoned(() => [table.delete(key(0)), table.set(key(9), 3)]),
    () => transaction(() => [table.delete(key(1)), table.set(key(1), 4)]),
    () =>
      table.apply([
        { type: "delete", key: key(6) },
        { type: "add", key: key(7), value: 5 },
      ]),
    () => table.replace(entries(0, 3, 12)),
    () => table.clear(),
  ];
}

for (const isKeyed of [false, true]) {
  injectFaults(`a table's equals and callbacks${isKeyed ? ", hash and key equals" : ""}`, (spy) => {
    const key = (id) => (isKeyed ? [id] : id);
    const table = new HashTable(
      [0, 1].map((id) => [key(id), id]),
      { keys: isKeyed ? strategy(spy) : undefined, equals: spy((a, b) => a === b) },
    );
    const replica = new Map([0, 1].map((id) => [id, id]));
    table.onChange((changes) => {
      for (const { type, key, value } of changes)
        type === "delete" ? replica.delete(Number(key)) : replica.set(Number(key), value);
    });
    return {
      steps: writesTo(table, key, spy),
      read: () => [[...table].sort(), table.size, table.get(key(0)), table.has(key(3))],
      write: () => table.set(key(12), 120),
      check: () => expect(replica).toEqual(new Map([...table].map(([k, v]) => [Number(k), v]))),
    };
  });
}

injectFaults("a table's listeners and forEach", (spy) => {
  const table = new HashTable([[0, 0]]);
  const replica = new HashTable(table);
  table.onChange(spy(() => {}));
  table.onChange((changes) => replica.apply(changes));
  effect(() => table.forEach(spy(() => {})));
  return {
    steps: [
      ...writesTo(table, Number, (callback) => callback),
      () => batch(() => table.set(1, 1).set(2, 2)),
    ],
    read: () => [[...table].sort(), [...replica].sort()],
    write: () => table.set(12, 120),
    writesStand: true,
  };
});

injectFaults("a set's hash and equals", (spy) => {
  const set = new HashSet([[0], [1]], { keys: strategy(spy) });
  const other = new Set([[0], [6]]);
  const methods = ["union", "intersection", "difference", "symmetricDifference", "isSubsetOf"];
  return {
    steps: [
      () => set.add([3]),
      () => set.add([0]),
      ...methods.map((method) => () => set[method](other)),
      () => abandoned(() => [set.delete([0]), set.add([6])]),
      () => set.delete([3]),
    ],
    read: () => [[...set].sort(), set.has([3])],
    write: () => set.add([9]),
  };
});

injectFaults("a typed map's create", (spy) => {
  const [speed, name] = [token("speed"), token("name")];
  const map = new TypedMap();
  return {
    steps: [
      () =>
        map.getOrInsertComputed(
          speed,
          spy(() => 3),
        ),
    ],
    read: () => [map.get(speed), map.get(name), map.size],
    write: () => map.set(name, "a"),
  };
});
