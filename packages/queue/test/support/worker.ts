// The other thread of a test. It plays one role on a queue, and posts what came of it.
import { parentPort, workerData } from "node:worker_threads";
import { ChannelClosedError, float64Codec, SharedQueue } from "@tendril/queue";

const { buffer, role, isBlocking, first, count = Infinity } = workerData;
const queue = SharedQueue.attach(float64Codec, buffer);
const items = [];

const roles = {
  async produce() {
    for (let item = first; item < first + count; item++) {
      if (isBlocking) queue.sendSync(item);
      else await queue.send(item);
      items.push(item);
    }
  },
  async consume() {
    for (;;) items.push(isBlocking ? queue.receiveSync() : await queue.receive());
  },
};

parentPort.postMessage("ready");
try {
  await roles[role]();
} catch (error) {
  if (!(error instanceof ChannelClosedError)) throw error;
}
parentPort.postMessage(items);
