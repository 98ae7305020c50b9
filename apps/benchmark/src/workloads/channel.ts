import { once } from "node:events";
import { PassThrough } from "node:stream";
import { checksum, fold } from "../harness/checksum.js";
import type { Trial, Workload } from "../harness/workload.js";

/** Every contender buffers this many items on its way: the default of an object-mode stream. */
const CAPACITY = 16;

async function consume(items: AsyncIterable<number>): Promise<number> {
  let sum = 0;
  for await (const item of items) sum = fold(sum, item);
  return sum;
}

/** One async task produces, heeding backpressure, while another consumes. */
function trial(size: number, open: () => [produced: Promise<void>, sum: Promise<number>]): Trial {
  return { operations: size, run: async () => (await Promise.all(open()))[1] };
}

async function tendril(size: number): Promise<Trial> {
  const { Channel } = await import("@tendril/queue");
  return trial(size, () => {
    const channel = new Channel<number>({ capacity: CAPACITY });
    const produce = async (): Promise<void> => {
      for (let item = 0; item < size; item++) if (!channel.trySend(item)) await channel.send(item);
      channel.close();
    };
    return [produce(), consume(channel)];
  });
}

function transformStream(size: number): Trial {
  return trial(size, () => {
    const strategy = { highWaterMark: CAPACITY };
    const { readable, writable } = new TransformStream<number, number>({}, strategy, strategy);
    const produce = async (): Promise<void> => {
      const writer = writable.getWriter();
      for (let item = 0; item < size; item++) {
        if ((writer.desiredSize ?? 0) <= 0) await writer.ready;
        writer.write(item);
      }
      await writer.close();
    };
    // A reader is quicker than the stream's async iterator.
    const read = async (): Promise<number> => {
      const reader = readable.getReader();
      let sum = 0;
      for (let step = await reader.read(); !step.done; step = await reader.read()) {
        sum = fold(sum, step.value);
      }
      return sum;
    };
    return [produce(), read()];
  });
}

function passThrough(size: number): Trial {
  return trial(size, () => {
    const stream = new PassThrough({ objectMode: true, highWaterMark: CAPACITY });
    const produce = async (): Promise<void> => {
      for (let item = 0; item < size; item++) if (!stream.write(item)) await once(stream, "drain");
      stream.end();
    };
    return [produce(), consume(stream)];
  });
}

export default {
  title: "Channel",
  cases: [
    {
      name: "between two tasks",
      unit: "item",
      size: { full: 1_000_000, tiny: 100 },
      launches: 1,
      contenders: { tendril, TransformStream: transformStream, PassThrough: passThrough },
      expected: (size) => checksum(size),
    },
  ],
  targets: [
    { name: "Channel", peers: ["TransformStream"] },
    { name: "Channel", peers: ["PassThrough"] },
  ],
} satisfies Workload;
