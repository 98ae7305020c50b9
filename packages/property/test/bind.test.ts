import { batch, scope, signal } from "@tendril/core";
import { accessor, bind, lens, property, ValidationError } from "@tendril/property";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { abandon } from "#testing/failure";
import { survivors } from "#testing/memory";
import { watch } from "./watch.js";

const asText = { to: String, from: Number };

describe("a binding", () => {
  it("starts from the first side, and never writes back the side that was written", () => {
    const amount = signal(5);
    const text = signal("");
    bind(amount, text, asText);
    expect(text.get()).toBe("5");
    text.set("1.");
    expect([amount.get(), text.get()]).toEqual([1, "1."]);
    amount.set(2);
    expect(text.get()).toBe("2");
  });

  it("agrees with a plain model, in which the first side wins a batch that changes both", () => {
    const write = fc.tuple(fc.nat(1), fc.nat(3));
    const step = fc.tuple(fc.boolean(), fc.array(write, { maxLength: 3 }));
    fc.assert(
      fc.property(fc.array(step), (steps) => {
        // Lossy conversions, so that any echo shows.
        const [to, from] = [(value) => value >> 1, (value) => value % 3];
        const sides = [signal(0), signal(0)];
        bind(sides[0], sides[1], { to, from });
        let plain = [0, 0];
        for (const [fails, writes] of steps) {
          const next = [...plain];
          (fails ? abandon : batch)(() => {
            for (const [side, value] of writes) {
              sides[side].set(value);
              if (!fails) next[side] = value;
            }
          });
          if (next[0] !== plain[0]) plain = [next[0], to(next[0])];
          else if (next[1] !== plain[1]) plain = [from(next[1]), next[1]];
          expect(sides.map((side) => side.get())).toEqual(plain);
        }
      }),
    );
  });

  it("does not send back what the other side made of a value", () => {
    const wanted = signal(0);
    const level = property({ coerce: (value) => Math.min(value, 10) });
    bind(wanted, level);
    wanted.set(99);
    expect([wanted.get(), level.get()]).toEqual([99, 10]);
  });

  it("gives a refusal to onError, and goes on", () => {
    const onError = vi.fn();
    const age = property({ initial: 1, validate: (value) => value >= 0 });
    const text = signal("");
    scope(() => bind(age, text, asText), { onError });
    text.set("-1");
    expect([age.get(), text.get()]).toEqual([1, "-1"]);
    expect(onError.mock.calls).toEqual([[expect.any(ValidationError)]]);
    text.set("2");
    expect(age.get()).toBe(2);
  });

  it("throws an error that has no handler from the write, or from bind at the start", () => {
    const source = signal(0);
    const age = property({ validate: (value) => value > 0 });
    expect(() => bind(source, age)).toThrow(ValidationError);
    source.set(1);
    expect(age.isSet).toBe(false);
    bind(source, age);
    expect(() => source.set(0)).toThrow(ValidationError);
    expect([source.get(), age.get()]).toEqual([0, 1]);
  });

  it("sends nothing from a side that is unset", () => {
    const [a, b] = [property(), property({ initial: 1 })];
    bind(a, b);
    expect([a.isSet, b.get()]).toEqual([false, 1]);
    b.set(2);
    b.reset();
    expect([a.get(), b.isSet]).toEqual([2, false]);
  });

  it("sends an object that was changed in place and announced", () => {
    const list = signal([1], { equals: () => false });
    const text = signal("");
    bind(list, text, { to: (items) => items.join(), from: (joined) => joined.split(",") });
    list.get().push(2);
    list.set(list.get());
    expect(text.get()).toBe("1,2");
  });

  it("writes a backend once, although it gives a new object at every read", () => {
    let json = "null";
    const set = vi.fn((value) => {
      json = JSON.stringify(value);
    });
    const state = signal({ x: 1 });
    const seen = watch(() => state.get());
    bind(state, accessor({ get: () => JSON.parse(json), set }));
    state.set({ x: 2 });
    expect([json, set.mock.calls.length, seen.length]).toEqual(['{"x":2}', 2, 2]);
  });

  it("joins two parts of one source, and bindings in a ring", () => {
    const state = signal({ x: 1, y: 0 });
    const third = signal(0);
    bind(lens(state, "x"), lens(state, "y"));
    bind(lens(state, "y"), third);
    bind(third, lens(state, "x"));
    third.set(5);
    expect(state.get()).toEqual({ x: 5, y: 5 });
  });

  it("runs its conversions untracked, and outlives one that throws", () => {
    const divisor = signal(1n);
    const [a, b] = [signal(6n), signal(0n)];
    bind(a, b, { to: (value) => value / divisor.get(), from: (value) => value });
    divisor.set(0n);
    expect(() => a.set(7n)).toThrow(RangeError);
    b.set(8n);
    expect(a.get()).toBe(8n);
  });

  it("ends at its Stop or with its owner, and then holds nothing", async () => {
    const a = signal(1);
    const [b, c] = [signal(0), signal(0)];
    const reference = new WeakRef(signal(0));
    const stops = [bind(a, b), scope(() => bind(a, c)), bind(a, reference.deref())];
    for (const stop of stops) stop();
    expect(await survivors([reference])).toBe(0);
    a.set(2);
    expect([b.get(), c.get(), stops.length]).toEqual([1, 1, 3]);
  });

  it("needs two Writables, and both conversions or none", () => {
    expect(() => bind(signal(1), 2)).toThrow("bind: b must be a Writable, got 2");
    expect(() => bind(signal(1), signal(""), { to: String })).toThrow(
      "bind: from must be a function, got undefined",
    );
  });
});
