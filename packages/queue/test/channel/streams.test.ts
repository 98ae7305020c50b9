import { effect } from "@tendril/core";
import { Channel, ChannelClosedError } from "@tendril/queue";
import { describe, expect, it } from "vitest";
import { follow, settle } from "../support/async.js";

it("pipes from one channel into another, to the end", async () => {
  const [source, target] = [new Channel({ capacity: 3 }), new Channel()];
  for (const item of [1, undefined, 3]) source.trySend(item);
  source.close();
  const piped = source.readable.pipeTo(target.writable);
  const items = [];
  for await (const item of target) items.push(item);
  await piped;
  expect(items).toEqual([1, undefined, 3]);
  expect(source.readable).toBe(source.readable);
});

describe("readable", () => {
  async function takeOverFromWithdrawnRead(channel) {
    const first = channel.readable.getReader();
    follow(first.read());
    await settle();
    first.releaseLock();
    return channel.readable.getReader();
  }

  it("takes no item for a withdrawn read, so the next reader's cancel drops none", async () => {
    const channel = new Channel({ capacity: 1 });
    const second = await takeOverFromWithdrawnRead(channel);
    channel.trySend("kept");
    await second.cancel();
    expect(channel.tryReceive()).toBe("kept");
  });

  it("serves the next reader after a withdrawn read, and a refused getReader changes nothing", async () => {
    const channel = new Channel();
    const read = (await takeOverFromWithdrawnRead(channel)).read();
    await settle();
    expect(() => channel.readable.getReader()).toThrow(TypeError);
    expect(channel.trySend("next")).toBe(true);
    expect((await read).value).toBe("next");
  });

  it("takes an item only when it is being read", async () => {
    const channel = new Channel({ capacity: 2 });
    const reader = channel.readable.getReader();
    const read = reader.read();
    await settle();
    for (const item of [1, 2, 3]) channel.trySend(item);
    await settle();
    expect([(await read).value, channel.size]).toEqual([1, 2]);
    expect([(await reader.read()).value, channel.size]).toEqual([2, 1]);
  });

  it("ends alone when cancelled, and takes nothing for the read that was pending", async () => {
    const channel = new Channel({ capacity: 1 });
    const reader = channel.readable.getReader();
    const read = reader.read();
    await settle();
    reader.cancel();
    channel.trySend(1);
    expect([(await read).done, channel.isClosed, channel.size]).toEqual([true, false, 1]);
  });

  it("takes nothing for a reader that let go, and serves the next one", async () => {
    const channel = new Channel({ capacity: 1 });
    const reader = channel.readable.getReader();
    const read = follow(reader.read());
    await settle();
    reader.releaseLock();
    channel.trySend(1);
    await settle();
    expect([read.state, channel.size]).toEqual(["rejected", 1]);
    expect((await channel.readable.getReader().read()).value).toBe(1);
  });

  it("loses no item to an effect that cancels it", async () => {
    const channel = new Channel({ capacity: 1 });
    channel.trySend(1);
    const reader = channel.readable.getReader();
    effect(() => channel.size === 0 && reader.cancel());
    expect((await reader.read()).value).toBe(1);
  });

  it("fails with the channel's error, after the buffered items", async () => {
    const channel = new Channel({ capacity: 1 });
    channel.trySend(1);
    channel.close("broken");
    const reader = channel.readable.getReader();
    expect((await reader.read()).value).toBe(1);
    await expect(reader.read()).rejects.toBe("broken");
  });
});

describe("writable", () => {
  it("closes the channel with the reason when aborted, even while a write waits", async () => {
    const channel = new Channel();
    const writer = channel.writable.getWriter();
    const write = follow(writer.write(1));
    await settle();
    expect(write.state).toBe("pending");
    await writer.abort("stop");
    await expect(channel.receive()).rejects.toBe("stop");
    expect(write.state).toBe("rejected");
  });

  it("ends an idle pipe when the channel closes", async () => {
    const channel = new Channel();
    let reason;
    const cancel = (error) => {
      reason = error;
    };
    const piped = new ReadableStream({ cancel }).pipeTo(channel.writable);
    await settle();
    channel.close();
    await expect(piped).rejects.toThrow(ChannelClosedError);
    expect(reason).toBeInstanceOf(ChannelClosedError);
  });

  it("refuses writes if the channel was closed before", async () => {
    const channel = new Channel();
    channel.close();
    await expect(channel.writable.getWriter().closed).rejects.toThrow(ChannelClosedError);
  });
});
