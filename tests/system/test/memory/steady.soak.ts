import { batch, computed, effect, onCleanup, scope, signal, transaction } from "@tendril/core";
import {
  aggregate,
  between,
  byValue,
  count,
  except,
  filter,
  flatMap,
  flatten,
  groupBy,
  HashSet,
  HashTable,
  indexBy,
  intersect,
  join,
  leftJoin,
  mapValues,
  max,
  mean,
  min,
  sortBy,
  sum,
  summarize,
  TypedMap,
  take,
  token,
  union,
} from "@tendril/hashtable";
import { Dispatcher, Emitter, Hook, latest, Observer, Subject } from "@tendril/observer";
import { bind, field, lens, linked, model, property, resource } from "@tendril/property";
import {
  Channel,
  float64Codec,
  LinkedQueue,
  PriorityQueue,
  Queue,
  SharedQueue,
  TaskQueue,
} from "@tendril/queue";
import { describe, expect, test } from "vitest";
import { abandon } from "#testing/failure";
import { retainedBytes } from "#testing/memory";

// Each subject is a function that builds something and returns its step. A step is given a number
// that it has never seen, makes at least two changes, and leaves the size as it was.

const SIZE = 1000;
const WARM_UP = 20_000;
const changes = Number(process.env.SOAK_CHANGES ?? 400_000);
if (!(changes >= 400_000))
  throw new RangeError(`SOAK_CHANGES must be 400000 or more, got ${process.env.SOAK_CHANGES}`);
const STEPS = Math.ceil(changes / 2);
/** Less than half of what one pointer for each step of the shortest run would take. */
const TOLERANCE = 600_000;
const ABANDONED = new Error("abandoned");

const nothing = () => {};
const same = (value) => value;
const watch = (read) => effect(() => void read());
const tenth = (value) => Math.floor(value / 10);

/** Fresh keys pass through a table, and so fresh groups and claims through its view. */
const throughView = (make) => () => {
  const table = new HashTable();
  const view = make(table);
  const newest = signal(0);
  const read = () => view.get(newest.get());
  watch(read);
  view.onChange?.(nothing);
  return (n) => {
    // An undone write that the view has seen, now and then.
    if (n % 16 === 0) abandon(() => table.delete(n - 1) && read());
    table.set(n, n).delete(n - SIZE);
    if (n % 4 === 0) newest.set(n);
  };
};

const throughQueue = (make) => () => {
  const queue = make(Array.from({ length: SIZE }, () => 0));
  watch(() => [queue.first, queue.size]);
  return (n) => {
    if (n % 16 === 0) abandon(() => queue.push(queue.shift()));
    queue.remove?.(queue.insert(-n));
    queue.push(n);
    queue.shift();
  };
};

const reducers = { n: count(), sum: sum(same), mean: mean(same), min: min(same), max: max(same) };

const views = {
  filter: throughView((table) => filter(table, (n) => n % 2 === 0)),
  "mapValues, whose rows own things": throughView((table) =>
    mapValues(table, () => onCleanup(nothing)),
  ),
  "mapValues, which throws for some rows": throughView((table) => {
    mapValues(table, (n) => {
      if (n % 3 === 0) throw ABANDONED;
    });
    return table;
  }),
  indexBy: throughView((table) => indexBy(table, tenth)),
  flatMap: throughView((table) =>
    flatMap(table, (n) => [
      [n, n],
      ["shared", n],
    ]),
  ),
  groupBy: throughView((table) => groupBy(table, (n) => [tenth(n)], { keys: byValue })),
  aggregate: throughView((table) => aggregate(table, tenth, reducers)),
  summarize: throughView((table) => summarize(table, reducers)),
  sortBy: throughView((table) => sortBy(table, (n) => (n * 7919) % 1009)),
  "a window of sortBy": throughView((table) => sortBy(table, same, { offset: 5, limit: 10 })),
  join: throughView((table) => join(table, table, (n) => n - SIZE / 2)),
  "leftJoin, to keys that never come": throughView((table) =>
    leftJoin(table, new HashTable(), same),
  ),
  "between, with a bound that moves": throughView((table) => {
    const sorted = sortBy(table, same);
    return between(sorted, { from: computed(() => sorted.at(SIZE / 2)) });
  }),
  take: throughView((table) =>
    take(
      sortBy(table, (n) => (n * 7919) % 1009),
      { offset: 5, limit: 10, where: (n) => n % 3 === 0 },
    ),
  ),
  "intersect and except": throughView((table) =>
    except(
      intersect(
        table,
        indexBy(table, (n) => n - 10),
      ),
      filter(table, (n) => n % 2 === 0),
    ),
  ),
  union: throughView((table) => union([indexBy(table, tenth), table])),
  flatten: throughView((table) => flatten(groupBy(table, tenth))),
  "a mapped sort, under an iterator that is left unfinished": throughView((table) => {
    const view = mapValues(
      sortBy(table, (n) => -n),
      same,
    );
    watch(() => view.keys().next());
    return view;
  }),
  "a view for each group": throughView((table) =>
    mapValues(groupBy(table, tenth), (group) => sortBy(group, same, { limit: 3 })),
  ),
};

