import { signal, UndoStack } from "@tendril/core";
import {
  byValue,
  CacheTable,
  filter,
  groupBy,
  HashSet,
  HashTable,
  mapValues,
  optimistic,
  sortBy,
  sum,
  summarize,
  TypedMap,
  token,
} from "@tendril/hashtable";
import { Dispatcher, Emitter, Hook, latest, Observer, Subject } from "@tendril/observer";
import {
  accessor,
  bits,
  field,
  lens,
  linked,
  model,
  property,
  propertyOf,
  resource,
} from "@tendril/property";
import {
  Channel,
  float64Codec,
  LinkedQueue,
  PriorityQueue,
  Queue,
  SharedQueue,
  TaskQueue,
} from "@tendril/queue";
import { range } from "#testing/range";

// Each entry makes a structure whose contents depend on `n` alone. With `isWorn`, it gets there by
// a detour.

function prepared(structure, prepare) {
  prepare(structure);
  return structure;
}

const syncQueue = (Kind) => (n, isWorn) =>
  prepared(new Kind(isWorn ? range(200) : []), (queue) => {
    while (!queue.isEmpty) queue.shift();
    queue.push(n);
    queue.push(9);
  });

const asyncQueue = (make) => (n, isWorn) =>
  prepared(make(), (queue) => {
    if (isWorn && queue.trySend(7)) queue.tryReceive();
    queue.trySend(n);
    queue.trySend(9);
  });

/** A table of `n` and 9, or a view of it, which is there from the start to share its history. */
const table = (derive, options) => (n, isWorn) => {
  const rows = new HashTable(isWorn ? range(200, (key) => [key, key]) : [], options);
  const derived = derive(rows);
  rows.clear();
  rows.set("a", n).set("b", 9);
  return derived;
};

const itself = (value) => value;
const entries = [
  ["a", 1],
  ["b", 9],
];
const speed = token("speed");

/** Those whose contents are data, with what a clone of the one for 1 must hold. */
export const collections = [
  ["HashTable", table(itself), entries],
  ["HashTable with a key strategy", table(itself, { keys: byValue }), entries],
  ["HashTable, by a key", (n) => new HashTable([[n, 9]]), [[1, 9]]],
  [
    "HashTable, by its order",
    (n) => new HashTable(n === 1 ? entries : entries.toReversed()),
    entries,
  ],
  [
    "HashSet",
    (n, isWorn) => prepared(new HashSet(isWorn ? [7, n] : [n]), (set) => set.add(9).delete(7)),
    [1, 9],
  ],
  [
    "TypedMap",
    (n, isWorn) => new TypedMap().set(speed, isWorn ? 7 : n).set(speed, n),
    [[{ name: "speed" }, 1]],
  ],
  [
    "CacheTable",
    (n, isWorn) =>
      new CacheTable(isWorn ? [["z", 0]] : [], { capacity: 2 }).set("a", n).set("b", 9),
    entries,
  ],
  ["filter", table((rows) => filter(rows, () => true)), entries],
  ["mapValues", table((rows) => mapValues(rows, itself)), entries],
  ["optimistic", table((rows) => optimistic(rows)), entries],
  ["sortBy", table((rows) => sortBy(rows, (value) => -value)), entries.toReversed()],
  [
    "stopped view",
    (n, isWorn) => prepared(filter(table(itself)(n), Boolean), (view) => isWorn && view.stop()),
    entries,
  ],
  [
    "group",
    (n, isWorn) => table((rows) => groupBy(rows, () => "all"))(n, isWorn).get("all"),
    entries,
  ],
  ["groupBy", table((rows) => groupBy(rows, () => "all")), [["all", { "[[Contents]]": entries }]]],
  ["Queue", syncQueue(Queue), [1, 9]],
  ["LinkedQueue", syncQueue(LinkedQueue), [1, 9]],
  ["PriorityQueue", syncQueue(PriorityQueue), [1, 9]],
  ["Channel", asyncQueue(() => new Channel({ capacity: 2 })), [1, 9]],
  ["SharedQueue", asyncQueue(() => new SharedQueue(float64Codec, { capacity: 2 })), [1, 9]],
];

const writable = (make) => (n, isWorn) =>
  isWorn ? prepared(make(7), (value) => value.set(n)) : make(n);

const listenedTo = (make, listen) => (n, isWorn) =>
  prepared(make(), (source) => {
    if (isWorn) listen(source, 2)();
    for (const index of range(n)) listen(source, index);
  });

export class Account extends model({
  balance: field({ default: () => 1 }),
  draft: field({ transient: true }),
  partner: field(),
}) {}

const ignore = () => {};
const tasks = range(3).map((n) => () => n);

export const others = [
  ["summarize", table((rows) => summarize(rows, { total: sum(itself) }))],
  ["property", writable((n) => property({ initial: n }))],
  ["propertyOf", (n) => propertyOf(new Account({ balance: n }), "balance")],
  ["linked", writable((n) => linked(() => n))],
  ["lens", writable((n) => lens(signal({ n }), "n"))],
  ["accessor", (n) => accessor({ get: () => n, set: ignore })],
  ["bits", (n) => bits(signal(n), { low: [0, 4] })],
  ["latest", (n) => latest(new Subject(), n)],
  [
    "resource",
    async (n) => {
      const loading = resource(
        () => n,
        (id) => id,
      );
      await loading.settled();
      return loading;
    },
  ],
  ["model", (n, isWorn) => (isWorn && n === 1 ? new Account() : new Account({ balance: n }))],
  ["model, by a transient field", (n) => new Account({ draft: n })],
  ["model, by a nested one", (n) => new Account({ partner: new Account({ balance: n }) })],
  [
    "Subject",
    listenedTo(
      () => new Subject(),
      (subject) => subject.on(ignore),
    ),
  ],
  [
    "Emitter",
    listenedTo(
      () => new Emitter(),
      (emitter) => emitter.on("tick", ignore),
    ),
  ],
  [
    "Hook",
    listenedTo(
      () => new Hook(),
      (hook) => hook.tap(ignore),
    ),
  ],
  [
    "Observer",
    listenedTo(
      () => new Observer(),
      (observer) => observer.observe(signal(0), ignore),
    ),
  ],
  [
    "Dispatcher",
    listenedTo(
      () => new Dispatcher(),
      (by, index) => by.on([Date, Map, Set][index], ignore),
    ),
  ],
  [
    "TaskQueue",
    (n) =>
      prepared(new TaskQueue(), (queue) => {
        queue.pause();
        queue.add(tasks[n]);
      }),
  ],
  [
    "UndoStack",
    (n) =>
      prepared(new UndoStack(), (stack) => stack.record(() => signal(0).set(1), { label: `${n}` })),
  ],
];
