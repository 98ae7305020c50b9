import { inspect } from "node:util";
import { signal } from "@tendril/core";
import {
  bytesCodec,
  ChannelClosedError,
  float64Codec,
  jsonCodec,
  SharedQueue,
} from "@tendril/queue";
import fc from "fast-check";
import { afterEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { fail } from "#testing/failure";
import { survivors } from "#testing/memory";
import { watch } from "#testing/watch";
import { SharedRing } from "../../src/shared/shared-ring.js";
import { follow, settle } from "../support/async.js";

const numbers = (capacity) => new SharedQueue(float64Codec, { capacity });

afterEach(() => vi.unstubAllGlobals());

it("holds exactly its capacity, in order, across both overflows of its counters", () => {
  const steps = fc.array(fc.boolean(), { minLength: 80, maxLength: 160 });
  const property = (capacity, isSigned, sends) => {
    // A position holds 2 × index, with the lap above that.
    const laps = 2 ** 31 / 2 ** Math.ceil(Math.log2(capacity));
    const { buffer } = SharedRing.create("test", capacity, 8, isSigned ? laps / 2 - 1 : -1);
    const ends = [0, 1].map(() => SharedQueue.attach(float64Codec, buffer));
    const model = [];
    for (const [item, isSend] of sends.entries()) {
      const queue = ends[item % 3 === 0 ? 0 : 1];
      if (isSend) expect(queue.trySend(item)).toBe(model.length < capacity && model.push(item) > 0);
      else expect(queue.tryReceive()).toBe(model.shift());
      expect(queue.size).toBe(model.length);
    }
  };
  fc.assert(fc.property(fc.integer({ min: 1, max: 9 }), fc.boolean(), steps, property));
});

it("serves waiting calls in order, and lets no later call pass them", async () => {
  const queue = numbers(1);
  const other = SharedQueue.attach(float64Codec, queue.buffer);
  const sends = [1, 2, 3].map((item) => queue.send(item));
  expect(other.tryReceive()).toBe(1);
  expect(queue.trySend(9)).toBe(false);
  expect(await Promise.all([other.receive(), other.receive()])).toEqual([2, 3]);
  await Promise.all(sends);
  const first = other.receive();
  queue.sendSync(4);
  expect([other.tryReceive(), await first]).toEqual([undefined, 4]);
});

it("moves no item for an aborted call", async () => {
  const queue = numbers(1);
  for (const call of [(options) => queue.receive(options), (options) => queue.send(9, options)]) {
    const controller = new AbortController();
    const waiting = call(controller);
    controller.abort("stop");
    await expect(waiting).rejects.toBe("stop");
    await expect(call(controller)).rejects.toBe("stop");
    queue.trySend(1);
  }
  expect([queue.tryReceive(), queue.tryReceive()]).toEqual([1, undefined]);
});

it("can be collected after an aborted wait", async () => {
  const controller = new AbortController();
  const reference = (() => {
    const codec = { ...float64Codec };
    follow(new SharedQueue(codec, { capacity: 1 }).receive(controller));
    return new WeakRef(codec);
  })();
  controller.abort("stop");
  await settle();
  expect(await survivors([reference])).toBe(0);
});

it("delivers what it holds after close, and refuses the rest", async () => {
  const queue = numbers(1);
  queue.trySend(1);
  const waiting = queue.send(2);
  queue.close();
  await expect(waiting).rejects.toThrow(ChannelClosedError);
  expect(inspect(queue)).toBe("SharedQueue { size: 1, capacity: 1, isClosed: true }");
  const items = [];
  for await (const item of queue) items.push(item);
  expect([items, queue.isClosed, queue.trySend(3)]).toEqual([[1], true, false]);
  await expect(queue.send(3)).rejects.toThrow(ChannelClosedError);
  await expect(queue.receive()).rejects.toThrow(ChannelClosedError);
  expect(() => queue.sendSync(3)).toThrow(ChannelClosedError);
  expect(() => queue.receiveSync()).toThrow(ChannelClosedError);
});

it("takes no further item once an iterator has returned", async () => {
  const queue = numbers(1);
  const iterator = queue[Symbol.asyncIterator]();
  const step = iterator.next();
  queue.trySend(1);
  await iterator.return();
  await settle();
  expect([(await step).done, queue.size]).toEqual([true, 1]);
});

it.each([0, 5])("throws a TimeoutError from a blocking call after %d ms", (timeout) => {
  const queue = numbers(1);
  const timedOut = expect.objectContaining({ name: "TimeoutError" });
  expect(() => queue.receiveSync({ timeout })).toThrow(timedOut);
  queue.sendSync(1, { timeout });
  expect(() => queue.sendSync(2, { timeout })).toThrow(timedOut);
  expect([queue.receiveSync({}), queue.size]).toEqual([1, 0]);
});

it("rejects a call that must wait where there is no Atomics.waitAsync", async () => {
  vi.stubGlobal("Atomics", Object.create(Atomics, { waitAsync: { value: undefined } }));
  const queue = numbers(1);
  const advice = /^SharedQueue: .* no Atomics.waitAsync. Use trySend and tryReceive.*receiveSync$/;
  await expect(queue.receive()).rejects.toThrow(advice);
  await queue.send(1);
  await expect(queue.send(2)).rejects.toThrow(advice);
  expect([await queue.receive(), queue.size]).toEqual([1, 0]);
});

it("sets no timer while it waits, so a fake clock can run them all", async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const queue = numbers(1);
  const receiving = queue.receive();
  vi.runAllTimers();
  await vi.runAllTimersAsync();
  queue.trySend(1);
  expect(await receiving).toBe(1);
});

