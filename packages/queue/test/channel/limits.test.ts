import { setImmediate } from "node:timers/promises";
import { Channel } from "@tendril/queue";
import { expect, it } from "vitest";

// What the platform does not let a channel do, as docs/guarantees.md states it.

it("adopts an item that is a promise, unless it is wrapped", async () => {
  const channel = new Channel({ capacity: 2 });
  const item = Promise.resolve("inside");
  channel.trySend(item);
  channel.trySend([item]);
  expect(await channel.receive()).toBe("inside");
  expect((await channel.receive())[0]).toBe(item);
});

it("rejects a receive when its turn comes, if the abort event was withheld", async () => {
  const [channel, controller] = [new Channel({ capacity: 1 }), new AbortController()];
  controller.signal.addEventListener("abort", (event) => event.stopImmediatePropagation());
  const receiving = channel.receive({ signal: controller.signal });
  controller.abort("why");
  channel.trySend("kept");
  await expect(receiving).rejects.toBe("why");
  expect(channel.tryReceive()).toBe("kept");
});

it("keeps for a stream's next reader the one item that it takes for a withdrawn read", async () => {
  const channel = new Channel({ capacity: 2 });
  const first = channel.readable.getReader();
  const withdrawn = first.read();
  await setImmediate();
  first.releaseLock();
  await expect(withdrawn).rejects.toThrow(TypeError);
  const second = channel.readable.getReader();
  channel.trySend("early");
  channel.trySend("left");
  await setImmediate();
  expect(channel.toJSON()).toEqual(["left"]);
  expect((await second.read()).value).toBe("early");
});
