import { getEventListeners } from "node:events";
import { inspect } from "node:util";
import { effect } from "@tendril/core";
import { Channel, ChannelClosedError } from "@tendril/queue";
import { reactive } from "@vue/reactivity";
import fc from "fast-check";
import { expect, it } from "vitest";
import { abandon, fail } from "#testing/failure";
import { retainedBytes, survivors } from "#testing/memory";
import { watch } from "#testing/watch";
import { deferredErrors, follow, settle } from "../support/async.js";

it("makes a send wait for a receiver by default", async () => {
  const channel = new Channel();
  expect(channel.trySend(0)).toBe(false);
  const sent = follow(channel.send(undefined));
  await settle();
  expect([sent.state, channel.size]).toEqual(["pending", 0]);
  expect(await channel.receive()).toBeUndefined();
  await settle();
  expect(sent.state).toBe("fulfilled");
});

it("settles every call as a plain model does, in any order of send, receive, abort and close", () => {
  const kinds = "send send send receive receive receive trySend tryReceive abort abort".split(" ");
  const kind = fc.oneof({ weight: 30, arbitrary: fc.constantFrom(...kinds) }, fc.constant("close"));
  const program = fc.array(fc.tuple(kind, fc.nat(3)), { maxLength: 40, size: "max" });
  const property = async (capacity, steps) => {
    const channel = new Channel({ capacity });
    const controllers = [0, 1, 2, 3].map(() => new AbortController());
    const model = { buffer: [], senders: [], receivers: [], isClosed: false };
    const [actual, expected] = [[], []];
    const end = (call, state, value?) => Object.assign(call.outcome, { state, value });
    const closed = expect.any(ChannelClosedError);
    const balance = () => {
      const { buffer, senders, receivers } = model;
      for (;;) {
        if (senders.length > 0 && buffer.length < capacity + receivers.length) {
          buffer.push(senders[0].item);
          end(senders.shift(), "fulfilled");
        } else if (receivers.length > 0 && buffer.length > 0) {
          end(receivers.shift(), "fulfilled", buffer.shift());
        } else break;
      }
      if (model.isClosed) for (const call of receivers.splice(0)) end(call, "rejected", closed);
    };
    for (const [item, [kind, pick]] of [...steps, ["close", 0]].entries()) {
      const { signal } = controllers[pick];
      const call = { item, signal, outcome: { state: "pending", value: undefined } };
      if (kind === "send" || kind === "receive") {
        actual.push(
          follow(kind === "send" ? channel.send(item, { signal }) : channel.receive({ signal })),
        );
        expected.push(call.outcome);
        if (kind === "send" && model.isClosed) end(call, "rejected", closed);
        else model[kind === "send" ? "senders" : "receivers"].push(call);
      } else if (kind === "trySend") {
        const fits = !model.isClosed && model.buffer.length < capacity + model.receivers.length;
        expect(channel.trySend(item)).toBe(fits);
        if (fits) model.buffer.push(item);
      } else if (kind === "tryReceive") {
        model.receivers.push(call);
        balance();
        model.receivers = model.receivers.filter((other) => other !== call);
        expect(channel.tryReceive()).toBe(
          call.outcome.state === "fulfilled" ? call.outcome.value : undefined,
        );
      } else if (kind === "abort") {
        controllers[pick].abort("stop");
        controllers[pick] = new AbortController();
        for (const line of ["senders", "receivers"]) {
          model[line] = model[line].filter(
            (other) => other.signal !== signal || !end(other, "rejected", "stop"),
          );
        }
      } else {
        channel.close();
        model.isClosed = true;
        for (const sender of model.senders.splice(0)) end(sender, "rejected", closed);
      }
      balance();
      expect(channel.size).toBe(model.buffer.length);
    }
    const rest = [];
    for await (const item of channel) rest.push(item);
    await settle();
    expect([actual, rest]).toEqual([expected, model.buffer]);
    expect(controllers.flatMap(({ signal }) => getEventListeners(signal, "abort"))).toEqual([]);
  };
  return fc.assert(fc.asyncProperty(fc.nat(3), program, property), { numRuns: 300 });
});

it("moves no item for a signal that is already aborted", async () => {
  const channel = new Channel({ capacity: 2 });
  const signal = AbortSignal.abort("stop");
  channel.trySend(1);
  await expect(channel.send(2, { signal })).rejects.toBe("stop");
  await expect(channel.receive({ signal })).rejects.toBe("stop");
  expect(channel.toJSON()).toEqual([1]);
});

