import { TypedMap, token } from "@tendril/hashtable";
import { expect, test, vi } from "vitest";
import { abandon } from "#testing/failure";
import { watch } from "#testing/watch";

class Shape {}
class Circle extends Shape {}
const speed = token("speed");

test("holds values under classes and tokens, in the order added", () => {
  const circle = new Circle();
  const map = new TypedMap().set(Circle, circle).set(speed, 3);
  expect([map.get(Circle), map.get(speed), map.size]).toEqual([circle, 3, 2]);
  expect([...map]).toEqual([
    [Circle, circle],
    [speed, 3],
  ]);
  expect([map.delete(speed), map.delete(speed), map.has(speed)]).toEqual([true, false, false]);
  map.clear();
  expect(map.size).toBe(0);
});

test("keeps a class apart from its base, and a token from another of its name", () => {
  const map = new TypedMap().set(Circle, new Circle()).set(speed, 3);
  expect([map.has(Shape), map.has(token("speed")), speed.name]).toEqual([false, false, "speed"]);
});

test("computes a missing value once", () => {
  const [map, create] = [new TypedMap(), vi.fn((Class) => new Class())];
  expect(map.getOrInsertComputed(Circle, create)).toBe(map.getOrInsertComputed(Circle, create));
  expect(create).toHaveBeenCalledExactlyOnceWith(Circle);
});

test("is tracked key by key", () => {
  const map = new TypedMap();
  const readers = [() => map.get(speed), () => map.has(speed), () => map.size, () => [...map]];
  const [values, presence, sizes, lists] = readers.map(watch);
  map.set(Circle, new Circle()).set(speed, 1).set(speed, 2);
  expect([values, presence, sizes]).toEqual([
    [undefined, 1, 2],
    [false, true],
    [0, 1, 2],
  ]);
  expect(lists).toHaveLength(4);
});

test("is restored by a failed transaction", () => {
  const map = new TypedMap().set(speed, 1).set(Circle, new Circle());
  const before = [...map];
  abandon(() => map.set(Shape, new Shape()).delete(speed));
  expect([...map]).toEqual(before);
});

test.each(["get", "has", "set", "delete", "getOrInsertComputed"])(
  "%s refuses a key that is neither a class nor a token",
  (method) => {
    const map = new TypedMap({ name: "entity" });
    expect(() => map[method]({ name: "speed" }, () => 1)).toThrow(
      new TypeError('TypedMap "entity": a key must be a class or a token, got an object'),
    );
    expect(map.size).toBe(0);
  },
);

test("refuses a token with no name, and a create that is not a function", () => {
  expect(() => token()).toThrow(new TypeError("token: name must be a string, got undefined"));
  expect(() => new TypedMap().getOrInsertComputed(speed, 1)).toThrow("create must be a function");
});
