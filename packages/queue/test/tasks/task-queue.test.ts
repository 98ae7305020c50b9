import { getEventListeners } from "node:events";
import { inspect } from "node:util";
import { effect, scope, signal } from "@tendril/core";
import { TaskQueue } from "@tendril/queue";
import { reactive } from "@vue/reactivity";
import fc from "fast-check";
import { afterEach, expect, it, vi } from "vitest";
import { abandon, fail, throwing } from "#testing/failure";
import { survivors } from "#testing/memory";
import { watch } from "#testing/watch";
import { deferredErrors, follow, settle } from "../support/async.js";

const forever = () => new Promise(() => {});
const counts = (queue) => [queue.waiting, queue.running];

afterEach(() => vi.useRealTimers());

it("starts, ends and counts tasks as a plain model does", () => {
  const kind = fc.constantFrom(
    ..."add add add add finish finish fail abort pause resume resume limit clear".split(" "),
  );
  const program = fc.array(fc.tuple(kind, fc.nat(2), fc.nat(2)), { maxLength: 40, size: "max" });
  const property = async (steps) => {
    const queue = new TaskQueue();
    const controllers = [0, 1, 2].map(() => new AbortController());
    const model = { waiting: [], running: [], limit: 1, isPaused: false };
    const [tasks, started, expectedStarts] = [[], [], []];
    const end = (ends, state) => {
      for (const line of ["waiting", "running"]) {
        model[line] = model[line].filter(
          (task) => !ends(task, line) || !Object.assign(task, { state }),
        );
      }
    };
    for (const [id, [kind, a, b]] of steps.entries()) {
      const target = model.running[a];
      if (kind === "add") {
        const task = { id, priority: b - 1, signal: controllers[a].signal, state: "pending" };
        const work = () =>
          new Promise((finish, fail) => started.push(Object.assign(task, { finish, fail }).id));
        task.outcome = follow(queue.add(work, task));
        tasks.push(task);
        model.waiting.push(task);
      } else if (kind === "finish" || kind === "fail") {
        target?.[kind]();
        end((task) => task === target, kind === "finish" ? "fulfilled" : "rejected");
      } else if (kind === "abort") {
        controllers[a].abort();
        controllers[a] = new AbortController();
        end((task) => task.signal.aborted, "rejected");
      } else if (kind === "limit") {
        queue.concurrency = model.limit = a + 1;
      } else {
        queue[kind]();
        if (kind === "clear") end((_, line) => line === "waiting", "rejected");
        else model.isPaused = kind === "pause";
      }
      model.waiting.sort((first, second) => second.priority - first.priority);
      while (!model.isPaused && model.waiting.length > 0 && model.running.length < model.limit) {
        expectedStarts.push(model.waiting[0].id);
        model.running.push(model.waiting.shift());
      }
      const idle = follow(queue.onIdle());
      await settle();
      expect([started, counts(queue)]).toEqual([
        expectedStarts,
        [model.waiting.length, model.running.length],
      ]);
      expect(tasks.map((task) => task.outcome.state)).toEqual(tasks.map((task) => task.state));
      expect(idle.state === "fulfilled").toBe(model.waiting.length + model.running.length === 0);
    }
  };
  return fc.assert(fc.asyncProperty(program, property));
});

it("starts a task inside add, and gives each promise its own outcome", async () => {
  const queue = new TaskQueue();
  const first = vi.fn(throwing("thrown"));
  const promises = [
    queue.add(first),
    queue.add(() => Promise.reject("rejected")),
    queue.add(() => 3),
  ];
  expect(first).toHaveBeenCalledOnce();
  const outcomes = promises.map(follow);
  await queue.onIdle();
  expect(outcomes.map(({ value }) => value)).toEqual(["thrown", "rejected", 3]);
});

it("runs tasks untracked and unowned", async () => {
  const queue = new TaskQueue();
  const source = signal(0);
  let [inner, outer] = [];
  const task = () => {
    inner = watch(() => source.get());
    source.get();
  };
  const stop = scope(() => {
    outer = watch(() => queue.add(task));
  });
  source.set(1);
  stop();
  source.set(2);
  expect([inner, outer.length]).toEqual([[0, 1, 2], 1]);
});

it("shows effects no count that is only passing, and stays true after a failed transaction", async () => {
  const queue = new TaskQueue({ concurrency: 2 });
  const seen = watch(() => `${counts(queue)}${queue.isPaused ? " paused" : ""}`);
  queue.add(forever);
  queue.pause();
  abandon(() => [queue.add(() => {}), queue.add(forever)]);
  queue.resume();
  await settle();
  expect(seen).toEqual(["0,0", "0,1", "0,1 paused", "2,1 paused", "1,2", "0,2"]);
});

it("completes an add whose effect throws", async () => {
  const queue = new TaskQueue();
  effect(() => (queue.running > 0 ? fail("failed") : undefined));
  let promise;
  const add = () => {
    promise = queue.add(() => 1);
  };
  expect(deferredErrors(add)).toHaveLength(1);
  expect(await promise).toBe(1);
});

it("rejects cleared tasks with an AbortError that is never unhandled", async () => {
  const queue = new TaskQueue();
  const unhandled = vi.fn();
  process.on("unhandledRejection", unhandled);
  const [running, cleared] = [queue.add(() => "ran"), queue.add(forever), queue.add(forever)];
  queue.clear();
  await settle();
  process.off("unhandledRejection", unhandled);
  expect([await running, unhandled.mock.calls]).toEqual(["ran", []]);
  await expect(cleared).rejects.toSatisfy(
    (error) => error instanceof DOMException && error.name === "AbortError",
  );
});

