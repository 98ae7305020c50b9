import { inspect } from "node:util";
import { batch, computed, signal, transaction } from "@tendril/core";
import { linked, property } from "@tendril/property";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { abandon, fail } from "#testing/failure";
import { survivors } from "#testing/memory";
import { outcomeOf } from "../src/outcome.js";
import { watch } from "./watch.js";

describe("a linked value", () => {
  it("follows, can be overwritten, and follows again when the result changes", () => {
    const options = signal(["a", "b"]);
    const selected = linked(() => options.get()[0]);
    const seen = watch(() => selected.get());
    selected.set("b");
    options.set(["a", "b", "c"]);
    options.set(["c"]);
    options.set(["a"]);
    expect(seen).toEqual(["a", "b", "c", "a"]);
    expect(inspect(selected)).toBe("Linked 'a'");
  });

  it("is lazy, and does not count a change that is reversed before it is read", () => {
    const source = signal(1);
    const compute = vi.fn(() => source.get());
    const value = linked(compute);
    expect(compute).not.toHaveBeenCalled();
    value.set(9);
    source.set(2);
    source.set(1);
    expect(value.get()).toBe(9);
  });

  it("can be overwritten while its computation throws", () => {
    const source = property();
    const value = linked(() => source.get());
    const seen = watch(() => value.get());
    value.set(9);
    source.set(1);
    expect(seen).toEqual(["unset", 9, 1]);
  });

  it.each([
    ["builds a new object", (id) => ({ id })],
    ["throws a new error", (id) => fail(`no ${id}`)],
  ])("gets its written value back after a rollback, if its computation %s", (_, compute) => {
    const source = signal(1);
    const value = linked(() => compute(source.get()));
    value.set("mine");
    const seen = watch(() => outcomeOf(value));
    const changeAndRead = () => {
      source.set(2);
      expect(outcomeOf(value)).toEqual(outcomeOf({ get: () => compute(2) }));
    };
    abandon(changeAndRead);
    transaction(() => {
      abandon(changeAndRead);
      expect(value.get()).toBe("mine");
    });
    expect(seen).toEqual(["mine"]);
    changeAndRead();
  });

  it("follows again after a rollback that made a computed which it reads build a new object", () => {
    const source = signal(1);
    const row = computed(() => ({ id: source.get() }));
    const value = linked(() => row.get());
    value.set("mine");
    abandon(() => {
      source.set(2);
      row.get();
    });
    expect(value.get()).toEqual({ id: 1 });
  });

  it("does not subscribe the writer", () => {
    const source = signal(1);
    const value = linked(() => source.get());
    const runs = watch(() => value.set(9));
    source.set(2);
    expect([runs.length, value.get()]).toEqual([1, 2]);
  });

  it("lets go of a written value once it follows again", async () => {
    const source = signal(1);
    const value = linked(() => source.get());
    value.set({});
    const reference = new WeakRef(value.get());
    source.set(2);
    value.get();
    expect(await survivors([reference])).toBe(0);
    expect(value.get()).toBe(2);
  });

  it("agrees with a plain model through batches and rollbacks, watched or not", () => {
    const action = fc.tuple(fc.constantFrom("source", "set", "read"), fc.nat(2));
    const step = fc.tuple(fc.boolean(), fc.array(action, { maxLength: 5 }));
    fc.assert(
      fc.property(fc.boolean(), fc.array(step), (isWatched, steps) => {
        const source = signal(0);
        const value = linked(() => source.get());
        const seen = isWatched ? watch(() => value.get()) : [0];
        const expected = [0];
        let plain = { source: 0, followed: 0, value: 0 };
        const read = () => {
          if (plain.followed !== plain.source) plain.value = plain.source;
          plain.followed = plain.source;
          return plain.value;
        };
        const actions = {
          source(next) {
            source.set(next);
            plain.source = next;
          },
          set(next) {
            value.set(next);
            plain = { ...plain, followed: plain.source, value: next };
          },
          read: () => expect(value.get()).toBe(read()),
        };
        for (const [fails, list] of steps) {
          const before = { ...plain };
          (fails ? abandon : batch)(() => {
            for (const [kind, next] of list) actions[kind](next);
          });
          if (fails) plain = before;
          if (isWatched && expected.at(-1) !== read()) expected.push(read());
        }
        expect([value.get(), seen]).toEqual([read(), expected]);
      }),
      { numRuns: 500 },
    );
  });

  it("needs a function", () => {
    expect(() => linked(1)).toThrow("linked: compute must be a function, got 1");
  });
});
