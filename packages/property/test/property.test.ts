import { inspect } from "node:util";
import { batch, computed, effect, signal } from "@tendril/core";
import { property, UnsetError, ValidationError } from "@tendril/property";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { reactive } from "vue";
import { abandon, thrownBy } from "#testing/failure";
import { survivors } from "#testing/memory";
import { watch } from "./watch.js";

describe("being unset", () => {
  it.each([undefined, null, 0, ""])("differs from holding %j", (value) => {
    const held = property();
    expect(held.isSet).toBe(false);
    held.set(value);
    expect([held.isSet, held.get()]).toEqual([true, value]);
    expect(property({ initial: value }).isSet).toBe(true);
  });

  it("throws an error that names the property, and still subscribes the reader", () => {
    const age = property({ name: "age" });
    const error = thrownBy(() => age.get());
    expect(error).toBeInstanceOf(UnsetError);
    expect(String(error)).toBe('UnsetError: property "age": is not set, and has no default');
    const seen = watch(() => age.get());
    age.set(3);
    age.reset();
    expect(seen).toEqual(["unset", 3, "unset"]);
  });

  it("wakes a reader of isSet only when that changes", () => {
    const age = property({ default: () => 0 });
    const seen = watch(() => age.isSet);
    age.set(1);
    age.set(2);
    age.reset();
    expect(seen).toEqual([false, true, false]);
  });

  it("calls getOr's fallback only with neither a value nor a default", () => {
    const fallback = vi.fn(() => "fallback");
    expect(property({ initial: undefined }).getOr(fallback)).toBeUndefined();
    expect(property({ default: () => 1 }).getOr(fallback)).toBe(1);
    expect(fallback).not.toHaveBeenCalled();
    const empty = property();
    const seen = watch(() => empty.getOr(fallback));
    empty.set(2);
    expect(seen).toEqual(["fallback", 2]);
  });
});

describe("a default", () => {
  it("is lazy and cached", () => {
    const make = vi.fn(() => []);
    const list = property({ default: make });
    list.set([1]);
    watch(() => list.get());
    expect(make).not.toHaveBeenCalled();
    list.reset();
    const first = list.get();
    list.set([2]);
    list.reset();
    expect(list.get()).toBe(first);
    expect(make).toHaveBeenCalledOnce();
  });

  it("follows a parent until set, and after a reset", () => {
    const parent = signal(1);
    const child = property({ default: () => parent.get() });
    const seen = watch(() => child.get());
    parent.set(2);
    child.set(9);
    parent.set(3);
    child.reset();
    parent.set(4);
    expect(seen).toEqual([1, 2, 9, 3, 4]);
  });

  it("is inherited down a chain of 20,000 properties, each read as it was made", () => {
    const root = property({ initial: 1 });
    let last = root;
    for (let depth = 0; depth < 20_000; depth++) {
      const parent = last;
      last = property({ default: () => parent.get() });
      last.get();
    }
    const seen = watch(() => last.get());
    root.set(2);
    expect(seen).toEqual([1, 2]);
  });

  it("is not validated or coerced", () => {
    expect(property({ default: () => -1, coerce: Math.abs, validate: () => false }).get()).toBe(-1);
  });

  it("gives way to an equal value without waking anybody", () => {
    const stored = { id: 1 };
    const user = property({ default: () => ({ id: 1 }), equals: (a, b) => a.id === b.id });
    const seen = watch(() => user.get());
    user.set(stored);
    expect(seen).toHaveLength(1);
    expect(watch(() => user.get())[0]).toBe(stored);
  });

  it("does not let a parent keep an unwatched child alive", async () => {
    const parent = signal(1);
    const references = Array.from({ length: 100 }, () => {
      const child = property({ default: () => parent.get() });
      effect(() => child.get())();
      return new WeakRef(child);
    });
    expect(await survivors(references)).toBe(0);
    expect(parent.get()).toBe(1);
  });
});

