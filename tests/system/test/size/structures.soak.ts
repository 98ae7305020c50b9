import { batch, compare, effect, scope, signal, transaction } from "@tendril/core";
import { byValue, HashSet, HashTable } from "@tendril/hashtable";
import { Emitter, Hook, Observer, Subject } from "@tendril/observer";
import { assign, bind, field, linked, model, property, ValidationError } from "@tendril/property";
import { Channel, LinkedQueue, PriorityQueue, Queue, TaskQueue } from "@tendril/queue";
import { describe, expect } from "vitest";
import { range } from "#testing/range";
import { failingAfter, testAtScale } from "./scale.js";

const nothing = () => {};
const same = (value) => value;

describe.each([
  ["plain keys", () => undefined],
  ["a strategy", (spy) => ({ hash: spy(byValue.hash), equals: spy(byValue.equals) })],
])("a table with %s", (_name, strategy) => {
  testAtScale("tells a replica of 300,000 changes at once", 300_000, (size, spy) => {
    const [table, replica] = range(2, () => new HashTable(null, { keys: strategy(spy) }));
    table.onChange(spy((changes) => replica.apply(changes)));
    table.replace(range(size, (key) => [key, "old"]));
    table.replace(range(size, (key) => [key + size / 2, "new"]));
    expect([replica.size, replica.has(0), replica.get(size / 2)]).toEqual([size, false, "new"]);
    table.clear();
    expect(replica.size).toBe(0);
  });

  testAtScale("wakes one of 100,000 readers for each write", 100_000, (size, spy) => {
    const table = new HashTable(null, { keys: strategy(spy) });
    let found = 0;
    for (let key = 0; key < size; key++) effect(spy(() => table.has(key) && found++));
    for (let key = 0; key < size; key++) table.set(key, key);
    expect(found).toBe(size);
  });

  testAtScale("undoes 100,000 savepoints in one transaction", 100_000, (size, spy) => {
    const table = new HashTable(
      range(size, (key) => [key, key]),
      { keys: strategy(spy) },
    );
    const refusal = new Error("refused");
    const move = spy((key) => {
      table.delete(key);
      table.set(key, -key);
      if (key % 2 === 0) throw refusal;
    });
    transaction(() => {
      for (let key = 0; key < size; key++) {
        try {
          transaction(() => move(key));
        } catch (error) {
          if (error !== refusal) throw error;
        }
      }
    });
    const values = [...table.values()];
    expect([values.length, values[1], values[size / 2]]).toEqual([size, 2, -1]);
  });
});

testAtScale("sets of 300,000 are combined", 300_000, (size, spy) => {
  const keys = { hash: spy(byValue.hash), equals: spy(byValue.equals) };
  const [a, b] = [0, size / 2].map(
    (from) =>
      new HashSet(
        range(size, (n) => from + n),
        { keys },
      ),
  );
  const results = [a.union(b), a.intersection(b), a.difference(b), a.symmetricDifference(b)];
  expect(results.map((set) => set.size / size)).toEqual([1.5, 0.5, 0.5, 1]);
});

describe.each([
  ["Queue", (items, spy) => new Queue(items, { onEnter: spy(nothing), onLeave: spy(nothing) })],
  ["LinkedQueue", (items) => new LinkedQueue(items)],
  ["PriorityQueue", (items, spy) => new PriorityQueue(items, { compare: spy(compare) })],
])("%s", (_name, make) => {
  testAtScale("of a million undoes and then makes 300,000 changes", 1_000_000, (size, spy) => {
    const queue = make(range(size), spy);
    const seen = [];
    effect(spy(() => void seen.push(queue.first)));
    const turns = size * 0.15;
    const rotate = () => {
      for (let turn = 0; turn < turns; turn++) queue.push(queue.shift() + size);
    };
    expect(() => transaction(failingAfter(() => [rotate(), queue.clear()]))).toThrow("abandoned");
    batch(rotate);
    expect([queue.toArray().length, queue.size]).toEqual([size, size]);
    queue.clear();
    expect(seen).toEqual([0, turns, undefined]);
  });
});

