import { LinkedQueue, PriorityQueue, Queue } from "@tendril/queue";
import { pick, type Step } from "./program.js";
import type { Node, World } from "./world.js";

// A queue's model is its entries, { item, ticket }, in the order of leaving, and a count of changes.

export function addQueues(world: World): void {
  addRing(world);
  addWithHandles(world, new LinkedQueue(), (entries) => entries);
  // Neighbouring amounts tie, so the order of arrival shows.
  const by = (item) => Math.floor(item / 5);
  addWithHandles(world, new PriorityQueue([], { by }), (entries) =>
    entries.sort((a, b) => by(a.item) - by(b.item) || a.ticket - b.ticket),
  );
}

function addQueue(world: World, real, writes): Node {
  const node = world.add("queue", {
    shape: "queue",
    real,
    state: { items: [], changes: 0 },
    write(step: Step) {
      const change = (items) => world.write(node, { items, changes: node.state.changes + 1 });
      const write = pick([...writes, shift], step.kind);
      if (world.stepNumber > 0) world.note(`  by ${write.name}`);
      write(node.state.items, change, step);
    },
  });
  function shift(items, change) {
    if (items.length > 0) change(items.slice(1));
    world.checkEqual("the shifted item", real.shift(), items[0]?.item);
  }
  return node;
}

function addRing(world: World): void {
  const counted: number[] = [];
  const real = new Queue([], {
    capacity: 2,
    overflow: "drop-oldest",
    onEnter: (item) => counted.push(item),
    onLeave(item) {
      world.check(counted.includes(item), `onLeave got ${item}, which had not entered`);
      counted.splice(counted.indexOf(item), 1);
    },
  });
  const node = addQueue(world, real, [
    function push(items, change, { amount }) {
      change([...items, { item: amount }].slice(-2));
      real.push(amount);
    },
    function unshift(items, change, { amount }) {
      change([{ item: amount }, ...items].slice(0, 2));
      real.unshift(amount);
    },
    function pop(items, change) {
      if (items.length > 0) change(items.slice(0, -1));
      world.checkEqual("the popped item", real.pop(), items.at(-1)?.item);
    },
  ]);
  world.audits.push(() => {
    const items = node.state.items.map(({ item }) => item);
    world.checkEqual("what the hooks have counted", counted.sort(), items.sort());
  });
}

function addWithHandles(world: World, real, arrange): void {
  /** By ticket. Those of items that have left, or were never kept, stay here to be tried again. */
  const handles = [];
  const byHandle = (items, change, key, changed, call) => {
    const ticket = key % handles.length;
    if (handles[ticket] === undefined) return;
    const isThere = items.some((entry) => entry.ticket === ticket);
    if (isThere)
      change(arrange(items.flatMap((old) => (old.ticket === ticket ? changed(old) : old))));
    world.checkEqual("whether the handle was good", call(handles[ticket]), isThere);
  };
  function insert(items, change, { amount }) {
    const ticket = handles.push(undefined) - 1;
    change(arrange([...items, { item: amount, ticket }]));
    handles[ticket] = real.insert(amount);
  }
  function remove(items, change, { key }) {
    const nothing = () => [];
    byHandle(items, change, key, nothing, (handle) => real.remove(handle));
  }
  function replace(items, change, { key, amount }) {
    const replaced = (old) => ({ ...old, item: amount });
    byHandle(items, change, key, replaced, (handle) => real.replace(handle, amount));
  }
  const node = addQueue(world, real, [insert, insert, remove, replace]);
  for (const amount of [1, 6, 2, 7]) node.write({ kind: 0, amount });
}
