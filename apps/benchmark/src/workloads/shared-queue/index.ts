import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { checksum } from "../../harness/checksum.js";
import type { Trial, Workload } from "../../harness/workload.js";
import type { Assignment } from "./worker.js";

const CAPACITY = 1024;

/** Times the sending of `size` numbers, until the worker has answered with their checksum. */
function toWorker(assignment: Assignment, send: (worker: Worker, item: number) => void): Trial {
  const worker = new Worker(new URL("./worker.js", import.meta.url), { workerData: assignment });
  return {
    operations: assignment.size,
    async run() {
      worker.ref();
      const answer = once(worker, "message");
      for (let item = 0; item < assignment.size; item++) send(worker, item);
      const [sum] = await answer;
      worker.unref();
      return sum;
    },
  };
}

export default {
  title: "SharedQueue",
  cases: [
    {
      name: "numbers to a worker",
      unit: "item",
      size: { full: 1_000_000, tiny: 100 },
      launches: 1,
      contenders: {
        async tendril(size) {
          const { float64Codec, SharedQueue } = await import("@tendril/queue");
          const queue = new SharedQueue(float64Codec, { capacity: CAPACITY });
          return toWorker({ size, buffer: queue.buffer }, (_, item) => queue.sendSync(item));
        },
        postMessage: (size) => toWorker({ size }, (worker, item) => worker.postMessage(item)),
      },
      expected: (size) => checksum(size),
    },
  ],
  targets: [{ name: "SharedQueue", peers: ["postMessage"] }],
} satisfies Workload;
