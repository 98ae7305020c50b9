import {
  Channel,
  type Handle,
  jsonCodec,
  LinkedQueue,
  PriorityQueue,
  Queue,
  SharedQueue,
  TaskQueue,
} from "@tendril/queue";
import { expectTypeOf, it } from "vitest";

interface Job {
  due: Date;
}

it("infers the item from the initial items", () => {
  expectTypeOf(new Queue([1]).shift()).toEqualTypeOf<number | undefined>();
  expectTypeOf(new LinkedQueue(["a"]).insert("b")).toEqualTypeOf<Handle<string>>();
});

it("gives compare the items, or else the keys", () => {
  new PriorityQueue<Job>([], { compare: (a, b) => a.due.getTime() - b.due.getTime() });
  new PriorityQueue([{ name: "a" }], {
    by: (user) => user.name,
    compare: new Intl.Collator().compare,
  });
  new PriorityQueue<Job>([], {
    by: (job) => job.due,
    compare: (a, b) => a.getTime() - b.getTime(),
  });
  // @ts-expect-error a job has no such field
  new PriorityQueue<Job>([], { compare: (a, b) => a.rank - b.rank });
  // @ts-expect-error a job has no such field
  new PriorityQueue<Job>([], { by: (job) => job.rank });
});

it("accepts only a handle to the same type of item", () => {
  // @ts-expect-error the handle is to a string
  new LinkedQueue<number>().remove(new LinkedQueue<string>().insert("a"));
  // @ts-expect-error an item is not a handle
  new LinkedQueue<Job>().remove({ due: new Date() });
});

it("types what is awaited", () => {
  expectTypeOf(new TaskQueue().add(async () => 1)).toEqualTypeOf<Promise<number>>();
  expectTypeOf(new Channel<Job>().readable).toEqualTypeOf<ReadableStream<Job>>();
  const queue = new SharedQueue(jsonCodec<string[]>(64), { capacity: 1 });
  expectTypeOf(queue.receiveSync()).toEqualTypeOf<string[]>();
});
