import { batch, computed, effect, onCleanup, scope, signal, transaction } from "@tendril/core";
import { Emitter, Observer, Subject } from "@tendril/observer";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { throwing, thrownBy } from "#testing/failure";

function watchSize(observer) {
  const sizes = [];
  effect(() => sizes.push(observer.size));
  return sizes;
}

/** A Readable that knows nothing of owners. */
function foreignReadable() {
  const listeners = new Set();
  const subscribe = (listener) => {
    listeners.add(listener);
    listener(0);
    return () => listeners.delete(listener);
  };
  return { listeners, subscribe, get: () => 0, peek: () => 0 };
}

test("hears subjects, emitters and readables, and stop leaves them all", () => {
  const [subject, bus, count, foreign] = [
    new Subject(),
    new Emitter(),
    signal(1),
    foreignReadable(),
  ];
  const observer = new Observer();
  const listener = vi.fn();
  observer.observe(subject, listener);
  observer.observe(bus, "logon", listener);
  observer.observe(count, listener);
  observer.observe(foreign, listener);
  const poke = () => [subject.emit("a"), bus.emit("logon", "ada", 2), count.update((n) => n + 1)];
  poke();
  expect(observer.size).toBe(4);
  observer.stop();
  observer[Symbol.dispose]();
  expect(poke()).toEqual([false, false, undefined]);
  expect(listener.mock.calls).toEqual([[1], [0], ["a"], ["ada", 2], [2]]);
  expect([observer.size, foreign.listeners.size]).toEqual([0, 0]);
});

test("unobserve ends every subscription to that source, and no other", () => {
  const [bus, other] = [new Emitter(), new Subject()];
  const observer = new Observer();
  for (const name of ["a", "b"]) observer.observe(bus, name, () => {});
  observer.observe(other, () => {});
  bus.on("a", () => {});
  const sizes = watchSize(observer);
  observer.unobserve(bus);
  observer.unobserve({});
  expect([bus.listenerCount(), other.listenerCount(), sizes]).toEqual([1, 1, [3, 1]]);
});

test("closing a source removes it from every observer, before any effect runs", () => {
  const bus = new Emitter();
  const observers = [new Observer(), new Observer()];
  for (const observer of observers)
    for (const name of ["a", "b"]) observer.observe(bus, name, () => {});
  const seen = [];
  effect(() => seen.push(observers.map(({ size }) => size)));
  effect(() => observers[0].size === 0 && throwing("effect")());
  expect(thrownBy(() => bus.close())).toBe("effect");
  expect(seen).toEqual([
    [2, 2],
    [0, 0],
  ]);
});

test("a closed source or a stopped observer adds nothing, and wakes nobody", () => {
  const subject = new Subject();
  const observer = new Observer();
  const sizes = watchSize(observer);
  const listener = vi.fn();
  subject.close();
  observer.observe(subject, listener)();
  observer.stop();
  observer.observe(signal(1), listener)();
  expect([sizes, listener.mock.calls]).toEqual([[0], []]);
});

test("size wakes only for a net change, and stays true after a failed transaction", () => {
  const subject = new Subject();
  const observer = new Observer();
  const sizes = watchSize(observer);
  batch(() => observer.observe(subject, () => {})());
  const abandon = () => [observer.observe(subject, () => {}), throwing("abandoned")()];
  expect(thrownBy(() => transaction(abandon))).toBe("abandoned");
  expect([sizes, subject.listenerCount()]).toEqual([[0, 1], 1]);
});

describe("ownership", () => {
  test("subscriptions belong to the observer, not to where observe was called", () => {
    const [subject, count] = [new Subject(), signal(0)];
    const observer = new Observer();
    const listener = vi.fn();
    const run = vi.fn(() => [
      observer.observe(subject, listener),
      observer.observe(count, listener),
    ]);
    const stop = effect(run);
    count.set(1);
    stop();
    count.set(2);
    subject.emit(3);
    expect(listener.mock.calls).toEqual([[0], [1], [2], [3]]);
    expect(run).toHaveBeenCalledOnce();
  });

  test("it stops with the owner that it was made in, whose onError takes its errors", () => {
    const [subject, count] = [new Subject(), signal(0)];
    const onError = vi.fn();
    let observer;
    const make = () => {
      observer = new Observer();
    };
    const stop = scope(make, { onError });
    observer.observe(subject, throwing("event"));
    observer.observe(count, (value) => value > 0 && throwing("change")());
    subject.emit();
    count.set(1);
    expect(onError.mock.calls).toEqual([["event"], ["change"]]);
    stop();
    observer.observe(subject, () => {});
    expect([observer.size, subject.listenerCount()]).toEqual([0, 0]);
  });
});

