import { scope } from "@tendril/core";
import { Emitter } from "@tendril/observer";
import { expect, test, vi } from "vitest";
import { throwing, thrownBy } from "#testing/failure";

test.each([[[]], [[undefined]], [[1, 2, 3, 4, 5, 6, 7, 8]]])(
  "passes on exactly %j",
  async (args) => {
    const bus = new Emitter();
    const listener = vi.fn();
    bus.on("event", listener);
    const [waiting, iterator] = [bus.wait("event"), bus.events("event")];
    bus.emit("event", ...args);
    expect(listener.mock.calls).toStrictEqual([args]);
    expect([await waiting, (await iterator.next()).value]).toStrictEqual([args, args]);
  },
);

test("keeps every name apart, and treats none as special", () => {
  const names = ["error", "__proto__", "constructor", "toString", "", "*", "1", 1, 0, -1.5];
  names.push(Symbol("a"), Symbol("a"), Symbol.toStringTag);
  const bus = new Emitter();
  const heard = [];
  for (const name of names) expect([bus.emit(name), bus.listenerCount(name)]).toEqual([false, 0]);
  for (const name of names) bus.once(name, () => heard.push(name));
  expect(bus.listenerCount()).toBe(names.length);
  for (const name of names) expect([bus.emit(name), heard.splice(0)]).toEqual([true, [name]]);
  expect(bus.listenerCount()).toBe(0);
});

test("onAny hears every event with its name, after the named listeners", () => {
  const bus = new Emitter();
  const heard = [];
  bus.onAny((...all) => heard.push(all), { priority: 9 });
  bus.on(1, () => heard.push("named"), { priority: -9 });
  expect([bus.emit(1, "a", "b"), bus.emit("other")]).toEqual([true, true]);
  expect(heard).toEqual(["named", [1, "a", "b"], ["other"]]);
});

test("an onAny listener that a named one adds or removes does not hear that event", () => {
  const bus = new Emitter();
  const listener = vi.fn();
  const stop = bus.onAny(listener);
  bus.on("event", () => [bus.onAny(listener), stop()]);
  bus.emit("event");
  expect(listener).not.toHaveBeenCalled();
});

test("throws the errors of named and onAny listeners together", () => {
  const bus = new Emitter();
  bus.on("event", throwing(["named"]));
  bus.onAny(throwing("any"));
  expect(thrownBy(() => bus.emit("event")).errors).toEqual([["named"], "any"]);
});

test("counts the listeners of one name, or all of them with onAny's", () => {
  const bus = new Emitter();
  const listener = () => {};
  const stop = scope(() => [bus.on("a", listener), bus.on("a", listener), bus.onAny(listener)]);
  bus.on("b", listener);
  expect([bus.listenerCount("a"), bus.listenerCount()]).toEqual([2, 4]);
  stop();
  bus.removeListener("b", listener);
  bus.off("unknown", listener);
  expect(bus.listenerCount()).toBe(0);
});

test("close ends every name, and onAny", () => {
  const bus = new Emitter();
  for (const name of ["a", 1, Symbol()]) bus.on(name, () => {});
  bus.onAny(() => {});
  bus.close();
  bus.onAny(() => {});
  expect([bus.listenerCount(), bus.emit("a")]).toEqual([0, false]);
});

test.each(["on", "once", "off", "emit", "wait", "events", "listenerCount"])(
  "%s refuses a name of another type",
  (method) => {
    expect(() => new Emitter()[method](null, () => {})).toThrow(
      new TypeError("Emitter: event name must be a string, number or symbol, got null"),
    );
  },
);
