import { computed, scope, signal } from "@tendril/core";
import { Dispatcher } from "@tendril/observer";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { throwing, thrownBy } from "#testing/failure";

class Ship {}
class Fighter extends Ship {}
class Ace extends Fighter {}
class Asteroid {}

test("the nearest base wins in any order of registration, and the first value decides first", () => {
  const nearestFirst = [Ace, Fighter, Ship, Asteroid, Object];
  const keys = nearestFirst.flatMap((a) => [[a], ...nearestFirst.map((b) => [a, b])]);
  const property = fc.property(fc.shuffledSubarray(keys), (registered) => {
    const dispatcher = new Dispatcher();
    for (const key of registered) dispatcher.on(key.length === 1 ? key[0] : key, () => key);
    dispatcher.otherwise(() => undefined);
    for (const classes of keys) {
      const values = classes.map((type) => new type());
      const fits = (key) =>
        key.length === values.length && key.every((type, place) => values[place] instanceof type);
      const best = keys.find((key) => registered.includes(key) && fits(key));
      expect(dispatcher.dispatch(...values)).toBe(best);
    }
  });
  fc.assert(property);
});

test("a pair never falls back to a handler for one class, even with undefined second", () => {
  const dispatcher = new Dispatcher();
  const ship = new Ship();
  dispatcher.on(Ship, (...values) => ["one", ...values]);
  dispatcher.otherwise((...values) => ["other", ...values]);
  expect(dispatcher.dispatch(ship)).toStrictEqual(["one", ship]);
  expect(dispatcher.dispatch(ship, 1)).toStrictEqual(["other", ship, 1]);
  expect(dispatcher.dispatch(ship, undefined)).toStrictEqual(["other", ship, undefined]);
});

test("primitives match their classes, and then Object", () => {
  const dispatcher = new Dispatcher();
  for (const type of [Number, String, Boolean, BigInt, Object]) {
    dispatcher.on(type, (value) => [type, value]);
  }
  const [values, types] = [
    [0, "", false, 1n, Symbol.iterator],
    [Number, String, Boolean, BigInt, Object],
  ];
  expect(values.map((value) => dispatcher.dispatch(value))).toStrictEqual(
    values.map((value, place) => [types[place], value]),
  );
});

test("tells apart two classes of one name", () => {
  const dispatcher = new Dispatcher();
  dispatcher.on(class Ship {}, () => "other ship");
  expect(() => dispatcher.dispatch(new Ship())).toThrow(TypeError);
});

test.each([
  ["Fighter and Asteroid", [new Fighter(), new Asteroid()]],
  ["Number", [1]],
  ["null and undefined", [null, undefined]],
  ["an object with no class", [Object.create(null)]],
  ["a class with no name", [new (class {})()]],
])("with no match, a TypeError names %s", (names, values) => {
  expect(() => new Dispatcher().dispatch(...values)).toThrow(
    new TypeError(`Dispatcher: no handler for ${names}`),
  );
});

test("refuses a second handler until the first has stopped", () => {
  const dispatcher = new Dispatcher();
  const stop = dispatcher.on([Ship, Asteroid], () => 1);
  dispatcher.otherwise(() => 0);
  const dispatch = () => dispatcher.dispatch(new Ship(), new Asteroid());
  expect(() => dispatcher.on([Ship, Asteroid], () => 2)).toThrow(
    "already a handler for Ship and Asteroid",
  );
  expect(() => dispatcher.otherwise(() => 2)).toThrow("already a handler for all other values");
  expect(dispatch()).toBe(1);
  stop();
  expect(dispatch()).toBe(0);
  dispatcher.on([Ship, Asteroid], () => 3);
  stop();
  expect(dispatch()).toBe(3);
});

test("handlers end with their owner", () => {
  const dispatcher = new Dispatcher();
  scope(() => [dispatcher.on(Ship, () => {}), dispatcher.otherwise(() => {})])();
  expect(() => dispatcher.dispatch(new Ship())).toThrow("no handler");
});

test("a handler is a plain call: its reads are the caller's, and so are its errors", () => {
  const dispatcher = new Dispatcher();
  const scale = signal(2);
  dispatcher.on(Number, (value) => value * scale.get());
  dispatcher.on(String, throwing("no"));
  const scaled = computed(() => dispatcher.dispatch(3));
  expect(scaled.get()).toBe(6);
  scale.set(3);
  expect([scaled.get(), thrownBy(() => dispatcher.dispatch(""))]).toEqual([9, "no"]);
});

test("a dispatch does the same work among 10,000 handlers as among 10", () => {
  const [few, many] = [10, 10_000].map((count) => {
    const dispatcher = new Dispatcher();
    for (let index = 0; index < count; index++) dispatcher.on([Ship, class {}], () => {});
    dispatcher.on([Ship, Asteroid], () => {});
    const getPrototypeOf = vi.fn(() => Fighter.prototype);
    const [fighter, asteroid] = [new Proxy({}, { getPrototypeOf }), new Asteroid()];
    const lookUp = vi.spyOn(Map.prototype, "get");
    dispatcher.dispatch(fighter, asteroid);
    const work = lookUp.mock.calls.length + getPrototypeOf.mock.calls.length;
    lookUp.mockRestore();
    return work;
  });
  expect(few).toBeGreaterThan(0);
  expect(many).toBe(few);
});

test.each([
  [
    "must be a class, got a function",
    (each) =>
      each.on(
        () => {},
        () => {},
      ),
  ],
  ["must be a class, got undefined", (each) => each.on([Ship, undefined], () => {})],
  ["the length of a pair must be 2, got 3", (each) => each.on([Ship, Ship, Ship], () => {})],
  ["handler must be a function, got 1", (each) => each.on(Ship, 1)],
  ["the number of values must be 1 or 2, got 0", (each) => each.dispatch()],
  ["the number of values must be 1 or 2, got 3", (each) => each.dispatch(1, 2, 3)],
])("refuses a call with: %s", (message, call) => {
  const dispatcher = new Dispatcher();
  expect(() => call(dispatcher)).toThrow(message);
  expect(dispatcher.toJSON()).toEqual([]);
});
