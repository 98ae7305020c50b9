import { compare, transaction } from "@tendril/core";
import { LinkedQueue, PriorityQueue, Queue, QueueFullError } from "@tendril/queue";
import fc from "fast-check";
import { expect, it } from "vitest";
import { watch } from "#testing/watch";

const ROLL_BACK = Symbol();

/** Programs of named steps with two small arguments, in transactions that nest and may fail. */
function programs(names) {
  const step = fc.record({
    name: fc.constantFrom(...names),
    a: fc.integer({ min: -8, max: 8 }),
    b: fc.nat(5),
  });
  const nest = (inner) =>
    fc.oneof(
      { weight: 5, arbitrary: step },
      { weight: 1, arbitrary: fc.record({ fails: fc.boolean(), steps: fc.array(inner) }) },
    );
  return fc.array(nest(nest(step)), { maxLength: 50, size: "max" });
}

/**
 * Runs a program on a queue and on `model.items`. Each step does one thing to both. With `isWatched`,
 * it also checks that readers woke exactly when their answer changed.
 */
function run(program, queue, model, steps, isWatched, afterEach = () => {}) {
  const answers = () => ({ size: model.items.length, first: model.items[0]?.item });
  const expected = { size: [answers().size], first: [answers().first] };
  const seen = isWatched && { size: watch(() => queue.size), first: watch(() => queue.first) };
  const check = () => expect(queue.toArray()).toEqual(model.items.map(({ item }) => item));
  const execute = (step) => {
    if (step.name !== undefined) return steps[step.name](step.a, step.b);
    const saved = structuredClone(model);
    try {
      transaction(() => {
        step.steps.forEach(execute);
        if (!step.fails) return;
        check();
        throw ROLL_BACK;
      });
    } catch (error) {
      if (error !== ROLL_BACK) throw error;
      Object.assign(model, saved);
    }
  };
  for (const step of program) {
    execute(step);
    check();
    for (const [key, value] of Object.entries(answers())) {
      if (!Object.is(expected[key].at(-1), value)) expected[key].push(value);
    }
    afterEach();
  }
  if (isWatched) expect(seen).toEqual(expected);
  for (const { item } of model.items) expect(queue.shift()).toBe(item);
}

it("keeps a Queue equal to an array, with its hooks called in order", () => {
  const names = "push push unshift shift pop set removeAt clear resize flood ebb".split(" ");
  const overflows = fc.constantFrom("throw", "reject", "drop-oldest");
  const property = (program, overflow, isWatched) => {
    const calls = [];
    const model = { items: [], capacity: Infinity, calls: [] };
    const hooks = { onEnter: (item) => calls.push(item), onLeave: (item) => calls.push(-item) };
    const queue = new Queue([], { overflow, ...(isWatched && hooks) });
    let lastItem = 0;
    const left = (entry) => {
      if (entry !== undefined) model.calls.push(-entry.item);
      return entry?.item;
    };
    const add = (method, opposite) => () => {
      const item = ++lastItem;
      const isFull = model.items.length === model.capacity;
      if (isFull && overflow === "throw")
        return expect(() => queue[method](item)).toThrow(QueueFullError);
      const isTaken = !isFull || overflow === "drop-oldest";
      if (queue[method](item) !== isTaken) expect.unreachable(`${method} must give ${isTaken}`);
      if (!isTaken) return;
      model.calls.push(item);
      model.items[method]({ item });
      if (isFull) left(model.items[opposite]());
    };
    const steps = {
      push: add("push", "shift"),
      unshift: add("unshift", "pop"),
      shift: () => expect(queue.shift()).toBe(left(model.items.shift())),
      pop: () => expect(queue.pop()).toBe(left(model.items.pop())),
      set(index) {
        const old = model.items.at(index);
        expect(queue.at(index)).toBe(old?.item);
        if (old === undefined) return expect(() => queue.set(index, 0)).toThrow(RangeError);
        queue.set(index, ++lastItem);
        model.calls.push(lastItem, -old.item);
        old.item = lastItem;
      },
      removeAt(index) {
        const removed = model.items.at(index) && model.items.splice(index, 1)[0];
        expect(queue.removeAt(index)).toBe(left(removed));
      },
      clear() {
        queue.clear();
        model.items.splice(0).forEach(left);
      },
      resize(_, room) {
        model.capacity = room > 2 ? Infinity : Math.max(model.items.length + room, 1);
        queue.capacity = model.capacity;
      },
      // These two cross the boundaries of the storage's pages, in both directions.
      flood: (end, amount) =>
        transaction(() => {
          const count = Math.min(amount * 32, model.capacity - model.items.length);
          for (let left = count; left > 0; left--) (end < 0 ? steps.unshift : steps.push)();
        }),
      ebb: (end, amount) =>
        transaction(() => {
          const method = end < 0 ? "shift" : "pop";
          const many = (take) => Array.from({ length: amount * 32 }, take);
          expect(many(() => queue[method]())).toEqual(many(() => left(model.items[method]())));
        }),
    };
    run(program, queue, model, steps, isWatched, () => {
      expect([queue.last, queue.capacity]).toEqual([model.items.at(-1)?.item, model.capacity]);
      expect(calls.splice(0)).toEqual(model.calls.splice(0).filter(() => isWatched));
    });
  };
  fc.assert(fc.property(programs(names), overflows, fc.boolean(), property));
});

