import { inspect } from "node:util";
import { computed, effect, signal } from "@tendril/core";
import { accessor, field, lens, model, property, ValidationError } from "@tendril/property";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { abandon } from "#testing/failure";
import { survivors } from "#testing/memory";
import { watch } from "./watch.js";

describe("a lens", () => {
  it("copies along the path, keeping arrays and prototypes, and writes the source once", () => {
    class Point {
      x = 1;
      y = 2;
    }
    const before = { points: [new Point(), new Point()], names: Object.create(null) };
    const state = signal(before);
    const seen = watch(() => state.get());
    lens(state, "points", 0, "x").set(5);
    expect(seen).toHaveLength(2);
    expect(state.get().points).toStrictEqual([Object.assign(new Point(), { x: 5 }), new Point()]);
    expect(state.get().points[1]).toBe(before.points[1]);
    expect(state.get().names).toBe(before.names);
    expect(before.points[0].x).toBe(1);
    lens(state, "names", "a").set(1);
    expect(Object.getPrototypeOf(state.get().names)).toBeNull();
  });

  it("agrees with writing a plain copy, and wakes only the readers of what changed", () => {
    const key = fc.constantFrom(0, 1);
    const write = fc.tuple(key, key, fc.nat(2), fc.boolean(), fc.boolean());
    fc.assert(
      fc.property(fc.array(write), (writes) => {
        const plain = [Object.assign({}, [0, 0]), [0, 0]];
        const state = signal(structuredClone(plain));
        const wholes = watch(() => state.get());
        const corner = lens(state, 0, 1);
        const seen = watch(() => corner.get());
        const expected = [0];
        let changes = 0;
        for (const [row, column, value, isStacked, fails] of writes) {
          const cell = isStacked ? lens(lens(state, row), column) : lens(state, row, column);
          if (fails) {
            abandon(() => cell.set(value));
            continue;
          }
          cell.update(() => value);
          if (plain[row][column] !== value) changes++;
          plain[row][column] = value;
          if (expected.at(-1) !== plain[0][1]) expected.push(value);
        }
        expect([state.get(), seen, wholes.length]).toEqual([plain, expected, changes + 1]);
      }),
    );
  });

  it("reads and writes along a path of 20,000 steps", () => {
    const path = Array(20_000).fill(0);
    const leaf = lens(signal(path.reduce((inner) => [inner], "old")), ...path);
    leaf.set("new");
    expect(leaf.get()).toBe("new");
  });

  it("obeys its source's rules", () => {
    const range = property({ initial: { low: 0, high: 5 }, validate: (r) => r.low <= r.high });
    const low = lens(range, "low");
    expect(() => low.set(6)).toThrow(ValidationError);
    expect(inspect(low)).toBe("Lens 0");
  });

  it("does not subscribe the writer", () => {
    const state = signal({ x: 0 });
    const runs = watch(() => lens(state, "x").set(1));
    state.set({ x: 2 });
    expect(runs).toHaveLength(1);
  });

  it("keeps what the function given to update writes to another part", () => {
    const state = signal({ x: 0, y: 0 });
    lens(state, "x").update(() => {
      lens(state, "y").set(2);
      return 1;
    });
    expect(state.get()).toEqual({ x: 1, y: 2 });
  });

  it("reads undefined past a missing step, and refuses to write there", () => {
    const state = signal({ home: null });
    const city = lens(state, "home", "city");
    expect(city.get()).toBeUndefined();
    expect(() => city.set("A")).toThrow(
      "lens: cannot write home.city: home must be an array or an object that can be copied, got null",
    );
    lens(state, "work").set(undefined);
    expect(state.get()).toStrictEqual({ home: null, work: undefined });
  });

  it.each([
    ["Map", new Map()],
    ["Set", new Set()],
    ["Date", new Date()],
    ["Uint8Array", new Uint8Array(1)],
    ["Row", new (class Row extends model({ x: field() }) {})({ x: 1 })],
  ])("refuses to copy a %s", (kind, value) => {
    const state = signal(value);
    expect(() => lens(state, "x").set(2)).toThrow(TypeError);
    expect(() => lens(state, "x").set(2)).toThrow(`can be copied, got ${kind}`);
    expect(state.get()).toBe(value);
  });

  it("is released once its reader stops", async () => {
    const state = signal({ x: 0 });
    const references = Array.from({ length: 100 }, () => {
      const x = lens(state, "x");
      effect(() => x.get())();
      return new WeakRef(x);
    });
    expect(await survivors(references)).toBe(0);
    expect(state.get().x).toBe(0);
  });

  it("needs a Writable", () => {
    const readOnly = computed(() => ({}));
    expect(() => lens(readOnly, "x")).toThrow("lens: source must be a Writable, got an object");
  });
});

describe("a path or a value parsed from JSON", () => {
  it.each(['["__proto__", "x"]', '["a", "__proto__"]', '[["__proto__"]]'])("refuses %s", (path) => {
    expect(() => lens(signal({ a: {} }), ...JSON.parse(path))).toThrow(TypeError);
  });

  it("cannot reach a prototype through constructor", () => {
    const state = signal({});
    expect(lens(state, "constructor", "prototype").get()).toBeUndefined();
    expect(() => lens(state, "constructor", "prototype", "x").set(1)).toThrow(TypeError);
    lens(state, "constructor").set("data");
    expect(lens(state, "constructor").get()).toBe("data");
  });

  it("keeps an own __proto__ as data", () => {
    const state = signal(JSON.parse('{"__proto__": {"admin": true}, "x": 0}'));
    lens(state, "x").set(1);
    expect(state.get().admin).toBeUndefined();
    expect(Object.keys(state.get())).toEqual(["__proto__", "x"]);
  });
});

describe("a lens over an accessor", () => {
  function stored() {
    const backend = {
      text: '{"size":{"x":1,"y":1}}',
      get: vi.fn(() => JSON.parse(backend.text)),
      set(value) {
        backend.text = JSON.stringify(value);
      },
    };
    const source = accessor(backend);
    return { backend, source, x: lens(lens(source, "size"), "x") };
  }

  it("asks the backend once for each read and each write", () => {
    const { backend, x } = stored();
    expect(watch(() => x.get())).toEqual([1]);
    backend.text = '{"size":{"x":2,"y":2}}';
    expect([x.get(), watch(() => x.get())]).toEqual([2, [2]]);
    expect(backend.get).toHaveBeenCalledTimes(3);

    const quiet = stored();
    quiet.backend.text = backend.text;
    quiet.x.set(3);
    expect(quiet.backend.text).toBe('{"size":{"x":3,"y":2}}');
    expect(quiet.backend.get).toHaveBeenCalledOnce();
  });

  it("wakes each reader only if the part differs from what that reader saw", () => {
    const { backend, source, x } = stored();
    const early = watch(() => x.get());
    backend.text = '{"size":{"x":2,"y":1}}';
    const late = watch(() => x.get());
    backend.text = '{"size":{"x":1,"y":5}}';
    source.notify();
    expect([early, late]).toEqual([[1], [2, 1]]);
  });

  it("is as fresh through a Writable that the user wrote", () => {
    const { backend, source } = stored();
    const wrapper = { get: () => source.get(), set: () => {}, subscribe: () => {} };
    const x = lens(wrapper, "size", "x");
    watch(() => x.get());
    backend.text = '{"size":{"x":2}}';
    expect(watch(() => x.get())).toEqual([2]);
  });
});
