import type { Trial, Workload } from "../harness/workload.js";

const CONCURRENCY = 8;

const double = async (value: number): Promise<number> => value * 2;

/** Adds every task at once, and awaits each one's own promise. */
function addAll(add: (value: number) => Promise<number>, size: number): Trial {
  return {
    operations: size,
    async run() {
      const promises: Promise<number>[] = [];
      for (let value = 0; value < size; value++) promises.push(add(value));
      return (await Promise.all(promises)).reduce((sum, result) => sum + result, 0);
    },
  };
}

export default {
  title: "TaskQueue",
  cases: [
    {
      name: "short tasks",
      unit: "task",
      size: { full: 100_000, tiny: 100 },
      contenders: {
        async tendril(size) {
          const { TaskQueue } = await import("@tendril/queue");
          const queue = new TaskQueue({ concurrency: CONCURRENCY });
          return addAll((value) => queue.add(() => double(value)), size);
        },
        async "p-queue"(size) {
          const { default: PQueue } = await import("p-queue");
          const queue = new PQueue({ concurrency: CONCURRENCY });
          return addAll((value) => queue.add(() => double(value)), size);
        },
        async fastq(size) {
          const { default: fastq } = await import("fastq");
          const queue = fastq.promise(double, CONCURRENCY);
          return addAll((value) => queue.push(value), size);
        },
      },
      expected: (size) => size * (size - 1),
    },
  ],
  targets: [
    { name: "TaskQueue", peers: ["p-queue"] },
    { name: "TaskQueue", peers: ["fastq"] },
  ],
} satisfies Workload;