/** The steps of a queue with handles. `arrange` puts the model in the order of leaving. */
function handleSteps(queue, model, makeItem, arrange) {
  const handles = [new LinkedQueue().insert("another queue's")];
  let arrivals = 0;
  const enter = (item, handle?) => {
    model.items.push({ item, handle, arrival: arrivals++ });
    arrange(model.items);
  };
  const byHandle = (method, change) => (pick, key) => {
    const handle = handles.length - 1 - (Math.abs(pick) % handles.length);
    const place = model.items.findIndex((entry) => entry.handle === handle);
    const item = makeItem(key);
    expect(queue[method](handles[handle], item)).toBe(place !== -1);
    if (place !== -1) change(place, item);
    arrange(model.items);
  };
  const push = (key) => {
    const item = makeItem(key);
    queue.push(item);
    enter(item);
  };
  return {
    push,
    flood: (start) => transaction(() => [3, 1, 4, 1, 5, 0, 2, 6].map((key) => push(start + key))),
    insert(key) {
      const item = makeItem(key);
      enter(item, handles.push(queue.insert(item)) - 1);
    },
    shift: () => expect(queue.shift()).toBe(model.items.shift()?.item),
    remove: byHandle("remove", (place) => model.items.splice(place, 1)),
    replace: byHandle("replace", (place, item) => Object.assign(model.items[place], { item })),
    moveToBack: byHandle("moveToBack", (place) =>
      model.items.push(...model.items.splice(place, 1)),
    ),
    clear() {
      queue.clear();
      model.items = [];
    },
  };
}

const HANDLE_STEPS = "push flood insert insert shift shift remove replace clear".split(" ");

it("keeps a LinkedQueue and its handles equal to an array", () => {
  const property = (program, isWatched) => {
    const [queue, model] = [new LinkedQueue(), { items: [] }];
    let lastItem = 0;
    const steps = handleSteps(queue, model, () => ++lastItem, Boolean);
    run(program, queue, model, steps, isWatched, () =>
      expect(queue.last).toBe(model.items.at(-1)?.item),
    );
  };
  fc.assert(fc.property(programs([...HANDLE_STEPS, "moveToBack"]), fc.boolean(), property));
});

let serial = 0;
const tagged = (key) => `${key}:${serial++}`;
const keyOfTagged = (item) => Number.parseInt(item, 10);

it.each([
  ["a key function", tagged, { by: keyOfTagged }],
  ["a comparator", tagged, { compare: (a, b) => keyOfTagged(a) - keyOfTagged(b) }],
  ["keys of mixed kinds", (key) => ({ 7: "a", 8: true, 6: 1n })[key] ?? key, {}],
])("keeps a PriorityQueue with %s equal to a stably sorted array", (_, makeItem, options) => {
  const property = (program, descending, isWatched) => {
    const [queue, model] = [new PriorityQueue([], { ...options, descending }), { items: [] }];
    const { by = (item) => item, compare: order = compare } = options;
    const arrange = (items) =>
      items.sort(
        (a, b) => order(by(a.item), by(b.item)) * (descending ? -1 : 1) || a.arrival - b.arrival,
      );
    run(program, queue, model, handleSteps(queue, model, makeItem, arrange), isWatched);
  };
  fc.assert(fc.property(programs(HANDLE_STEPS), fc.boolean(), fc.boolean(), property));
});
