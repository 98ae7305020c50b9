import { setImmediate } from "node:timers/promises";
import { Channel } from "@tendril/queue";
import { expect, it } from "vitest";
import { follow } from "../support/async.js";

// What the platform does not let a channel do, as docs/guarantees.md states it.

it("adopts an item that is a promise, unless it is wrapped", async () => {
  const channel = new Channel({ capacity: 2 });
  const item = Promise.resolve("inside");
  channel.trySend(item);
  channel.trySend([item]);
  expect(await channel.receive()).toBe("inside");
  expect((await channel.receive())[0]).toBe(item);
});

it("keeps for a reader that getReader did not make the one item that it takes early", async () => {
  const channel = new Channel({ capacity: 2 });
  const first = channel.readable.getReader();
  const withdrawn = first.read();
  await setImmediate();
  first.releaseLock();
  await expect(withdrawn).rejects.toThrow(TypeError);
  const second = new ReadableStreamDefaultReader(channel.readable);
  channel.trySend("early");
  channel.trySend("left");
  await setImmediate();
  expect(channel.toJSON()).toEqual(["left"]);
  expect((await second.read()).value).toBe("early");
});

it("holds an aborted pipe whose write waits for room, until the channel closes", async () => {
  const [channel, controller] = [new Channel(), new AbortController()];
  const source = new ReadableStream({ start: (stream) => stream.enqueue("waits") });
  const piped = follow(source.pipeTo(channel.writable, { signal: controller.signal }));
  await setImmediate();
  controller.abort("why");
  await setImmediate();
  expect(piped.state).toBe("pending");
  channel.close();
  await setImmediate();
  expect(piped.state).toBe("rejected");
});