describe("codecs", () => {
  it.each([
    [float64Codec, fc.double()],
    [bytesCodec(301), fc.uint8Array({ maxLength: 301, size: "max" })],
    [jsonCodec(500), fc.record({ text: fc.string({ unit: "binary" }), count: fc.nat() })],
  ])("carry values exactly: %#", (codec, values) => {
    const queue = new SharedQueue(codec, { capacity: 3 });
    const property = (items) => {
      for (const item of items) queue.sendSync(item);
      expect(items.map(() => queue.receiveSync())).toEqual(items);
    };
    fc.assert(fc.property(fc.array(values, { maxLength: 3 }), property));
  });

  it.each([
    [bytesCodec(4), new Uint8Array(4), new Uint8Array(5), RangeError],
    [jsonCodec(4), "é", "éa", RangeError],
    [jsonCodec(4), null, undefined, TypeError],
    [bytesCodec(4), new Uint8Array(0), [1], TypeError],
    [float64Codec, 1, "1", TypeError],
  ])("refuse an item that does not fit, even when full: %#", async (codec, good, bad, kind) => {
    const queue = new SharedQueue(codec, { capacity: 1 });
    expect(() => queue.trySend(bad)).toThrow(kind);
    expect(queue.trySend(good)).toBe(true);
    await expect(queue.send(bad)).rejects.toThrow(kind);
    expect(() => queue.sendSync(bad)).toThrow(kind);
    expect([queue.tryReceive(), queue.size]).toEqual([good, 0]);
  });

  it("encode an item at the send, not when there is room", async () => {
    const queue = new SharedQueue(bytesCodec(1), { capacity: 1 });
    const bytes = new Uint8Array(1);
    for (const value of [1, 2, 3]) queue.send(bytes.fill(value));
    const received = await Promise.all([1, 2, 3].map(() => queue.receive()));
    expect(received.map(([value]) => value)).toEqual([1, 2, 3]);
  });

  it("fail only the receive whose item they cannot read", async () => {
    const read = (view, offset) => float64Codec.read(view, offset) || fail("failed");
    const queue = new SharedQueue({ ...float64Codec, read }, { capacity: 4 });
    const iterator = queue[Symbol.asyncIterator]();
    const waiting = iterator.next();
    for (const item of [0, 0, 0, 1]) queue.trySend(item);
    await expect(waiting).rejects.toThrow("failed");
    await expect(iterator.next()).rejects.toThrow("failed");
    await expect(queue.receive()).rejects.toThrow("failed");
    expect(queue.tryReceive()).toBe(1);
  });

  it("cannot write outside their slot", () => {
    const queue = new SharedQueue({ ...float64Codec, byteLength: 7 }, { capacity: 1 });
    expect(() => queue.trySend(1)).toThrow(RangeError);
    expect(queue.size).toBe(0);
  });

  it("may not use the queue that runs them", () => {
    const queue = new SharedQueue(jsonCodec(8), { capacity: 2 });
    for (const toJSON of [() => queue.trySend(1), () => queue.tryReceive()]) {
      expect(() => queue.trySend({ toJSON })).toThrow("a codec must not send or receive");
    }
    expect([queue.trySend(2), queue.tryReceive()]).toEqual([true, 2]);
  });

  it("send nothing if they abort the send", async () => {
    const queue = new SharedQueue(jsonCodec(8), { capacity: 1 });
    const controller = new AbortController();
    const item = { toJSON: () => controller.abort("stop") ?? 1 };
    await expect(queue.send(item, controller)).rejects.toBe("stop");
    expect(queue.size).toBe(0);
  });

  it("subscribe nothing, and nor does the queue", () => {
    const source = signal(1);
    const queue = new SharedQueue(
      { byteLength: 1, write: () => source.get(), read: () => source.get() },
      { capacity: 1 },
    );
    const seen = watch(() => [queue.trySend(0), queue.tryReceive(), queue.size]);
    source.set(2);
    queue.trySend(0);
    expect(seen).toEqual([[true, 1, 0]]);
  });
});

it("refuses bad arguments", () => {
  for (const capacity of [0, 1.5, Infinity, 2 ** 24 + 1])
    expect(() => numbers(capacity)).toThrow(RangeError);
  expect(() => new SharedQueue(float64Codec)).toThrow("capacity must be a positive integer");
  expect(() => new SharedQueue(bytesCodec(2 ** 20), { capacity: 2 ** 12 })).toThrow("under 2 GiB");
  for (const codec of [null, jsonCodec, {}, { ...float64Codec, byteLength: "8" }]) {
    expect(() => new SharedQueue(codec, { capacity: 1 })).toThrow(TypeError);
  }
  expect(() => jsonCodec(0)).toThrow(RangeError);
  expect(() => numbers(1).receiveSync({ timeout: -1 })).toThrow(RangeError);
});

it("attaches only to a queue's buffer, with slots of the codec's size", () => {
  const { buffer } = numbers(2);
  const others = [
    undefined,
    new ArrayBuffer(999),
    new SharedArrayBuffer(3),
    new SharedArrayBuffer(999),
  ];
  for (const other of [...others, buffer.slice(0, -4)]) {
    expect(() => SharedQueue.attach(float64Codec, other)).toThrow(
      "must be the buffer of a SharedQueue",
    );
  }
  expect(() => SharedQueue.attach(bytesCodec(3), buffer)).toThrow(
    new RangeError("SharedQueue: the codec's byteLength must be the queue's slot size, 8, got 7"),
  );
});

it("explains cross-origin isolation where there is no SharedArrayBuffer", () => {
  vi.stubGlobal("SharedArrayBuffer", undefined);
  expect(() => numbers(1)).toThrow("cross-origin isolation");
});
