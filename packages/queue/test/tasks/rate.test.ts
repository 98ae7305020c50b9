import { inspect } from "node:util";
import { TaskQueue } from "@tendril/queue";
import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { abandon } from "#testing/failure";
import { retainedBytes } from "#testing/memory";
import { watch } from "#testing/watch";

const ignore = () => {};
const pass = (time) => vi.advanceTimersByTimeAsync(time);

/** A queue, and the times at which its tasks started. */
function timed(count, per) {
  const queue = new TaskQueue({ concurrency: Infinity, rate: { count, per } });
  const origin = performance.now();
  const starts = [];
  const add = (tasks, options?) => {
    for (let task = 0; task < tasks; task++) {
      queue.add(() => starts.push(performance.now() - origin), options).catch(ignore);
    }
  };
  return { queue, starts, add };
}

describe("with fake timers", () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  it("never exceeds the rate, and keeps no task waiting that could start", () => {
    const kinds = "add add add add add pass pass pass finish finish abort pause resume resume rate";
    const step = fc.tuple(fc.constantFrom(...kinds.split(" ")), fc.nat(3), fc.nat(7));
    const program = fc.array(step, { maxLength: 50, size: "max" });
    let timedStarts = 0;
    const property = async (concurrency, steps) => {
      let rate = { count: 2, per: 5 };
      let isPaused = false;
      const queue = new TaskQueue({ concurrency, rate });
      const [waiting, running, starts, faults] = [[], [], [], []];
      const mayStart = () =>
        !isPaused &&
        running.length < concurrency &&
        starts.filter((time) => time > performance.now() - rate.per).length < rate.count;
      const check = async (time) => {
        await pass(time);
        expect(waiting.length > 0 && mayStart()).toBe(false);
        const waitsForRate = waiting.length > 0 && !isPaused && running.length < concurrency;
        expect([faults, vi.getTimerCount()]).toEqual([[], waitsForRate ? 1 : 0]);
      };
      for (const [kind, a, b] of steps) {
        if (kind === "add") {
          const task = { priority: a, controller: new AbortController(), finish: ignore };
          waiting.push(task);
          waiting.sort((first, second) => second.priority - first.priority);
          const work = (finish) => {
            if (!mayStart()) faults.push("too soon");
            if (waiting.shift() !== task) faults.push("out of turn");
            starts.push(performance.now());
            running.push(Object.assign(task, { finish }));
          };
          const { signal } = task.controller;
          queue.add(() => new Promise(work), { priority: a, signal }).catch(ignore);
        } else if (kind === "pass") {
          const before = starts.length;
          for (let tick = 0; tick < b; tick++) await check(1);
          timedStarts += starts.length - before;
        } else if (kind === "finish") {
          running.shift()?.finish();
        } else if (kind === "abort") {
          waiting.splice(a, 1)[0]?.controller.abort();
        } else if (kind === "rate") {
          rate = { count: a + 1, per: 2 * b + 1 };
          queue.rate = rate;
        } else {
          isPaused = kind === "pause";
          queue[kind]();
        }
        await check(0);
      }
      queue.clear();
    };
    return fc
      .assert(fc.asyncProperty(fc.constantFrom(1, 3, Infinity), program, property))
      .then(() => expect(timedStarts).toBeGreaterThan(30));
  });

  it("allows no double burst at a boundary", async () => {
    const { starts, add } = timed(3, 100);
    add(1);
    await pass(99);
    add(6);
    await pass(1000);
    expect(starts).toEqual([0, 99, 99, 100, 199, 199, 200]);
  });

  it("gives an opening to the highest priority that is waiting by then", async () => {
    const queue = new TaskQueue({ rate: { count: 1, per: 100 } });
    const order = [];
    for (const name of ["first", "early"]) queue.add(() => order.push(name));
    await pass(99);
    queue.add(() => order.push("urgent"), { priority: 1 });
    await pass(101);
    expect(order).toEqual(["first", "urgent", "early"]);
  });

  it("spends nothing on a task that is aborted or cleared while it waits", async () => {
    const { queue, starts, add } = timed(1, 100);
    const controller = new AbortController();
    add(2);
    queue.clear();
    add(2, controller);
    controller.abort();
    expect(vi.getTimerCount()).toBe(0);
    add(1);
    await pass(1000);
    expect(starts).toEqual([0, 100]);
  });

  it("neither resets nor saves up the allowance while idle or paused", async () => {
    const { queue, starts, add } = timed(2, 100);
    add(2);
    await queue.onIdle();
    queue.pause();
    add(1);
    await pass(50);
    queue.resume();
    await pass(50);
    queue.pause();
    add(3);
    await pass(900);
    queue.resume();
    await pass(100);
    expect(starts).toEqual([0, 0, 100, 1000, 1000, 1100]);
  });

  it("applies a new rate at once, to the starts already made", async () => {
    const { queue, starts, add } = timed(1, 10);
    add(2);
    await pass(50);
    queue.rate = { count: 2, per: 100 };
    add(4);
    await pass(55);
    queue.rate = { count: 3, per: 100 };
    queue.rate = undefined;
    expect([starts, vi.getTimerCount()]).toEqual([[0, 10, 100, 105, 105, 105], 0]);
  });

  it("keeps to a count that is larger than the starts it always remembers", async () => {
    const { starts, add } = timed(1500, 100);
    add(3001);
    await pass(200);
    expect([1499, 1500, 2999, 3000].map((task) => starts[task])).toEqual([0, 100, 100, 200]);
  });

  it("counts the tasks that a task adds", async () => {
    const { queue, starts, add } = timed(2, 100);
    queue.add(() => add(2));
    await pass(100);
    expect(starts).toEqual([0, 100]);
  });

  it.each([
    [0.5, 1],
    [2 ** 33, 2 ** 33],
  ])("waits out a span of %d ms", async (per, start) => {
    const { starts, add } = timed(1, per);
    add(2);
    await vi.runAllTimersAsync();
    expect(starts).toEqual([0, start]);
  });

  it("takes no notice of the system's clock", async () => {
    const { starts, add } = timed(1, 100);
    add(1);
    vi.setSystemTime(Date.now() + 5000);
    add(1);
    await pass(100);
    expect(starts).toEqual([0, 100]);
  });
});

