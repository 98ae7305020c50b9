import { inspect } from "node:util";
import { computed, signal } from "@tendril/core";
import { Inspectable } from "@tendril/core/internal";
import { describe, expect, test } from "vitest";
import { reactive, ref } from "vue";
import { fail } from "#testing/failure";
import { watch } from "#testing/watch";

class Bag extends Inspectable {
  #items = [];
  get [Symbol.toStringTag]() {
    return "Bag";
  }
  add(item) {
    this.#items.push(item);
    return this;
  }
  toJSON() {
    return [...this.#items];
  }
}

describe("console.log", () => {
  test.each([
    ["Signal 1", signal(1)],
    ["Signal undefined", signal(undefined)],
    ["Signal { id: 1 }", signal({ id: 1 }, { equals: Object.is })],
    ["Computed 'text'", computed(() => "text")],
    ["Signal 1970-01-01T00:00:00.000Z", signal(new Date(0))],
    ["Signal Map(1) { 1 => 2 }", signal(new Map([[1, 2]]))],
    ["Signal Signal 1", signal(signal(1))],
    ["Signal Bag [ Signal 1 ]", signal(new Bag().add(signal(1)))],
    ["Computed <Error: broken>", computed(() => fail("broken"))],
    ["Computed <an object>", computed(() => fail(Object.create(null)))],
  ])("shows %s", (text, value) => {
    expect(inspect(value)).toBe(text);
  });

  test("keeps to the depth and the other options", () => {
    expect(inspect({ a: { b: signal({ c: {}, d: signal(1), e: [1] }) } })).toBe(
      "{ a: { b: Signal { c: {}, d: [Signal], e: [Array] } } }",
    );
    expect(inspect(signal(1000), { numericSeparator: true })).toBe("Signal 1_000");
  });

  test.each([2, null, Infinity])("marks a value that holds itself, at depth %s", (depth) => {
    const [direct, indirect, bag] = [signal(), signal(), new Bag()];
    direct.set(direct);
    indirect.set({ indirect });
    bag.add(bag).add(bag);
    expect([direct, indirect, bag].map((value) => inspect(value, { depth }))).toEqual([
      "Signal [Circular Signal]",
      "Signal { indirect: [Circular Signal] }",
      "Bag [ [Circular Bag], [Circular Bag] ]",
    ]);
  });

  test("shows a value twice when it is only repeated", () => {
    const count = signal(1);
    expect(inspect([count, count])).toBe("[ Signal 1, Signal 1 ]");
  });

  test("takes inspect from the options, where Chai 4 puts it", () => {
    const print = (value) => value[inspect.custom](2, { inspect });
    expect([print(signal(1)), print(new Bag())]).toEqual(["Signal 1", "Bag []"]);
  });

  test("subscribes nothing", () => {
    const count = signal(1);
    const seen = watch(() => inspect(count));
    count.set(2);
    expect(seen).toEqual(["Signal 1"]);
  });
});

describe("JSON.stringify", () => {
  test("shows values, by their own toJSON if they have one", () => {
    const state = [signal(null), computed(() => ({ a: signal(1) })), signal(signal(new Date(0)))];
    expect(JSON.stringify(state)).toBe('[null,{"a":1},"1970-01-01T00:00:00.000Z"]');
  });

  test("subscribes, so that an effect can save state", () => {
    const count = signal(1);
    const seen = watch(() => JSON.stringify({ count }));
    count.set(2);
    expect(seen).toEqual(['{"count":1}', '{"count":2}']);
  });

  test("refuses a value that holds itself with a TypeError, as for any cycle", () => {
    const value = signal();
    for (const contents of [value, signal(value), { value }]) {
      value.set(contents);
      expect(() => JSON.stringify(value)).toThrow(TypeError);
    }
    value.set(signal(1));
    expect(JSON.stringify(value)).toBe("1");
  });
});

test("values and structures keep working inside Vue's reactive() and ref()", () => {
  const count = signal(1);
  const state = reactive({ count, double: computed(() => count.get() * 2), bag: new Bag() });
  const seen = watch(() => state.double.get());
  state.count.set(2);
  ref(count).value.update((value) => value + 1);
  expect(seen).toEqual([2, 4, 6]);
  expect(state.count).toBe(count);
  expect(state.bag.add(1).toJSON()).toEqual([1]);
});
