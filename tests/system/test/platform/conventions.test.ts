import { getEventListeners } from "node:events";
import { signal, transaction } from "@tendril/core";
import { Emitter, Hook, Subject } from "@tendril/observer";
import { property } from "@tendril/property";
import {
  Channel,
  float64Codec,
  LinkedQueue,
  PriorityQueue,
  Queue,
  SharedQueue,
  TaskQueue,
} from "@tendril/queue";
import { afterEach, describe, expect, test, vi } from "vitest";
import { watch } from "#testing/watch";

afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

describe("await using", () => {
  test.each([
    ["Subject", new Subject(), (subject) => subject.events()],
    ["Emitter", new Emitter(), (emitter) => emitter.events("tick")],
  ])("ends the events of a %s", async (_, source, iterate) => {
    {
      await using _events = iterate(source);
      expect(source.listenerCount()).toBe(1);
    }
    expect(source.listenerCount()).toBe(0);
  });

  test.each([
    ["Channel", new Channel({ capacity: 1 })],
    ["SharedQueue", new SharedQueue(float64Codec, { capacity: 1 })],
  ])("ends the iteration of a %s, and takes no further item", async (_, queue) => {
    let step: Promise<unknown>;
    {
      await using items = queue[Symbol.asyncIterator]();
      step = items.next();
    }
    queue.trySend(1);
    expect([await step, queue.tryReceive()]).toEqual([{ done: true, value: undefined }, 1]);
  });
});

describe.each([
  ["on Node", () => {}],
  [
    "without Node's modules",
    () => vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined),
  ],
])("an abort event that an earlier listener stops, %s", (_, setUp) => {
  function withheld() {
    setUp();
    const controller = new AbortController();
    controller.signal.addEventListener("abort", (event) => event.stopImmediatePropagation());
    return controller;
  }

  test.each([
    ["receive", (options) => new Channel().receive(options)],
    ["send", (options) => new Channel().send(1, options)],
    [
      "shared receive",
      (options) => new SharedQueue(float64Codec, { capacity: 1 }).receive(options),
    ],
    ["wait", (options) => new Subject().wait(options)],
    ["running task", (options) => new TaskQueue().add(() => new Promise(() => {}), options)],
  ])("still rejects a %s", async (_, start) => {
    const controller = withheld();
    const waiting = start({ signal: controller.signal });
    controller.abort("why");
    const late = new Promise((resolve) => setImmediate(resolve, "pending"));
    await expect(Promise.race([waiting, late])).rejects.toBe("why");
    expect(getEventListeners(controller.signal, "abort")).toHaveLength(1);
  });
});

describe("without Node's modules", () => {
  test("a signal gets one dependent signal, with no listener left on it", () => {
    vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined);
    const any = vi.spyOn(AbortSignal, "any");
    const { signal } = new AbortController();
    for (let round = 0; round < 3; round++) new Subject().on(() => {}, { signal })();
    expect(any).toHaveBeenCalledTimes(1);
    expect(getEventListeners(any.mock.results[0].value, "abort")).toEqual([]);
  });

  test("a signal works where there is no AbortSignal.any", async () => {
    vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined);
    const controller = new AbortController();
    vi.stubGlobal("AbortSignal", class {});
    const receiving = new Channel().receive(controller);
    controller.abort("why");
    await expect(receiving).rejects.toBe("why");
  });
});

test.each([
  ["signal", signal(0)],
  ["property", property({ initial: 0 })],
])("a subscribe that was taken off its %s says how to call it", (_, { subscribe }) => {
  const error = new TypeError("subscribe: call it as value.subscribe()");
  expect(() => subscribe(() => {})).toThrow(error);
  expect(() => ({ subscribe }).subscribe(() => {})).toThrow(error);
});

describe("Object.freeze", () => {
  test("makes a signal refuse writes, and the transaction around one is undone", () => {
    const [other, frozen] = [signal(0), Object.freeze(signal(0))];
    const writeBoth = () => {
      other.set(1);
      frozen.set(1);
    };
    expect(() => transaction(writeBoth)).toThrow(new TypeError("signal: it is frozen"));
    expect([other.get(), frozen.get()]).toEqual([0, 0]);
  });

  test.each([Queue, LinkedQueue, PriorityQueue])(
    "leaves a $name working, as it does a Map",
    (Kind) => {
      const queue = Object.freeze(new Kind());
      queue.push(1);
      const seen = watch(() => queue.first);
      queue.push(2);
      queue.shift();
      expect(seen).toEqual([1, 2]);
    },
  );
});

describe("behind a Proxy", () => {
  const proxied = (target) => new Proxy(target, {});

  test.each([
    ["an Emitter", new Emitter(), ["tick"]],
    ["a Subject", new Subject(), []],
  ])("%s works", async (_, target, name) => {
    const source = proxied(target);
    const listener = vi.fn();
    source.on(...name, listener);
    source.once(...name, listener);
    const later = [source.wait(...name), source.events(...name).next()];
    source.emit(...name, 1);
    source.off(...name, listener);
    expect(listener.mock.calls).toEqual([[1], [1]]);
    const payload = name.length === 0 ? 1 : [1];
    expect(await Promise.all(later)).toEqual([payload, { done: false, value: payload }]);
    source.removeAllListeners();
    source.close();
    expect([source.toJSON(), target.toJSON().closed]).toEqual([
      { listeners: 0, closed: true },
      true,
    ]);
  });

  test("a Hook works", async () => {
    const hook = proxied(new Hook());
    hook.tap(() => 1);
    expect([hook.call(), await hook.firstAsync()]).toEqual([[1], 1]);
  });
});
