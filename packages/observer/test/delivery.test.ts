import { batch, computed, effect, onCleanup, scope, signal, transaction } from "@tendril/core";
import { describe, expect, test, vi } from "vitest";
import { throwing, thrownBy } from "#testing/failure";
import { sources } from "./sources.js";

describe.each(sources)("$kind", ({ kind, make }) => {
  describe("order", () => {
    test("gives each listener the value and no `this`, and says whether anyone listened", () => {
      const source = make();
      const listener = vi.fn();
      expect(source.emit(1)).toBe(false);
      const stop = source.on(listener);
      expect(source.emit(2)).toBe(true);
      stop();
      expect(source.emit(3)).toBe(false);
      expect(listener.mock.calls).toEqual([[2]]);
      expect(listener.mock.contexts).toEqual([undefined]);
    });

    test("calls higher priorities first, and ties in the order added", () => {
      const source = make();
      const heard = [];
      [0, -1, Infinity, 2.5, undefined, Infinity, -Infinity, 2.5].forEach((priority, index) => {
        source.on(() => heard.push(index), { priority });
      });
      source.emit();
      expect(heard).toEqual([2, 5, 3, 7, 0, 4, 1, 6]);
    });

    test("delivers at once inside a batch, and a failed transaction takes nothing back", () => {
      const source = make();
      const heard = [];
      source.on((value) => heard.push(value));
      batch(() => {
        source.emit(1);
        expect(heard).toEqual([1]);
      });
      const abandon = () => {
        source.emit(2);
        throw new Error("abandoned");
      };
      expect(() => transaction(abandon)).toThrow("abandoned");
      expect(heard).toEqual([1, 2]);
    });

    test("makes a listener's writes part of the transaction that emitted", () => {
      const source = make();
      const total = signal(0);
      source.on((value) => total.set(value));
      const abandon = () => {
        source.emit(5);
        throw new Error(`total was ${total.get()}`);
      };
      expect(() => transaction(abandon)).toThrow("total was 5");
      expect(total.get()).toBe(0);
    });

    test("delivers an emit from a listener before the outer one goes on", () => {
      const source = make();
      const heard = [];
      source.on((value) => value === "outer" && source.emit("inner"));
      source.on((value) => heard.push(value));
      source.emit("outer");
      expect(heard).toEqual(["inner", "outer"]);
    });
  });

  describe("subscriptions", () => {
    test.each([0, 100])("off removes a function's latest, among %i others", (others) => {
      const source = make();
      for (let index = 0; index < others; index++) source.on(() => {});
      const heard = [];
      const twice = () => heard.push("twice");
      source.on(twice);
      source.on(() => heard.push("other"));
      source.on(twice, { priority: 1 });
      source.emit();
      source.off(twice);
      source.emit();
      expect(heard).toEqual(["twice", "twice", "other", "twice", "other"]);
      source.once(twice)();
      source.off(twice);
      source.off(twice);
      source.off(() => {});
      expect(source.listenerCount()).toBe(others + 1);
    });

    test("a stop ends only its own subscription, however often it is called", () => {
      const source = make();
      const listener = vi.fn();
      const stop = source.on(listener);
      source.on(listener);
      stop();
      stop[Symbol.dispose]();
      source.emit();
      expect(listener).toHaveBeenCalledOnce();
    });

    test("off removes a once", () => {
      const source = make();
      const listener = () => {};
      source.once(listener);
      source.off(listener);
      expect(source.emit()).toBe(false);
    });

    test("a listener added during an emit does not hear it, whatever its priority", () => {
      const source = make();
      const late = vi.fn();
      source.once(() => {
        for (const priority of [-1, 0, 1]) source.on(late, { priority });
      });
      source.on(() => {});
      source.emit(1);
      source.emit(2);
      expect(late.mock.calls).toEqual([[2], [2], [2]]);
    });

    test("when the first of three listeners removes itself, the other two are called", () => {
      const source = make();
      const heard = [];
      const stop = source.on(() => stop());
      source.on(() => heard.push(2));
      source.on(() => heard.push(3));
      source.emit();
      expect(heard).toEqual([2, 3]);
    });

    test("a listener removed during an emit is not called, and no other is skipped", () => {
      const source = make();
      const heard = [];
      source.on(() => {
        for (const stop of stops.slice(0, -1)) stop();
      });
      const stops = [1, 2, 3, 4, 5].map((id) => source.on(() => heard.push(id)));
      source.emit();
      expect(heard).toEqual([5]);
    });

    test("a once listener that emits the same event is called once", () => {
      const source = make();
      const listener = vi.fn(() => source.emit());
      source.once(listener);
      expect(source.emit()).toBe(true);
      expect(listener).toHaveBeenCalledOnce();
    });

    test("a once listener that an inner emit reached is not called by the outer one", () => {
      const source = make();
      const listener = vi.fn();
      source.on((value) => value === "outer" && source.emit("inner"));
      source.once(listener);
      source.emit("outer");
      expect(listener.mock.calls).toEqual([["inner"]]);
    });

    test("close removes every listener, in mid-emit too, and nothing can be added after", () => {
      const source = make();
      const listener = vi.fn();
      source.on(() => source.close());
      source.on(listener);
      expect(source.emit()).toBe(true);
      source.on(listener);
      source.once(listener)();
      source.close();
      expect([source.emit(), source.listenerCount()]).toEqual([false, 0]);
      expect(listener).not.toHaveBeenCalled();
    });
  });

  describe("ownership", () => {
    test("a subscription ends when its owner stops or runs again", () => {
      const source = make();
      const round = signal(1);
      const heard = [];
      const stop = effect(() => {
        const made = round.get();
        source.on(() => heard.push(made));
      });
      round.set(2);
      source.emit();
      stop();
      expect([source.emit(), heard]).toEqual([false, [2]]);
    });

    test("listeners run untracked", () => {
      const source = make();
      const read = signal(0);
      source.on(() => read.get());
      const run = vi.fn(() => source.emit());
      effect(run);
      const derived = computed(run);
      derived.get();
      read.set(1);
      derived.get();
      expect(run).toHaveBeenCalledTimes(2);
    });

    test("listeners run unowned, and the emitting effect tracks again afterwards", () => {
      const source = make();
      const later = signal(0);
      const seen = [];
      source.on(() => seen.push(thrownBy(() => onCleanup(() => {})).message));
      effect(() => [source.emit(), later.get()]);
      later.set(1);
      scope(() => source.emit());
      expect(seen).toEqual(Array(3).fill(expect.stringContaining("no owner")));
    });
  });

  describe("errors", () => {
    test.each([new Error("one"), undefined])("emit throws %s after the others ran", (error) => {
      const source = make();
      const after = vi.fn();
      source.on(throwing(error));
      source.on(after);
      expect(thrownBy(() => source.emit())).toBe(error);
      batch(() => expect(thrownBy(() => source.emit())).toBe(error));
      expect(after).toHaveBeenCalledTimes(2);
    });

    test("several errors make an AggregateError", () => {
      const source = make();
      source.on(throwing("a"));
      source.once(throwing("b"));
      const error = thrownBy(() => source.emit());
      expect(error).toBeInstanceOf(AggregateError);
      expect(error.errors).toEqual(["a", "b"]);
      expect(source.listenerCount()).toBe(1);
    });

    test("an error goes to the onError of the listener's owner, not that of the emit", () => {
      const source = make();
      const [ofListener, ofEmit] = [vi.fn(), vi.fn()];
      const stop = scope(
        () => {
          source.on(throwing("on"));
          source.once(throwing("once"));
          source.on(() => {
            stop();
            throw "stopped";
          });
        },
        { onError: ofListener },
      );
      scope(() => expect(source.emit()).toBe(true), { onError: ofEmit });
      expect(ofListener.mock.calls).toEqual([["on"], ["once"], ["stopped"]]);
      expect(ofEmit).not.toHaveBeenCalled();
    });

    test("emit throws what an onError throws, after the others ran", () => {
      const source = make();
      const after = vi.fn();
      scope(() => source.on(throwing("first")), { onError: throwing("second") });
      source.on(after);
      expect(thrownBy(() => source.emit())).toBe("second");
      expect(after).toHaveBeenCalledOnce();
    });

    test("listeners that emit without end overflow the stack once each, and the rest still run", () => {
      const source = make();
      const [onError, after] = [vi.fn(), vi.fn()];
      let calls = 0;
      // The stack must run out in here: Vitest's imports turn an overflow into `undefined`.
      const descend = (depth) => depth === 0 || descend(depth - 1);
      const again = () => ++calls < 1e6 && descend(2000) && source.emit();
      scope(() => [source.on(again), source.on(again)], { onError });
      source.on(after);
      source.emit();
      expect(onError.mock.calls).toEqual(Array(2).fill([expect.any(RangeError)]));
      expect(after).toHaveBeenCalledOnce();
    });

    test.each([
      ["listener must be a function, got undefined", [undefined]],
      ['listener must be a function, got "save"', ["save"]],
      ["options must be an object, got 5", [() => {}, 5]],
      ['priority must be a number, got "1"', [() => {}, { priority: "1" }]],
      ["priority must be a number, got NaN", [() => {}, { priority: Number.NaN }], RangeError],
      ["priority must be a number, got null", [() => {}, { priority: null }]],
      ["signal must be an AbortSignal, got null", [() => {}, { signal: null }]],
      [
        "signal must be an AbortSignal, got an object",
        [() => {}, { signal: new AbortController() }],
      ],
    ])("refuses a call where %s", (cause, [listener, options], Refusal = TypeError) => {
      const source = make({ name: "bus" });
      const expected = new Refusal(`${kind} "bus": ${cause}`);
      expect(() => source.on(listener, options)).toThrow(expected);
      expect(() => source.once(listener, options)).toThrow(expected);
      expect(source.listenerCount()).toBe(0);
      source.close();
      expect(() => source.on(listener, options)).toThrow(expected);
    });

    test("refuses off without a function, and a name that is no string", () => {
      expect(() => make().off(undefined)).toThrow(`${kind}: listener must be a function`);
      expect(() => make({ name: 1 })).toThrow(`${kind}: name must be a string, got 1`);
    });
  });
});