describe("a listener's first call", () => {
  test.each([
    ["stop", (observer) => observer.stop()],
    ["unobserve", (observer, source) => observer.unobserve(source)],
  ])("may %s", (_, end) => {
    const [count, foreign] = [signal(0), foreignReadable()];
    for (const source of [count, foreign]) {
      const observer = new Observer();
      const listener = vi.fn(() => [count.update((n) => n + 1), end(observer, source)]);
      observer.observe(source, listener);
      count.set(-1);
      expect([listener.mock.calls.length, observer.size, foreign.listeners.size]).toEqual([
        1, 0, 0,
      ]);
    }
  });

  test("leaves nothing subscribed if it throws, or its source does", () => {
    const observer = new Observer();
    const sizes = watchSize(observer);
    const count = signal(0);
    expect(thrownBy(() => observer.observe(count, throwing("listener")))).toBe("listener");
    expect(thrownBy(() => observer.observe(computed(throwing("source")), () => {}))).toBe("source");
    count.set(1);
    expect(sizes).toEqual([0]);
  });
});

test("leaves nothing subscribed if a reader of size throws", () => {
  const subject = new Subject();
  const observer = new Observer();
  effect(() => observer.size > 0 && throwing("effect")());
  expect(thrownBy(() => observer.observe(subject, () => {}))).toBe("effect");
  expect([observer.size, subject.listenerCount()]).toEqual([0, 0]);
});

test("unobserve ends them all even if their cleanups throw", () => {
  const count = signal(0);
  const observer = new Observer();
  for (const error of ["a", "b"]) observer.observe(count, () => onCleanup(throwing(error)));
  expect(thrownBy(() => observer.unobserve(count)).errors).toEqual(["a", "b"]);
  expect(observer.size).toBe(0);
});

test.each([
  ["source must be a Subject, Emitter or Readable, got an object", [{}, () => {}]],
  ["Observer: listener must be a function, got 1", [signal(0), 1]],
  ["Observer: listener must be a function, got undefined", [new Emitter(), () => {}]],
  ["event name must be a string, number or symbol", [new Emitter(), null, () => {}]],
])("refuses a call where %s", (message, args) => {
  const observer = new Observer();
  const sizes = watchSize(observer);
  expect(() => observer.observe(...args)).toThrow(message);
  expect(sizes).toEqual([0]);
});

test("unobserve refuses what cannot be a source", () => {
  expect(() => new Observer().unobserve(undefined)).toThrow(TypeError);
});

test("observers and subjects agree with a plain list of pairs, whichever side ends", () => {
  const kinds = [
    "observe",
    "observe",
    "observe",
    "observe",
    "cancel",
    "off",
    "unobserve",
    "stop",
    "close",
  ];
  const step = fc.tuple(fc.constantFrom(...kinds), fc.nat(2), fc.nat(2));
  const property = fc.property(fc.array(step, { maxLength: 30, size: "max" }), (steps) => {
    const observers = [0, 1, 2].map(() => new Observer());
    const subjects = [0, 1, 2].map(() => new Subject());
    const ended = new Set();
    const heard = [];
    let pairs = [];
    for (const [index, [kind, left, right]] of steps.entries()) {
      const [observer, subject] = [observers[left], subjects[right]];
      const isThis = (pair) => pair.observer === observer && pair.subject === subject;
      const first = pairs.find(isThis);
      if (kind === "observe") {
        const listener = () => heard.push(index);
        pairs.push({
          observer,
          subject,
          index,
          listener,
          stop: observer.observe(subject, listener),
        });
      } else if (kind === "unobserve") {
        observer.unobserve(subject);
        pairs = pairs.filter((pair) => !isThis(pair));
      } else if (kind === "stop" || kind === "close") {
        const side = kind === "stop" ? observer : subject;
        side[kind]();
        ended.add(side);
      } else if (first !== undefined) {
        kind === "off" ? subject.off(first.listener) : first.stop();
        pairs = pairs.filter((pair) => pair !== first);
      }
      pairs = pairs.filter((pair) => !ended.has(pair.observer) && !ended.has(pair.subject));
      subject.emit();
      const expected = pairs.filter((pair) => pair.subject === subject);
      expect(heard.splice(0)).toEqual(expected.map((pair) => pair.index));
      for (const each of observers) {
        expect(each.size).toBe(pairs.filter((pair) => pair.observer === each).length);
      }
    }
  });
  fc.assert(property);
});
