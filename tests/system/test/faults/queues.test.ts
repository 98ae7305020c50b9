import { signal, transaction } from "@tendril/core";
import { PriorityQueue, Queue } from "@tendril/queue";
import { expect } from "vitest";
import { abandoned, injectFaults } from "./injection.js";

injectFaults("a priority queue's by and compare", (spy) => {
  const queue = new PriorityQueue([8, 2, 9, 4, 3, 6], {
    by: spy((item) => item >> 1),
    compare: spy((a, b) => a - b),
  });
  const [first, second] = [queue.insert(5), queue.insert(7)];
  return {
    steps: [
      () => queue.push(1),
      () => queue.shift(),
      () => queue.replace(first, 12),
      () => abandoned(() => [queue.shift(), queue.remove(first), queue.insert(0)]),
      () => transaction(() => [queue.remove(second), queue.push(3)]),
      () => [...queue],
      () => queue.remove(first),
    ],
    read: () => [queue.first, queue.size, queue.toArray()],
    write: () => queue.push(10),
  };
});

injectFaults("a queue's onEnter and onLeave", (spy) => {
  const held = signal(0);
  const counting = (sign) => (item) => {
    held.update((total) => total + sign * item);
    spy(() => {})();
  };
  const queue = new Queue([1], {
    capacity: 3,
    overflow: "drop-oldest",
    onEnter: counting(1),
    onLeave: counting(-1),
  });
  return {
    steps: [
      () => queue.push(2),
      () => transaction(() => [queue.push(4), queue.push(8)]),
      () => queue.set(0, 16),
      () => abandoned(() => queue.clear()),
      () => queue.unshift(32),
      () => queue.clear(),
    ],
    read: () => queue.toArray(),
    write: () => queue.push(64),
    check: () => expect(held.get()).toBe(queue.toArray().reduce((sum, item) => sum + item, 0)),
    writesStand: true,
  };
});

injectFaults("a queue's findIndex", (spy) => {
  const queue = new Queue([1, 2, 3]);
  const isThree = spy((item) => item === 3);
  return {
    steps: [() => queue.findIndex(isThree), () => queue.shift()],
    read: () => queue.toArray(),
    write: () => queue.push(4),
  };
});
