import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import { float64Codec, SharedQueue } from "@tendril/queue";
import { buildSync } from "esbuild";
import { expect, it, onTestFinished, vi } from "vitest";

const fromHere = (path) => fileURLToPath(new URL(path, import.meta.url));

// A worker cannot load TypeScript, so it is given a bundle of the source.
const [bundle] = buildSync({
  entryPoints: [fromHere("../support/worker.ts")],
  tsconfig: fromHere("../../../../tsconfig.json"),
  bundle: true,
  format: "esm",
  platform: "node",
  write: false,
}).outputFiles;
const script = new URL(`data:text/javascript,${encodeURIComponent(bundle.text)}`);

/** Starts a thread. `items` is what it has sent or received, once it is done. */
async function start({ buffer }, role, settings) {
  const worker = new Worker(script, { workerData: { buffer, role, ...settings } });
  onTestFinished(() => worker.terminate());
  const messages = [];
  worker.on("message", (message) => messages.push(message));
  const items = once(worker, "exit").then(() => messages[1]);
  await once(worker, "message");
  return { items };
}

const STYLES = [{ isBlocking: true }, { isBlocking: false }, { isBlocking: true }];
const SPAN = 1e7;
const itemsOf = (threads) => Promise.all(threads.map(({ items }) => items));
const startConsumers = (queue) =>
  Promise.all(STYLES.map((style) => start(queue, "consume", style)));
const startProducers = (queue, count?) =>
  Promise.all(
    STYLES.map((style, index) => start(queue, "produce", { ...style, first: index * SPAN, count })),
  );

function expectEachOnceInOrder(sent, received) {
  const sorted = (lists) => Buffer.from(Float64Array.from(lists.flat()).sort().buffer);
  expect(sorted(received).equals(sorted(sent))).toBe(true);
  for (const items of received) {
    const latest = [-1, -1, -1];
    const late = items.filter((item) => {
      const producer = Math.floor(item / SPAN);
      const isLate = item <= latest[producer];
      latest[producer] = item;
      return isLate;
    });
    expect(late).toEqual([]);
  }
}

it("passes 300,000 items from three producers to three consumers through seven slots", async () => {
  const queue = new SharedQueue(float64Codec, { capacity: 7 });
  const consumers = await startConsumers(queue);
  const sent = await itemsOf(await startProducers(queue, 100_000));
  queue.close();
  expect(sent.flat()).toHaveLength(300_000);
  expectEachOnceInOrder(sent, await itemsOf(consumers));
});

it.each([1, 7, 500])(
  "delivers just the sends that succeeded when close races them, with %d slots",
  async (capacity) => {
    const queue = new SharedQueue(float64Codec, { capacity });
    const [consumers, producers] = await Promise.all([
      startConsumers(queue),
      startProducers(queue),
    ]);
    const own = [await queue.receive()];
    queue.close();
    expectEachOnceInOrder(await itemsOf(producers), [own, ...(await itemsOf(consumers))]);
  },
);

it("delivers an item whose slot was claimed before the close, and filled after it", async () => {
  const queue = new SharedQueue(float64Codec, { capacity: 2 });
  const other = SharedQueue.attach(float64Codec, queue.buffer);
  const { store } = Atomics;
  let received;
  // A send's only atomic store is the one that marks its slot as filled.
  const spy = vi.spyOn(Atomics, "store").mockImplementationOnce((words, index, value) => {
    other.close();
    received = other.receive();
    return store(words, index, value);
  });
  expect(queue.trySend(5)).toBe(true);
  spy.mockRestore();
  expect([queue.isClosed, await received]).toEqual([true, 5]);
});

it("keeps waiting threads alive, and wakes them all when it closes", async () => {
  const [empty, full] = [1, 1].map((capacity) => new SharedQueue(float64Codec, { capacity }));
  full.trySend(0);
  const threads = (await Promise.all([startConsumers(empty), startProducers(full)])).flat();
  // A thread that nothing kept alive would exit here, and post no items.
  await setTimeout(100);
  empty.close();
  full.close();
  expect(await itemsOf(threads)).toEqual([[], [], [], [], [], []]);
});

it("does no work while it waits", async () => {
  const queue = new SharedQueue(float64Codec, { capacity: 1 });
  const received = queue.receive();
  const load = vi.spyOn(Atomics, "load");
  const wait = vi.spyOn(Atomics, "wait");
  onTestFinished(() => vi.restoreAllMocks());
  await setTimeout(50);
  expect(load).not.toHaveBeenCalled();
  queue.trySend(1);
  await received;
  expect(() => queue.receiveSync({ timeout: 200 })).toThrow("timed out");
  expect(wait.mock.calls.length).toBeOneOf([1, 2, 3]);
});
