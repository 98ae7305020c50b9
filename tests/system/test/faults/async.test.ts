import { signal } from "@tendril/core";
import { resource } from "@tendril/property";
import { float64Codec, SharedQueue, TaskQueue } from "@tendril/queue";
import { describe, expect, test } from "vitest";
import { FAULT } from "./injection.js";

// The callbacks whose results come later, or cannot be taken back, so that no twin can replay them.

/** Wraps callbacks so that the `n`-th call among them runs `misbehave` first. */
function spyAt(n: number, misbehave: () => unknown) {
  let calls = 0;
  return (callback) =>
    (...args) => {
      if (++calls === n) misbehave();
      return callback(...args);
    };
}

function throwFault(): never {
  throw FAULT;
}

describe.each([1, 2, 3, 4])("at call %i", (n) => {
  test.each([
    ["throws", throwFault],
    ["adds a task", (tasks) => tasks.add(() => {})],
    ["clears the queue", (tasks) => tasks.clear()],
    ["pauses and resumes", (tasks) => [tasks.pause(), tasks.resume()]],
    ["raises the limit", (tasks) => tasks.concurrency++],
  ])("a task that %s leaves every promise settled, and the counts at 0", async (how, misbehave) => {
    const tasks = new TaskQueue({ concurrency: 2 });
    const task = spyAt(n, () => misbehave(tasks))(async () => "done");
    tasks.pause();
    const added = [1, 2, 3, 4].map(() => tasks.add(task).catch((error) => error.name));
    tasks.resume();
    const expected = [1, 2, 3, 4].map((place) => {
      if (how === "throws" && place === n) return FAULT.name;
      return how === "clears the queue" && place > n ? "AbortError" : "done";
    });
    expect(await Promise.all(added)).toEqual(expected);
    await tasks.onIdle();
    expect([tasks.waiting, tasks.running]).toEqual([0, 0]);
  });

  test.each([
    ["throws", throwFault],
    ["reloads", (user) => user.reload()],
    ["reads it", (user) => [user.get(), user.error, user.isLoading]],
    ["changes the parameters", (_user, id) => id.set(9)],
  ])("a resource whose callback %s ends with the latest load", async (_how, misbehave) => {
    const id = signal(0);
    let user;
    const spy = spyAt(n + 2, () => misbehave(user, id));
    user = resource(
      spy(() => id.get()),
      spy(async (id) => `user ${id}`),
    );
    for (const next of [1, 2, 3]) id.set(next);
    expect(await user.settled()).toBe("user 3");
    expect([user.get(), user.isLoading, user.error]).toEqual(["user 3", false, undefined]);
  });

  test.each([
    ["throws", throwFault],
    ["sends", (queue) => queue.trySend(9)],
    ["receives", (queue) => queue.tryReceive()],
  ])("a codec that %s leaves the queue working, and garbles no item", (_how, misbehave) => {
    const spy = spyAt(n, () => misbehave(queue));
    const codec = {
      byteLength: 8,
      write: spy((...args) => float64Codec.write(...args)),
      read: spy((...args) => float64Codec.read(...args)),
    };
    const queue = new SharedQueue(codec, { capacity: 4 });
    const attempt = (run) => {
      try {
        return run();
      } catch (error) {
        if (error !== FAULT) expect(error.message).toContain("a codec must not send or receive");
      }
    };
    for (const item of [1, 2]) attempt(() => queue.trySend(item));
    const received = [1, 2, 3].map(() => attempt(() => queue.tryReceive()));
    // The misbehaving call may cost its own item, or take one, but no more.
    const own = received.filter((item) => item !== undefined && item !== 9);
    expect(["1", "2", "1,2"]).toContain(own.join());
    expect([queue.size, queue.trySend(5), queue.tryReceive()]).toEqual([0, true, 5]);
  });
});