testAtScale(
  "a channel serves 100,000 waiting receivers, then senders",
  100_000,
  async (size, spy) => {
    const channel = new Channel();
    const { signal } = new AbortController();
    const receiving = range(size, () => channel.receive({ signal }).then(spy(same)));
    const sending = range(2 * size, (item) => channel.send(item, { signal }));
    const rest = range(size, () => channel.tryReceive());
    await Promise.all(sending);
    expect((await Promise.all(receiving)).concat(rest)).toEqual(range(2 * size));
  },
);

testAtScale("a task queue orders 100,000 distinct priorities", 100_000, async (size, spy) => {
  const queue = new TaskQueue();
  const started = [];
  queue.pause();
  for (let index = 0; index < size; index++) {
    const priority = (index * 7919) % size;
    queue.add(
      spy(() => started.push(priority)),
      { priority },
    );
  }
  queue.resume();
  await queue.onIdle();
  expect(started).toEqual(range(size).reverse());
});

const sources = {
  "a signal's subscribers": (source = signal(0)) => [
    (listener) => source.subscribe((value) => value === 0 || listener()),
    () => source.update((value) => value + 1),
  ],
  "a table's listeners": (source = new HashTable()) => [
    (listener) => source.onChange(listener),
    () => source.set(source.size, 0),
  ],
  "a subject's listeners, by priority": (source = new Subject()) => [
    (listener, priority) => source.on(listener, { priority }),
    () => source.emit(),
  ],
  "an emitter's listeners": (source = new Emitter()) => [
    (listener, index) => (index % 2 ? source.on("tick", listener) : source.onAny(listener)),
    () => source.emit("tick"),
  ],
};

describe.each(Object.entries(sources))("100,000 of %s", (_name, make) => {
  testAtScale("all throw, are all heard of, and stop", 100_000, (size, spy) => {
    const [listen, fire] = make();
    const error = new Error("listener");
    const listener = spy(() => {
      throw error;
    });
    const stops = range(size, (index) => listen(listener, index));
    expect(fire).toThrow(`${size} errors were thrown`);
    for (const stop of stops) stop();
    expect(fire).not.toThrow();
  });
});

testAtScale("100,000 handlers answer a hook", 100_000, (size, spy) => {
  const hook = new Hook();
  const stop = scope(() => range(size, (index) => hook.tap(spy(() => index))));
  expect(hook.call()).toEqual(range(size));
  stop();
  expect(hook.call()).toEqual([]);
});

testAtScale("an observer watches 100,000 sources, which end one by one", 100_000, (size, spy) => {
  const observer = new Observer();
  const subjects = range(size, () => new Subject());
  for (const subject of subjects) observer.observe(subject, spy(nothing));
  expect(observer.size).toBe(size);
  subjects.forEach((subject, index) => {
    subject.emit();
    if (index % 2) subject.close();
    else observer.unobserve(subject);
  });
  expect(observer.size).toBe(0);
});

describe.each([
  ["inheriting properties", (before, spy) => property({ default: spy(() => before.get()) })],
  ["linked values", (before, spy) => linked(spy(() => before.get()))],
  [
    "bound signals",
    (before, spy) => {
      const next = signal(0);
      bind(before, next, { to: spy(same), from: spy(same) });
      return next;
    },
  ],
])("a chain of 50,000 %s", (_name, follow) => {
  testAtScale("carries a change to its end", 50_000, (size, spy) => {
    const first = signal(0);
    let last = first;
    for (let link = 0; link < size; link++) {
      last = follow(last, spy);
      last.get();
    }
    first.set(1);
    expect(last.get()).toBe(1);
  });
});

testAtScale("a model refuses 300,000 unknown fields in one error", 300_000, (size, spy) => {
  const account = new (model({ owner: field({ coerce: spy(same) }) }))({ owner: "A" });
  const patch = Object.fromEntries(range(size, (index) => [`field${index}`, index]));
  expect(() => assign(account, { ...patch, owner: "B" })).toThrow(ValidationError);
  expect(account.owner).toBe("A");
});
