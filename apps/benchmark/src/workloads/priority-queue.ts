import { fold } from "../harness/checksum.js";
import { perSize } from "../harness/per-size.js";
import { randomIntegers } from "../harness/random.js";
import type { Case, Trial, Workload } from "../harness/workload.js";

interface Job {
  due: number;
}

/** A fresh heap, as its two operations. */
type OpenHeap<T> = () => { add(item: T): unknown; take(): T | undefined };

/** One kind of item, and its order in each of the forms that the libraries want. */
interface Kind<T> {
  make(key: number): T;
  keyOf(item: T): number;
  /** Left out where the item is its own key, and a library's default order serves. */
  by?: (item: T) => number;
  compare?: (a: T, b: T) => number;
  isLess?: (a: T, b: T) => boolean;
}

const numbers: Kind<number> = { make: (key) => key, keyOf: (item) => item };

const objects: Kind<Job> = {
  make: (due) => ({ due }),
  keyOf: (job) => job.due,
  by: (job) => job.due,
  compare: (a, b) => a.due - b.due,
  isLess: (a, b) => a.due < b.due,
};

const libraries: Record<string, <T>(kind: Kind<T>) => Promise<OpenHeap<T>>> = {
  async tendril<T>({ by }: Kind<T>): Promise<OpenHeap<T>> {
    const { PriorityQueue } = await import("@tendril/queue");
    return () => {
      const heap = by ? new PriorityQueue<T>([], { by }) : new PriorityQueue<T>();
      return { add: (item) => heap.push(item), take: () => heap.shift() };
    };
  },
  async fastpriorityqueue<T>({ isLess }: Kind<T>): Promise<OpenHeap<T>> {
    const { default: FastPriorityQueue } = await import("fastpriorityqueue");
    return () => {
      const heap = new FastPriorityQueue<T>(isLess);
      return { add: (item) => heap.add(item), take: () => heap.poll() };
    };
  },
  async mnemonist<T>({ compare }: Kind<T>): Promise<OpenHeap<T>> {
    const { Heap } = await import("mnemonist");
    return () => {
      const heap = new Heap<T>(compare);
      return { add: (item) => heap.push(item), take: () => heap.pop() };
    };
  },
  async tinyqueue<T>({ compare }: Kind<T>): Promise<OpenHeap<T>> {
    const { default: TinyQueue } = await import("tinyqueue");
    return () => {
      const heap = new TinyQueue<T>([], compare);
      return { add: (item) => heap.push(item), take: () => heap.pop() };
    };
  },
};

function randomKeys(size: number): number[] {
  const random = randomIntegers();
  return Array.from({ length: size }, () => random(2 ** 30));
}

function fillThenDrain<T>(open: OpenHeap<T>, { make, keyOf }: Kind<T>, size: number): Trial {
  const items = randomKeys(size).map(make);
  return {
    operations: size,
    run() {
      const heap = open();
      let sum = 0;
      for (let index = 0; index < size; index++) heap.add(items[index]);
      for (let left = size; left > 0; left--) sum = fold(sum, keyOf(heap.take() as T));
      return sum;
    },
  };
}

function caseOf<T>(name: string, kind: Kind<T>): Case {
  return {
    name,
    unit: "push and shift",
    size: { full: 2_000_000, tiny: 200 },
    launches: 1,
    contenders: Object.fromEntries(
      Object.entries(libraries).map(([library, load]) => [
        library,
        async (size: number) => fillThenDrain(await load(kind), kind, size),
      ]),
    ),
    // Only keys are checked, since the peers let ties leave in any order.
    expected: perSize((size) => Int32Array.from(randomKeys(size)).sort().reduce(fold, 0)),
  };
}

export default {
  title: "PriorityQueue",
  cases: [caseOf("numbers", numbers), caseOf("objects by a field", objects)],
  targets: [{ name: "PriorityQueue", peers: ["fastpriorityqueue", "mnemonist", "tinyqueue"] }],
} satisfies Workload;
