import { AsyncLocalStorage } from "node:async_hooks";
import { setTimeout } from "node:timers/promises";
import { effect } from "@tendril/core";
import { float64Codec, SharedQueue, TaskQueue } from "@tendril/queue";
import { afterEach, expect, it, vi } from "vitest";
import { survivors } from "#testing/memory";
import { range } from "#testing/range";

const request = new AsyncLocalStorage();
const current = () => request.getStore();
const forever = () => new Promise(() => {});

afterEach(() => vi.unstubAllGlobals());

it.each([
  ["a slot", { concurrency: 2 }],
  ["the rate", { concurrency: 6, rate: { count: 2, per: 200 } }],
])("runs a task that waited for %s in the context of its add", async (_, options) => {
  const queue = new TaskQueue(options);
  const task = async () => [current(), await setTimeout(1).then(current)];
  const results = range(6, (id) => request.run(id, () => queue.add(task)));
  expect(queue.running).toBe(2);
  expect(await Promise.all(results)).toEqual(range(6, (id) => [id, id]));
});

it.each([
  ["resume", (queue) => queue.pause(), (queue) => queue.resume()],
  ["a new concurrency", (queue) => queue.add(forever), (queue) => queue.concurrency++],
  [
    "an abort",
    (queue, controller) => queue.add(forever, controller).catch(() => {}),
    (_, controller) => controller.abort(),
  ],
])("starts a task inside %s, but not in that caller's context", (_, block, free) => {
  const [queue, controller, seen] = [new TaskQueue(), new AbortController(), []];
  block(queue, controller);
  queue.add(() => seen.push(current()));
  request.run("other", () => {
    free(queue, controller);
    seen.push(current());
  });
  expect(seen).toEqual([undefined, "other"]);
});

it("tells a task of its timeout in its own context", async () => {
  const queue = new TaskQueue();
  const seen = [];
  const task = ({ signal }) =>
    forever(signal.addEventListener("abort", () => seen.push(current())));
  await Promise.allSettled(
    range(2, (id) => request.run(id, () => queue.add(task, { timeout: 1 }))),
  );
  expect(seen).toEqual([0, 1]);
});

it("runs the effects that the rate's timer wakes in no request's context", async () => {
  const queue = new TaskQueue({ concurrency: 2, rate: { count: 1, per: 200 } });
  queue.add(forever);
  const last = request.run("second", () => queue.add(() => {}));
  const seen = [];
  effect(() => seen.push([queue.waiting, current()]));
  await last;
  expect(seen.at(-1)).toEqual([0, undefined]);
});

it("lets go of the context of a task that was cleared", async () => {
  const queue = new TaskQueue({ concurrency: 2, rate: { count: 1, per: 60_000 } });
  queue.add(forever);
  const store = new WeakRef({});
  request.run(store.deref(), () => void queue.add(forever));
  expect(await survivors([store])).toBe(1);
  queue.clear();
  expect([await survivors([store]), queue.running]).toEqual([0, 1]);
});

it("runs tasks where the platform has no async context", async () => {
  // Loading the packages afresh makes a second copy of core, which warns.
  vi.spyOn(console, "warn").mockImplementationOnce(() => {});
  vi.resetModules();
  vi.stubGlobal("process", Object.create(process, { getBuiltinModule: { value: undefined } }));
  const queue = new (await import("@tendril/queue")).TaskQueue({ rate: { count: 1, per: 1 } });
  vi.unstubAllGlobals();
  expect(await Promise.all([queue.add(() => 1), queue.add(() => 2)])).toEqual([1, 2]);
});

it("runs a codec in the context of the send or receive that it works for", async () => {
  const seen = [];
  const codec = {
    byteLength: 8,
    write: (view, offset, item) => float64Codec.write(view, offset, seen.push(current()) && item),
    read: (view, offset) => [float64Codec.read(view, offset), current()],
  };
  const queue = new SharedQueue(codec, { capacity: 1 });
  const received = range(3, (id) => request.run(`receive ${id}`, () => queue.receive()));
  await Promise.all(range(3, (id) => request.run(`send ${id}`, () => queue.send(id))));
  expect(await Promise.all(received)).toEqual(range(3, (id) => [id, `receive ${id}`]));
  expect(seen).toEqual(range(3, (id) => `send ${id}`));
});
