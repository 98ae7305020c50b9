import { parentPort, workerData } from "node:worker_threads";
import { fold } from "../../harness/checksum.js";

/** The worker answers each `size` items, which come through `buffer` or else as messages. */
export interface Assignment {
  size: number;
  buffer?: SharedArrayBuffer;
}

const { size, buffer }: Assignment = workerData;
let count = 0;
let sum = 0;

function consume(item: number): void {
  sum = fold(sum, item);
  if (++count < size) return;
  parentPort?.postMessage(sum);
  count = sum = 0;
}

if (buffer === undefined) {
  parentPort?.on("message", consume);
} else {
  const { float64Codec, SharedQueue } = await import("@tendril/queue");
  const queue = SharedQueue.attach(float64Codec, buffer);
  for (;;) consume(queue.receiveSync());
}