describe("once", () => {
  it("refuses a different second value and a reset, and ignores an equal value", () => {
    const id = property({ name: "id", once: true, coerce: Math.round, default: () => 0 });
    id.reset();
    id.set(1);
    const seen = watch(() => id.get());
    id.set(1.2);
    expect(() => id.set(2)).toThrow('property "id": can be set only once');
    expect(() => id.reset()).toThrow(ValidationError);
    expect(id.trySet(3).ok).toBe(false);
    expect(seen).toEqual([1]);
  });

  it("counts initial as the one write, and compares with equals", () => {
    const first = { id: 1 };
    const user = property({ once: true, initial: first, equals: (a, b) => a.id === b.id });
    user.set({ id: 1 });
    expect(user.get()).toBe(first);
    expect(() => user.set({ id: 2 })).toThrow(ValidationError);
    expect(() => user.reset()).toThrow(ValidationError);
  });

  it("does not count a write that was rolled back", () => {
    const id = property({ once: true });
    abandon(() => id.set(1));
    id.set(2);
    expect(id.get()).toBe(2);
  });
});

describe("updatedAt", () => {
  it("moves with each change, together with the value", () => {
    let now = 0;
    const level = property({ clock: () => ++now });
    const seen = watch(() => [level.getOr(() => null), level.updatedAt]);
    level.set(5);
    level.set(5);
    level.reset();
    expect(seen).toEqual([
      [null, undefined],
      [5, 1],
      [null, 2],
    ]);
  });

  it("counts an initial value, and needs a clock", () => {
    expect(property({ initial: 1, clock: () => 7 }).updatedAt).toBe(7);
    expect(property({ initial: 1 }).updatedAt).toBeUndefined();
  });

  it("stays for a value that equals finds the same", () => {
    let now = 0;
    const point = property({ initial: [1], equals: (a, b) => a[0] === b[0], clock: () => ++now });
    point.set([1]);
    expect(point.updatedAt).toBe(1);
  });
});

describe("the callbacks of a write", () => {
  const harmless = {
    coerce: (value) => value,
    validate: () => true,
    equals: Object.is,
    clock: () => 0,
  };
  const names = Object.keys(harmless);

  /** A property that holds 1, and that calls `intrude` from the next call of one callback. */
  function intruded(name, intrude, options = {}) {
    let pending;
    const level = property({
      ...options,
      [name]: (...values) => {
        const run = pending;
        pending = undefined;
        run?.(level);
        return harmless[name](...values);
      },
    });
    if (!options.once) level.set(1);
    pending = intrude;
    return level;
  }

  it.each(names)("do not subscribe the writer: %s", (name) => {
    const other = signal(0);
    const read = vi.fn(() => other.get());
    const level = intruded(name, read);
    const runs = watch(() => level.update((value) => value + 1));
    other.set(1);
    level.set(9);
    expect(read).toHaveBeenCalledOnce();
    expect(runs).toHaveLength(1);
  });

  it.each(names)("change nothing if they throw: %s", (name) => {
    const level = intruded(name, () => {
      throw new Error("broken");
    });
    const seen = watch(() => level.get());
    expect(() => level.trySet(2)).toThrow("broken");
    expect(level.get()).toBe(1);
    level.set(3);
    expect(seen).toEqual([1, 3]);
  });

  it.each(names)("leave readers current if they write the property: %s", (name) => {
    const level = intruded(name, (self) => self.set(7));
    const seen = watch(() => level.get());
    level.set(2);
    // The clock is asked after the value is stored, so its write is the later one.
    expect([level.get(), seen.at(-1)]).toEqual(name === "clock" ? [7, 7] : [2, 2]);
  });

  it.each(["coerce", "validate", "clock"])("cannot get round once: %s", (name) => {
    const level = intruded(name, (self) => self.set(7), { once: true });
    const seen = watch(() => level.get());
    expect(() => level.set(2)).toThrow("can be set only once");
    expect(seen).toEqual(name === "clock" ? ["unset"] : ["unset", 7]);
  });

  it("leave the value readable if equals throws after the write was accepted", () => {
    let calls = 0;
    const level = property({
      initial: 1,
      default: () => 0,
      equals(a, b) {
        if (++calls > 1) throw new Error("broken");
        return a === b;
      },
    });
    const seen = watch(() => level.get());
    level.set(2);
    expect(calls).toBeGreaterThan(1);
    expect(seen).toEqual([1, 2]);
  });
});