it("never starts a task whose signal is already aborted", async () => {
  const queue = new TaskQueue();
  const task = vi.fn();
  await expect(queue.add(task, { signal: AbortSignal.abort("stop") })).rejects.toBe("stop");
  expect([task.mock.calls, counts(queue)]).toEqual([[], [0, 0]]);
});

it("tells an aborted task before the next one starts, and ignores its late result", async () => {
  const queue = new TaskQueue();
  const controller = new AbortController();
  const log = [];
  const task = (context) =>
    new Promise((_, reject) => {
      const { signal } = { ...context };
      signal.addEventListener("abort", () => reject(log.push(signal.reason)));
    });
  const aborted = queue.add(task, controller);
  queue.add(() => forever(log.push("next")));
  controller.abort("stop");
  await expect(aborted).rejects.toBe("stop");
  await settle();
  expect([log, counts(queue)]).toEqual([
    ["stop", "next"],
    [0, 1],
  ]);
});

it("lets a task abort itself as it starts", async () => {
  const queue = new TaskQueue();
  const controller = new AbortController();
  await expect(queue.add(() => controller.abort("stop"), controller)).rejects.toBe("stop");
  expect(counts(queue)).toEqual([0, 0]);
});

it.each([100, 2 ** 32])(
  "times a task out %d ms after its start, not its adding",
  async (timeout) => {
    vi.useFakeTimers();
    const queue = new TaskQueue({ name: "jobs" });
    let context;
    queue.pause();
    const task = (given) => {
      context = given;
      return forever();
    };
    const outcome = follow(queue.add(task, { timeout }));
    await vi.advanceTimersByTimeAsync(500);
    queue.resume();
    await vi.advanceTimersByTimeAsync(timeout - 1);
    expect(outcome.state).toBe("pending");
    await vi.advanceTimersByTimeAsync(1);
    const message = `TaskQueue "jobs": timed out after ${timeout} ms`;
    expect(outcome.value).toMatchObject({ name: "TimeoutError", message });
    expect([context.signal.reason, queue.running]).toEqual([outcome.value, 0]);
  },
);

it("uses one listener for a million tasks on one signal, and leaves no listener or timer", async () => {
  const queue = new TaskQueue({ concurrency: 100 });
  const { signal } = new AbortController();
  const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === "Timeout").length;
  await settle();
  const before = timers();
  for (let round = 0; round < 100; round++) {
    const options = { signal, timeout: round === 99 ? 60_000 : undefined };
    for (let task = 0; task < 10_000; task++) queue.add(Boolean, options);
    expect(getEventListeners(signal, "abort")).toHaveLength(1);
    await queue.onIdle();
  }
  expect(getEventListeners(signal, "abort")).toEqual([]);
  expect(timers()).toBeLessThanOrEqual(before);
});

it("does not overflow the stack when each task adds the next", async () => {
  const queue = new TaskQueue({ concurrency: Infinity });
  let started = 0;
  const task = () => void (++started < 50_000 && queue.add(task));
  queue.add(task);
  expect(started).toBe(50_000);
  await queue.onIdle();
});

it("keeps no task that has ended", async () => {
  const queue = new TaskQueue();
  const { signal } = new AbortController();
  const references = [1, 2, 3].map((priority) => {
    const task = () => priority;
    queue.add(task, { priority, signal, timeout: 60_000 });
    return new WeakRef(task);
  });
  await queue.onIdle();
  expect([await survivors(references), queue.waiting, signal.aborted]).toEqual([0, 0, false]);
});

it("refuses bad arguments at the call, and changes nothing", () => {
  const queue = new TaskQueue();
  for (const concurrency of [0, 1.5, NaN]) {
    expect(() => new TaskQueue({ concurrency })).toThrow(RangeError);
    expect(() => Object.assign(queue, { concurrency })).toThrow(RangeError);
  }
  for (const options of [{ priority: NaN }, { timeout: -1 }, { timeout: NaN }]) {
    expect(() => queue.add(forever, options)).toThrow(RangeError);
  }
  for (const options of [{ priority: "1" }, { timeout: null }, { signal: {} }, 1]) {
    expect(() => queue.add(forever, options)).toThrow(TypeError);
  }
  expect(() => queue.add(forever())).toThrow("TaskQueue: task must be a function, got an object");
  expect(inspect(reactive({ queue }).queue)).toBe(
    "TaskQueue { waiting: 0, running: 0, concurrency: 1, isPaused: false }",
  );
});

it("starts a task with a dependent signal only where the platform aborts that late, then aborts it", async () => {
  const queue = new TaskQueue();
  const source = new AbortController();
  const signal = AbortSignal.any([source.signal]);
  let isLate;
  source.signal.addEventListener("abort", () => {
    isLate = !signal.aborted;
  });
  const task = vi.fn(forever);
  const outcomes = [queue.add(forever, source), queue.add(task, { signal })].map(follow);
  source.abort("stop");
  await settle();
  expect(task).toHaveBeenCalledTimes(isLate ? 1 : 0);
  expect([...outcomes.map(({ value }) => value), queue.running]).toEqual(["stop", "stop", 0]);
});