const structures = {
  "signals, computeds, effects and scopes"() {
    const [count, boxed] = [signal(0), signal([0], { equals: byValue.equals })];
    effect(() => {
      const inner = computed(() => count.get() + boxed.get()[0]);
      scope(() => watch(() => inner.get()));
    });
    return (n) => batch(() => [count.set(n), boxed.set([n])]);
  },
  "HashTable, with a replica": throughView((table) => {
    const replica = new HashTable();
    table.onChange((changes) => replica.apply(changes));
    return replica;
  }),
  "HashSet, under an iterator that never ends"() {
    const set = new HashSet([[-1]], { keys: byValue });
    const iterator = set.values();
    watch(() => set.size);
    return (n) => {
      transaction(() => set.add([n]).delete([n - SIZE]));
      if (iterator.next().done) throw new Error("The iterator has ended");
    };
  },
  TypedMap() {
    const [map, current] = [new TypedMap(), signal(token("first"))];
    watch(() => map.get(current.get()));
    return (n) => {
      map.delete(current.get());
      current.set(token("next"));
      map.set(current.get(), n);
    };
  },
  Queue: throughQueue((items) => new Queue(items, { onEnter: nothing, onLeave: nothing })),
  LinkedQueue: throughQueue((items) => new LinkedQueue(items)),
  PriorityQueue: throughQueue((items) => new PriorityQueue(items, { by: tenth })),
  Channel() {
    const channel = new Channel();
    const { signal } = new AbortController();
    const iterator = channel[Symbol.asyncIterator]();
    return (n) => Promise.all([channel.send(n, { signal }), iterator.next()]);
  },
  TaskQueue() {
    const queue = new TaskQueue();
    const { signal } = new AbortController();
    watch(() => queue.waiting + queue.running);
    return (priority) => {
      queue.add(nothing, { signal, timeout: 60_000 });
      queue.add(nothing, { priority });
      return queue.onIdle();
    };
  },
  SharedQueue() {
    const queue = new SharedQueue(float64Codec, { capacity: 3 });
    return (n) => Promise.all([queue.receive(), queue.send(n)]);
  },
  "Subject, Emitter, Observer and latest"() {
    const [subject, bus, observer] = [new Subject(), new Emitter(), new Observer()];
    const last = latest(subject, 0);
    watch(() => last.get());
    const events = subject.events();
    return (n) => {
      const passing = new Subject();
      observer.observe(passing, nothing);
      bus.once(`event ${n}`, () => passing.close());
      bus.emit(`event ${n}`);
      const waiting = [subject.wait(), events.next()];
      subject.emit(n);
      return Promise.all(waiting);
    };
  },
  "Hook and Dispatcher"() {
    const [hook, dispatcher] = [new Hook(), new Dispatcher()];
    hook.tap(nothing);
    dispatcher.on(Object, nothing);
    return (priority) => {
      class Passing {}
      const stops = [hook.tap(same, { priority }), dispatcher.on(Passing, nothing)];
      dispatcher.dispatch(hook.first(new Passing()));
      for (const stop of stops) stop();
    };
  },
  "properties, lenses, links and bindings"() {
    const point = property({ default: () => ({ x: 0 }), clock: Date.now });
    const copy = signal(0);
    const draft = linked(() => copy.get());
    bind(lens(point, "x"), copy);
    watch(() => [draft.get(), point.isSet, point.updatedAt]);
    return (n) => [copy.set(n), draft.set(-n), point.reset()];
  },
  resource() {
    const id = signal(0);
    const loaded = resource(
      () => id.get(),
      // Every other load is overtaken, and never answers.
      (n) => (n < 0 ? new Promise(nothing) : Promise.resolve(n)),
    );
    watch(() => [loaded.get(), loaded.isLoading]);
    return (n) => {
      id.set(-n);
      id.set(n);
      return loaded.settled();
    };
  },
  "models as rows"() {
    const shared = signal(0);
    class Row extends model({ score: field({ default: () => shared.get() }) }) {}
    const table = new HashTable();
    const best = sortBy(table, (row) => row.score, { descending: true, limit: 3 });
    watch(() => best.toArray());
    return (n) => {
      table.set(n, new Row()).delete(n - SIZE);
      table.get(n).score = n;
    };
  },
};

async function run(step, from, count) {
  for (let n = from; n < from + count; n++) {
    const result = step(n);
    if (result instanceof Promise) await result;
  }
}

/** The bytes that a subject gains in `STEPS` steps, once it has reached its size. */
async function growthOf(build) {
  let step = nothing;
  const stop = scope(() => {
    step = build();
  });
  await run(step, 1, WARM_UP);
  const bytes = await retainedBytes(() => run(step, 1 + WARM_UP, STEPS));
  // It is used once more, so that it cannot have been collected before it was weighed.
  await run(step, 1 + WARM_UP + STEPS, 1);
  stop();
  return bytes;
}

describe("the heap stays flat at a steady size", () => {
  test.each(Object.entries({ ...structures, ...views }))("%s", async (_name, build) => {
    expect(await growthOf(build)).toBeLessThan(TOLERANCE);
  });
});

test("a leak of one number for each step would be noticed", async () => {
  const leaking =
    (kept = []) =>
    (n) =>
      kept.push(n);
  expect(await growthOf(leaking)).toBeGreaterThan(TOLERANCE);
});