describe("a property", () => {
  it("agrees with a plain model on its answers, and on who wakes", () => {
    const small = fc.integer({ min: -1, max: 3 });
    const write = fc.tuple(fc.constantFrom("set", "reset", "parent", "read"), small);
    const step = fc.tuple(fc.boolean(), fc.array(write, { maxLength: 4 }));
    fc.assert(
      fc.property(fc.boolean(), fc.boolean(), fc.array(step), (hasEquals, hasDefault, steps) => {
        const parent = signal(0);
        const level = property({
          validate: (value) => value >= 0,
          default: hasDefault ? () => parent.get() : undefined,
          equals: hasEquals ? (a, b) => a === b : undefined,
        });
        const read = () => level.getOr(() => "unset");
        const through = computed(read);
        const values = watch(read);
        const flags = watch(() => level.isSet);
        let plain = { stored: undefined, parent: 0 };
        const answer = () => plain.stored ?? (hasDefault ? plain.parent : "unset");
        const expected = { values: [answer()], flags: [false] };
        const actions = {
          set(value) {
            expect(level.trySet(value).ok).toBe(value >= 0);
            if (value >= 0) plain.stored = value;
          },
          reset() {
            level.reset();
            plain.stored = undefined;
          },
          parent(value) {
            parent.set(value);
            plain.parent = value;
          },
          read: () => expect([read(), through.get()]).toEqual([answer(), answer()]),
        };

        for (const [fails, writes] of steps) {
          const before = { ...plain };
          (fails ? abandon : batch)(() => {
            for (const [kind, value] of writes) {
              actions[kind](value);
            }
          });
          if (fails) plain = before;
          const isSet = plain.stored !== undefined;
          if (expected.values.at(-1) !== answer()) expected.values.push(answer());
          if (expected.flags.at(-1) !== isSet) expected.flags.push(isSet);
          expect({ values, flags }).toEqual(expected);
        }
      }),
      { numRuns: 300 },
    );
  });

  it("is restored by a transaction, with its time, but keeps an initial value", () => {
    let now = 0;
    const level = property({ initial: 1, clock: () => ++now });
    const seen = watch(() => [level.get(), level.updatedAt]);
    let made;
    abandon(() => {
      level.set(2);
      made = property({ initial: 5 });
    });
    expect([level.get(), level.updatedAt, made.get()]).toEqual([1, 1, 5]);
    expect(seen).toHaveLength(1);
  });

  it("shows its value in JSON and in the console", () => {
    expect(JSON.stringify({ set: property({ initial: 1 }), unset: property() })).toBe('{"set":1}');
    expect(inspect(property({ initial: [1] }))).toBe("Property [ 1 ]");
  });

  it("works inside Vue's reactive()", () => {
    const { level } = reactive({ level: property({ initial: 1 }) });
    level.update((value) => value + 1);
    expect(level.get()).toBe(2);
  });

  it.each([
    [1, "property: options must be an object, got 1"],
    [{ name: "age", default: 0 }, 'property "age": default must be a function, got 0'],
    [{ coerce: null }, "property: coerce must be a function, got null"],
    [{ clock: 5 }, "property: clock must be a function, got 5"],
    [{ equals: true }, "property: equals must be a function, got true"],
    [{ once: "yes" }, 'property: once must be a boolean, got "yes"'],
    [
      { validate: /x/ },
      "property: validate must be a function or a Standard Schema, got an object",
    ],
  ])("refuses the options %j", (options, message) => {
    expect(() => property(options)).toThrow(new TypeError(message));
  });
});
