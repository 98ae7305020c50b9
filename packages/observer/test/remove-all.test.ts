import { ClosedError, Emitter, Observer } from "@tendril/observer";
import { expect, test, vi } from "vitest";
import { survivors } from "#testing/memory";
import { watch } from "#testing/watch";
import { sources } from "./sources.js";

test.each(sources)(
  "$kind.removeAllListeners ends waits and iterators as close does, and stays open",
  async ({ make, carried }) => {
    const source = make();
    const events = source.events();
    source.emit(1);
    const waiting = source.wait();
    source.removeAllListeners();
    expect(source.emit(2)).toBe(false);
    await expect(waiting).rejects.toBeInstanceOf(ClosedError);
    expect([(await events.next()).value, (await events.next()).done]).toEqual([carried(1), true]);
    const next = source.wait();
    source.emit(3);
    expect(await next).toEqual(carried(3));
  },
);

test.each(sources)("$kind.removeAllListeners lets go of the listeners", async ({ make }) => {
  const source = make();
  const listener = new WeakRef(() => {});
  source.on(listener.deref());
  source.removeAllListeners();
  expect([await survivors([listener]), source.listenerCount()]).toEqual([0, 0]);
});

test("a name removes only its own listeners, and no name those of onAny too", () => {
  const emitter = new Emitter({ name: "bus" });
  for (const name of [0, "0", ""]) emitter.on(name, vi.fn());
  emitter.onAny(vi.fn());
  for (const name of [0, "", "unknown"]) emitter.removeAllListeners(name);
  expect(() => emitter.removeAllListeners(null)).toThrow('Emitter "bus": event name must be');
  expect([emitter.eventNames(), emitter.listenerCount()]).toEqual([["0"], 2]);
  emitter.removeAllListeners();
  expect(emitter.listenerCount()).toBe(0);
});

test("an observer loses the removed subscriptions in one change", () => {
  const [emitter, observer] = [new Emitter(), new Observer()];
  for (const name of ["a", "a", "b"]) observer.observe(emitter, name, vi.fn());
  const sizes = watch(() => observer.size);
  emitter.removeAllListeners();
  expect(sizes).toEqual([3, 0]);
});

test("eventNames gives each name with a listener, wait or iterator, in its own type", async () => {
  const emitter = new Emitter();
  const secret = Symbol();
  emitter.onAny(vi.fn());
  emitter.on("__proto__", vi.fn());
  emitter.on("aborted", vi.fn(), { signal: AbortSignal.abort() });
  emitter.wait(1.5);
  const events = emitter.events(secret);
  expect(emitter.eventNames()).toEqual(["__proto__", secret, 1.5]);
  emitter.emit(1.5);
  await events.return();
  expect(emitter.eventNames()).toEqual(["__proto__"]);
});
