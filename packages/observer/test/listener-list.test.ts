import { Subject } from "@tendril/observer";
import { afterEach, expect, test, vi } from "vitest";
import { Subscription } from "../src/subscription.js";

const MANY = 100_000;

/** Counts each time that a list looks at one of its subscriptions. */
function countLooks() {
  const counter = { looks: 0 };
  for (const field of ["terms", "priority"]) {
    const key = Symbol(field);
    Object.defineProperty(Subscription.prototype, field, {
      configurable: true,
      get() {
        counter.looks++;
        return this[key];
      },
      set(value) {
        this[key] = value;
      },
    });
  }
  return counter;
}

afterEach(() => {
  for (const field of ["terms", "priority"]) delete Subscription.prototype[field];
});

test.each(
  Object.entries({
    "off, oldest first": (subject, listeners) => listeners.map((each) => subject.off(each)),
    "off, newest first": (subject, listeners) =>
      listeners.reverse().map((each) => subject.off(each)),
    "their stops": (_subject, _listeners, stops) => stops.map((stop) => stop()),
    close: (subject) => subject.close(),
    "replacing one at a time": (subject, listeners) => {
      const extra = () => {};
      for (const listener of listeners) {
        subject.on(extra);
        subject.off(extra);
        subject.off(listener);
      }
    },
  }),
)("adds 100,000 listeners and removes them by %s, in a few steps each", (_, removeAll) => {
  const counter = countLooks();
  const subject = new Subject();
  const listeners = Array.from({ length: MANY }, () => () => {});
  const stops = listeners.map((listener, index) => subject.on(listener, { priority: index % 2 }));
  removeAll(subject, listeners, stops);
  expect(subject.listenerCount()).toBe(0);
  expect(counter.looks).toBeGreaterThan(MANY);
  expect(counter.looks).toBeLessThan(30 * MANY);
});

test("emits once to 100,000 once listeners of different priorities, in order", () => {
  const subject = new Subject();
  const heard = [];
  for (let priority = 0; priority < MANY; priority++) {
    subject.once(() => heard.push(priority), { priority });
  }
  subject.emit();
  expect(heard.every((priority, place) => priority === MANY - 1 - place)).toBe(true);
  expect([heard.length, subject.listenerCount()]).toEqual([MANY, 0]);
});

test("removes one function that was added 100,000 times", () => {
  const subject = new Subject();
  const listener = vi.fn();
  for (let index = 0; index < MANY; index++) subject.on(listener);
  for (let index = 1; index < MANY; index++) subject.off(listener);
  subject.emit();
  expect(listener).toHaveBeenCalledOnce();
});
