import { scope } from "@tendril/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { sources } from "./sources.js";

const DONE = { done: true, value: undefined };

async function drain(iterator) {
  const values = [];
  try {
    for await (const value of iterator) values.push(value);
    return { values };
  } catch (error) {
    return { values, error };
  }
}

describe.each(sources)("$kind.events", ({ kind, make, carried }) => {
  test("buffers from the call, and ends once drained after close", async () => {
    const source = make();
    source.emit(0);
    const iterator = source.events();
    source.emit(1);
    source.emit(undefined);
    source.close();
    expect(await drain(iterator)).toEqual({ values: [1, undefined].map(carried) });
    expect(await source.events().next()).toEqual(DONE);
  });

  test("ends once drained when its owner stops", async () => {
    const source = make();
    let iterator;
    const stop = scope(() => {
      iterator = source.events();
    });
    source.emit(1);
    stop();
    expect(source.emit(2)).toBe(false);
    expect(await drain(iterator)).toEqual({ values: [carried(1)] });
  });

  test.each([
    [undefined, 65_536],
    [2, 2],
  ])(
    "beyond a capacity of %s, stops, yields %i and throws a RangeError",
    async (capacity, held) => {
      const source = make();
      const iterator = source.events({ capacity });
      for (let index = 0; index < held; index++) source.emit(index);
      expect(source.listenerCount()).toBe(1);
      source.emit("too many");
      expect(source.listenerCount()).toBe(0);
      const { values, error } = await drain(iterator);
      expect([values.length, values.at(-1)]).toEqual([held, carried(held - 1)]);
      expect(error).toBeInstanceOf(RangeError);
      expect(error.message).toContain(`capacity of ${held}`);
      expect(await iterator.next()).toEqual(DONE);
    },
  );

  test("yields what it has, then throws the reason, when its signal aborts", async () => {
    const source = make();
    const controller = new AbortController();
    const iterator = source.events(controller);
    source.emit(1);
    controller.abort("why");
    expect(await drain(iterator)).toEqual({ values: [carried(1)], error: "why" });
    expect(await drain(source.events(controller))).toEqual({ values: [], error: "why" });
  });

  test("gives an abort to the first waiting call alone", async () => {
    const controller = new AbortController();
    const iterator = make().events(controller);
    const [first, second] = [iterator.next(), iterator.next()];
    controller.abort("why");
    await expect(first).rejects.toBe("why");
    expect(await second).toEqual(DONE);
  });

  test("stops listening, and drops what it holds, when a loop breaks", async () => {
    const source = make();
    const iterator = source.events({ capacity: 2 });
    for (const value of [1, 2, 3]) source.emit(value);
    for await (const _ of iterator) break;
    expect(await iterator.next()).toEqual(DONE);
  });

  test("return ends a waiting call", async () => {
    const source = make();
    const iterator = source.events();
    const waiting = iterator.next();
    expect(await iterator.return(7)).toEqual({ done: true, value: 7 });
    expect([await waiting, source.listenerCount()]).toEqual([DONE, 0]);
  });

  test("answers calls of next in order, however they interleave with emits", () =>
    fc.assert(
      fc.asyncProperty(fc.array(fc.boolean(), { size: "medium" }), async (turns) => {
        const source = make();
        const iterator = source.events({ capacity: Infinity });
        const steps = [];
        let sent = 0;
        for (const isEmit of turns) isEmit ? source.emit(sent++) : steps.push(iterator.next());
        source.close();
        expect(await Promise.all(steps)).toEqual(
          steps.map((_, index) => (index < sent ? { done: false, value: carried(index) } : DONE)),
        );
      }),
    ));

  test.each([
    [0, RangeError],
    [1.5, RangeError],
    [Number.NaN, RangeError],
    ["3", TypeError],
  ])("refuses a capacity of %j", (capacity, type) => {
    const source = make();
    expect(() => source.events({ capacity })).toThrow(type);
    expect(() => source.events({ capacity })).toThrow(`${kind}: capacity must be a positive`);
    expect(source.listenerCount()).toBe(0);
  });
});
