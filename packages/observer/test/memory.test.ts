import { scope, signal } from "@tendril/core";
import { Dispatcher, Emitter, Hook, latest, Observer, Subject } from "@tendril/observer";
import { describe, expect, test } from "vitest";
import { retainedBytes, survivors } from "#testing/memory";
import { sources } from "./sources.js";

// Each test makes what should be collected inside a function of its own, and keeps the other side,
// with every Stop, alive until after the check.

describe.each(sources)("$kind", ({ make }) => {
  test.each(["stop", "off", "abort", "emit", "close"])(
    "lets go of a listener after %s",
    async (how) => {
      const source = make();
      const controller = new AbortController();
      for (let index = 0; index < 50; index++) source.on(() => {}, { priority: index });
      source.off(() => {});
      const subscribeAndEnd = () => {
        const [listener, onError] = [() => {}, () => {}];
        let stop;
        const add = () => {
          stop = source.once(listener, controller);
        };
        scope(add, { onError });
        if (how === "stop") stop();
        else if (how === "abort") controller.abort();
        else source[how](listener);
        return [stop, new WeakRef(listener), new WeakRef(onError)];
      };
      const [stop, ...references] = subscribeAndEnd();
      expect(await survivors(references)).toBe(0);
      expect([stop, source, controller]).not.toContain(undefined);
    },
  );

  test("stays flat under a long-lived owner and signal while listeners come and go", async () => {
    const source = make();
    const controller = new AbortController();
    source.on(() => {}, controller);
    let stop;
    const bytes = await retainedBytes(() => {
      stop = scope(() => {
        for (let index = 0; index < 100_000; index++) {
          source.once(() => {}, controller);
          source.emit();
        }
      });
    });
    expect(bytes).toBeLessThan(500_000);
    stop();
  });

  test("stays flat while one function comes and goes in a long list that off has searched", async () => {
    const source = make();
    const listener = () => {};
    for (let index = 0; index < 50; index++) source.on(listener);
    source.off(listener);
    const bytes = await retainedBytes(() => {
      for (let index = 0; index < 20_000; index++) source.on(listener)();
    });
    expect([bytes < 500_000, source.listenerCount()]).toEqual([true, 49]);
  });

  test("an iterator lets go of an event once it is read", async () => {
    const source = make();
    const iterator = source.events();
    const references = [{}, {}].map((value) => source.emit(value) && new WeakRef(value));
    await iterator.next().then(() => {});
    expect(await survivors(references)).toBe(1);
    await iterator.return();
    expect(await survivors(references)).toBe(0);
  });
});

test.each([
  ["strings", (index) => `request ${index}`],
  ["numbers", (index) => index],
  ["symbols", (index) => Symbol(index)],
])("names with no listeners left take no memory: %s", async (_, nameOf) => {
  const bus = new Emitter();
  const aborted = { signal: AbortSignal.abort() };
  const bytes = await retainedBytes(() => {
    const stops = Array.from({ length: 100_000 }, (_, index) => bus.on(nameOf(index), () => {}));
    for (const stop of stops) stop();
    for (let index = 100_000; index < 200_000; index++) {
      bus.on(nameOf(index), () => {})();
      bus.on(nameOf(index), () => {}, aborted);
    }
  });
  expect(bytes).toBeLessThan(300_000);
  expect(bus.listenerCount()).toBe(0);
});

describe.each([
  ["a subject", () => new Subject(), []],
  ["an emitter", () => new Emitter(), ["event"]],
  ["a signal", () => signal(0), []],
])("an observation of %s", (kind, make, name) => {
  const endings = [
    ["the observer stops", (observer) => observer.stop()],
    ["it is unobserved", (observer, source) => observer.unobserve(source)],
    ["its Stop is called", (_observer, _source, stop) => stop()],
    ...(kind === "a signal" ? [] : [["the source closes", (_observer, source) => source.close()]]),
  ];

  function observeAndEnd(end, kept) {
    const sides = { observer: new Observer(), source: make() };
    const stop = sides.observer.observe(sides.source, ...name, () => sides);
    end(sides.observer, sides.source, stop);
    const dropped = kept === "source" ? sides.observer : sides.source;
    return { held: [sides[kept], stop], reference: new WeakRef(dropped) };
  }

  test.each(endings)("holds neither side from the other after %s", async (_, end) => {
    const both = ["source", "observer"].map((kept) => observeAndEnd(end, kept));
    expect(await survivors(both.map(({ reference }) => reference))).toBe(0);
    expect(both).toHaveLength(2);
  });

  test("keeps the observer alive while it lasts", async () => {
    const { held, reference } = observeAndEnd(() => {}, "source");
    expect(await survivors([reference])).toBe(1);
    expect(held).toHaveLength(2);
  });
});

test("a stopped latest, hook handler and dispatcher class are let go", async () => {
  const held = [new Subject(), new Hook(), new Dispatcher()];
  const useAndStop = ([subject, hook, dispatcher]) => {
    const [last, handler, Type] = [latest(subject, 0), () => {}, class {}];
    const stops = [hook.tap(handler), dispatcher.on([Type, Type], handler)];
    last.stop();
    for (const stop of stops) stop();
    held.push(stops);
    return [last, handler, Type].map((each) => new WeakRef(each));
  };
  expect(await survivors(useAndStop(held))).toBe(0);
  expect(held).toHaveLength(4);
});