it("keeps to the rate on real timers, which hold the process only while a task waits", async () => {
  const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === "Timeout").length;
  const { queue, starts, add } = timed(2, 200);
  const before = timers();
  add(6);
  expect([starts.length, timers()]).toEqual([2, before + 1]);
  await queue.onIdle();
  expect(starts[2]).toBeGreaterThanOrEqual(200);
  expect(starts[4]).toBeGreaterThanOrEqual(400);
  expect(timers()).toBeLessThanOrEqual(before);
});

it("wakes a reader of rate when its numbers change, and no transaction undoes that", () => {
  const given = { count: 1, per: 10 };
  const queue = new TaskQueue({ rate: given });
  const seen = watch(() => queue.rate);
  given.count = 5;
  queue.rate = { count: 1, per: 10 };
  abandon(() => Object.assign(queue, { rate: given }));
  expect(inspect(queue)).toContain("rate: { count: 5, per: 10 }");
  expect(() => Object.assign(queue.rate, { count: 9 })).toThrow(TypeError);
  queue.rate = undefined;
  expect(seen).toEqual([{ count: 1, per: 10 }, { count: 5, per: 10 }, undefined]);
});

it("forgets old starts", async () => {
  const queue = new TaskQueue({ rate: { count: 1e9, per: 0.001 } });
  const run = async (tasks) => {
    for (let task = 0; task < tasks; task++) await queue.add(ignore);
  };
  await run(5000);
  expect(await retainedBytes(() => run(50_000))).toBeLessThan(300_000);
  expect(queue.waiting).toBe(0);
});

it.each([
  [{ count: 0, per: 1 }, RangeError, "rate.count must be a positive integer, got 0"],
  [{ count: 1.5, per: 1 }, RangeError, "rate.count"],
  [{ count: NaN, per: 1 }, RangeError, "rate.count"],
  [{ count: 1, per: 0 }, RangeError, "rate.per must be a positive, finite number of milliseconds"],
  [{ count: 1, per: NaN }, RangeError, "rate.per"],
  [{ count: 1, per: Infinity }, RangeError, "rate.per"],
  [{ count: 1 }, TypeError, "rate.per"],
  [{ count: "1", per: 1 }, TypeError, "rate.count"],
  [5, TypeError, "rate must be an object with count and per, got 5"],
  [null, TypeError, "rate must be"],
])("refuses the rate %j, and keeps the old one", (rate, type, message) => {
  const queue = new TaskQueue({ name: "api", rate: { count: 2, per: 3 } });
  expect(() => new TaskQueue({ rate })).toThrow(type);
  expect(() => Object.assign(queue, { rate })).toThrow(`TaskQueue "api": ${message}`);
  expect(queue.rate).toEqual({ count: 2, per: 3 });
});
