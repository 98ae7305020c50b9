import { float64Codec, SharedQueue } from "@tendril/queue";

/** Sends numbers to a worker, through queues so small that both sides have to wait. */
globalThis.doubleInWorker = async (numbers) => {
  const requests = new SharedQueue(float64Codec, { capacity: 4 });
  const replies = new SharedQueue(float64Codec, { capacity: 4 });
  new Worker("worker.js", { type: "module" }).postMessage([requests.buffer, replies.buffer]);

  const send = async () => {
    for (const number of numbers) await requests.send(number);
    requests.close();
  };
  const [, doubled] = await Promise.all([send(), Array.fromAsync(replies)]);
  return doubled;
};
