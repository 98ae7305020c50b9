import { setImmediate } from "node:timers/promises";
import { batch, signal, transaction } from "@tendril/core";
import { HashSet, HashTable, ignoreCase } from "@tendril/hashtable";
import fc from "fast-check";
import { expect, test } from "vitest";
import { disks, IndexedDbDisk, until } from "./support/disks.js";
import { Task, taskSource } from "./support/sources.js";

const edits = fc.array(
  fc.record({
    source: fc.constantFrom("plain", "ages", "names", "tasks", "count"),
    key: fc.constantFrom("a", "A", "b", "B", "c"),
    value: fc.option(fc.nat(2), { freq: 3 }),
  }),
  { minLength: 1, maxLength: 4 },
);

const makeSources = () => ({
  plain: new HashTable(),
  ages: new HashTable(null, { keys: ignoreCase }),
  names: new HashSet(null, { keys: ignoreCase }),
  tasks: { ...taskSource(), table: new HashTable(null, { keys: ignoreCase }) },
  count: signal(0),
});

/** A value of `null` deletes. */
function edit(sources, { source, key, value }) {
  const target = sources[source].table ?? sources[source];
  if (source === "count") target.set(value);
  else if (value === null) target.delete(key);
  else if (source === "names") target.add(key);
  else if (source !== "tasks") target.set(key, value);
  else if (target.has(key)) target.get(key).title = value;
  else target.set(key, new Task({ title: value }));
}

/** The same edit, on a plain map of `source key` to `[spelling, value]`. */
function editModel(model, { source, key, value }) {
  if (source === "count") return model.set("count", ["", value]);
  const id = `${source} ${source === "plain" ? key : key.toLowerCase()}`;
  if (value === null) model.delete(id);
  else model.set(id, [model.get(id)?.[0] ?? key, source === "names" ? true : value]);
}

function contentsOf({ plain, ages, names, tasks, count }) {
  return [
    ...[...ages].map((row) => `ages ${row}`),
    `count ,${count.get() ?? ""}`,
    ...[...names].map((key) => `names ${key},true`),
    ...[...plain].map((row) => `plain ${row}`),
    ...[...tasks.table].map(([key, task]) => `tasks ${key},${task.title}`),
  ];
}

const modelContents = (model) =>
  [...model]
    .map(([id, row]) => `${id.split(" ")[0]} ${row}`)
    .sort((a, b) => a.split(" ")[0].localeCompare(b.split(" ")[0]));

/** A key that is deleted and set again within a batch may keep its place and its spelling. */
const loosely = (contents) =>
  contents.map((row) => (row.startsWith("plain") ? row : row.toLowerCase())).sort();

const actions = fc.constantFrom(
  "edit",
  "edit",
  "edit",
  "abandon",
  "wait",
  "fill",
  "mend",
  "reopen",
);
const programs = fc.array(fc.tuple(actions, edits), { maxLength: 25, size: "max" });

test.each(
  disks.flatMap(([name, Disk]) => [
    [name, "single writes, with their order and spelling", Disk, false],
    [name, "batches", Disk, true],
  ]),
)("%s always holds a state of the plain model, for %s", async (_name, _what, Disk, inBatches) => {
  const normal = inBatches ? loosely : (contents) => contents;
  async function run(program) {
    const disk = new Disk();
    let sources = makeSources();
    let saved = await disk.persist(sources, { onError() {} });
    const model = new Map([["count", ["", 0]]]);
    /** The states that the store may hold. It never goes back to one before that last seen. */
    let states = [normal(modelContents(model)).join()];
    const commit = (changes) => {
      batch(() => changes.map((change) => edit(sources, change)));
      for (const change of changes) editModel(model, change);
      states.push(normal(modelContents(model)).join());
    };

    for (const [action, changes] of [...program, ["reopen"]]) {
      if (action === "edit") {
        if (inBatches) commit(changes);
        else for (const change of changes) commit([change]);
        // Long enough for a write to IndexedDB to start, and not for it to end.
        await setImmediate();
      } else if (action === "abandon") {
        const abandon = () => {
          for (const change of changes) edit(sources, change);
          throw new Error("abandoned");
        };
        expect(() => transaction(abandon)).toThrow("abandoned");
      } else if (action === "fill") disk.fill();
      else if (action === "mend") disk.mend();
      else if (action === "wait") {
        const stored = normal(contentsOf(await disk.visit(makeSources()))).join();
        expect(states).toContain(stored);
        states = states.slice(states.indexOf(stored));
      } else {
        disk.mend();
        await saved.close();
        sources = makeSources();
        saved = await disk.persist(sources, { onError() {} });
        expect(normal(contentsOf(sources))).toEqual(normal(modelContents(model)));
      }
    }
    await saved.close();
  }
  await fc.assert(fc.asyncProperty(programs, run), { numRuns: 40 });
});

test("three tabs end up equal to the store, however their writes interleave", async () => {
  const steps = fc.array(fc.tuple(fc.nat(2), edits, fc.nat(6)), { maxLength: 20, size: "max" });
  async function run(program) {
    const disk = new IndexedDbDisk();
    const tabs = [makeSources(), makeSources(), makeSources()];
    const savers = await Promise.all(tabs.map((sources) => disk.persist(sources)));
    for (const [tab, changes, turns] of program) {
      for (const change of changes) edit(tabs[tab], change);
      for (let turn = 0; turn < turns; turn++) await setImmediate();
    }
    await Promise.all(savers.map((saved) => saved.flush()));
    const stored = contentsOf(await disk.visit(makeSources())).sort();
    await until(() => tabs.every((tab) => `${contentsOf(tab).sort()}` === `${stored}`));
    expect(savers.map((saved) => [saved.unsaved, saved.error])).toEqual(
      tabs.map(() => [0, undefined]),
    );
    await Promise.all(savers.map((saved) => saved.close()));
  }
  await fc.assert(fc.asyncProperty(steps, run), { numRuns: 40 });
});
