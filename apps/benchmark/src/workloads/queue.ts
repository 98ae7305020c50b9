import { checksum, fold } from "../harness/checksum.js";
import type { Case, Trial, Workload } from "../harness/workload.js";

interface Fifo {
  push(item: number): unknown;
  shift(): number | undefined;
}

/** The floor: a ring that is large enough from the start, and checks nothing. */
function fixedRing(size: number): Fifo {
  const slots = new Array<number>(2 ** Math.ceil(Math.log2(size + 1))).fill(0);
  const mask = slots.length - 1;
  const ring = {
    head: 0,
    tail: 0,
    push(item: number): void {
      slots[this.tail] = item;
      this.tail = (this.tail + 1) & mask;
    },
    shift(): number {
      const item = slots[this.head];
      this.head = (this.head + 1) & mask;
      return item;
    },
  };
  return ring;
}

const STEADY_ROUNDS = 100_000;

function steady(queue: Fifo, size: number): Trial {
  // Each run leaves the queue as it found it, holding the last items that a run pushes.
  for (let index = 0; index < size; index++) queue.push(STEADY_ROUNDS - size + index);
  return {
    operations: STEADY_ROUNDS,
    run() {
      let sum = 0;
      for (let item = 0; item < STEADY_ROUNDS; item++) {
        queue.push(item);
        sum = fold(sum, queue.shift() as number);
      }
      return sum;
    },
  };
}

function fillThenDrain(queue: Fifo, size: number): Trial {
  return {
    operations: size,
    run() {
      let sum = 0;
      for (let item = 0; item < size; item++) queue.push(item);
      for (let left = size; left > 0; left--) sum = fold(sum, queue.shift() as number);
      return sum;
    },
  };
}

function contenders(setUp: (queue: Fifo, size: number) => Trial): Case["contenders"] {
  return {
    tendril: async (size) => setUp(new (await import("@tendril/queue")).Queue<number>(), size),
    denque: async (size) => setUp(new (await import("denque")).default<number>(), size),
    "by hand": (size) => setUp(fixedRing(size), size),
  };
}

export default {
  title: "Queue",
  cases: [
    {
      name: "steady",
      unit: "push and shift",
      size: { full: 1000, tiny: 10 },
      contenders: contenders(steady),
      expected: (size) =>
        checksum(STEADY_ROUNDS, (index) => (index + STEADY_ROUNDS - size) % STEADY_ROUNDS),
    },
    {
      name: "fill then drain",
      unit: "push and shift",
      size: { full: 100_000, tiny: 100 },
      contenders: contenders(fillThenDrain),
      expected: (size) => checksum(size),
    },
  ],
  targets: [
    { name: "Queue, steady", cases: ["steady"], peers: ["denque"] },
    { name: "Queue, fill then drain", cases: ["fill then drain"], peers: ["denque"] },
  ],
} satisfies Workload;