it("gives no item to an aborted receive, when an earlier abort listener sends", async () => {
  const channel = new Channel({ capacity: 1 });
  const controller = new AbortController();
  controller.signal.addEventListener("abort", () => channel.trySend(1));
  const received = channel.receive(controller);
  controller.abort("stop");
  await expect(received).rejects.toBe("stop");
  expect(channel.tryReceive()).toBe(1);
});

it("ignores an abort event on a signal that has not aborted", async () => {
  const channel = new Channel();
  const { signal } = new AbortController();
  const received = channel.receive({ signal });
  signal.dispatchEvent(new Event("abort"));
  channel.trySend(1);
  expect(await received).toBe(1);
});

it("delivers what is buffered, and then the first error that it was closed with", async () => {
  const channel = new Channel({ capacity: 1, name: "jobs" });
  const error = new ChannelClosedError("upstream");
  channel.trySend(1);
  const waiting = channel.send(2);
  channel.close(error);
  channel.close("again");
  const refusal = {
    name: "ChannelClosedError",
    message: 'Channel "jobs": it is closed',
    cause: error,
  };
  await expect(waiting).rejects.toMatchObject(refusal);
  const iterator = channel[Symbol.asyncIterator]();
  expect(await iterator.next()).toEqual({ value: 1, done: false });
  await expect(iterator.next()).rejects.toBe(error);
  await expect(channel.receive()).rejects.toBe(error);
});

it("stays open and gives up no further item when a loop is left early", async () => {
  const channel = new Channel({ capacity: 2 });
  channel.trySend(1);
  channel.trySend(2);
  for await (const _ of channel) break;
  expect([channel.isClosed, channel.tryReceive()]).toEqual([false, 2]);
});

it("withdraws an iterator's pending steps when it returns", async () => {
  const channel = new Channel({ capacity: 1 });
  const iterator = channel[Symbol.asyncIterator]();
  const steps = [iterator.next(), iterator.next(), iterator.next()];
  channel.trySend(1);
  steps.push(iterator.return());
  channel.trySend(2);
  const values = (await Promise.all([...steps, iterator.next()])).map(
    (step) => step.done || step.value,
  );
  expect([values, channel.size]).toEqual([[1, true, true, true, true], 1]);
});

it("has a reactive size and isClosed, which no transaction undoes and no write reads", () => {
  const channel = new Channel({ capacity: Infinity });
  const [size, isClosed] = [() => channel.size, () => channel.isClosed].map(watch);
  const writes = watch(() => channel.trySend(1));
  abandon(() => channel.send(2));
  channel.tryReceive();
  abandon(() => channel.close());
  expect([size, isClosed, writes]).toEqual([[0, 1, 2, 1], [false, true], [true]]);
});

it("completes a call whose effect throws", () => {
  const channel = new Channel({ capacity: 2 });
  channel.trySend(1);
  effect(() => (channel.size !== 1 ? fail("failed") : undefined));
  expect(deferredErrors(() => expect(channel.tryReceive()).toBe(1))).toHaveLength(1);
});

it("lets an effect receive in the middle of a send", async () => {
  const channel = new Channel({ capacity: 2 });
  const taken = [];
  effect(() => channel.size === 2 && taken.push(channel.tryReceive(), channel.tryReceive()));
  await Promise.all([1, 2, 3].map((item) => channel.send(item)));
  expect([taken, channel.toJSON()]).toEqual([[1, 2], [3]]);
});

it("keeps no item that has left, and gives memory back", async () => {
  const channel = new Channel({ capacity: 1_000_000 });
  const bytes = await retainedBytes(() => {
    while (channel.trySend(1));
    while (channel.tryReceive());
  });
  expect(bytes).toBeLessThan(300_000);
  const send = (item) => channel.trySend(item) && new WeakRef(item);
  const reference = send({});
  channel.tryReceive();
  expect([await survivors([reference]), channel.size]).toEqual([0, 0]);
});

it("refuses bad arguments at the call", () => {
  for (const capacity of [-1, 0.5, NaN])
    expect(() => new Channel({ capacity })).toThrow(RangeError);
  for (const signal of [null, 1, {}, new AbortController()]) {
    expect(() => new Channel().receive({ signal })).toThrow(
      "Channel: signal must be an AbortSignal",
    );
  }
  expect(() => new Channel().send(1, 5)).toThrow(TypeError);
});

it("prints its buffer, and works inside Vue's reactive()", async () => {
  const { channel } = reactive({ channel: new Channel({ capacity: 1 }) });
  channel.trySend(1);
  expect(inspect(channel)).toBe("Channel [ 1 ]");
  const { iterator } = reactive({ iterator: channel[Symbol.asyncIterator]() });
  expect(await iterator[Symbol.asyncIterator]().next()).toEqual({ value: 1, done: false });
});
