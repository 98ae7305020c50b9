import { scope } from "@tendril/core";
import { ClosedError } from "@tendril/observer";
import { describe, expect, test } from "vitest";
import { sources } from "./sources.js";

describe.each(sources)("$kind.wait", ({ kind, make, carried }) => {
  test("resolves with the next event, and stops listening at once", async () => {
    const source = make();
    source.emit(1);
    const waiting = source.wait();
    expect([source.emit(2), source.emit(3)]).toEqual([true, false]);
    source.close();
    expect(await waiting).toEqual(carried(2));
  });

  test("rejects with ClosedError when the source closes, before or after", async () => {
    const source = make({ name: "bus" });
    const waiting = source.wait();
    source.close();
    await expect(waiting).rejects.toBeInstanceOf(ClosedError);
    await expect(source.wait()).rejects.toMatchObject({
      name: "ClosedError",
      message: expect.stringContaining(`${kind} "bus": it was closed`),
    });
  });

  test("rejects with ClosedError when its owner stops", async () => {
    const source = make();
    let waiting;
    scope(() => {
      waiting = source.wait();
    })();
    expect(source.listenerCount()).toBe(0);
    await expect(waiting).rejects.toBeInstanceOf(ClosedError);
  });

  test("rejects with the signal's reason when it aborts, before or after", async () => {
    const source = make();
    const controller = new AbortController();
    const waiting = source.wait(controller);
    controller.abort(null);
    await expect(waiting).rejects.toBe(null);
    await expect(source.wait(controller)).rejects.toBe(null);
    expect(source.listenerCount()).toBe(0);
  });

  test("refuses bad options at the call", () => {
    expect(() => make().wait({ signal: 1 })).toThrow(TypeError);
    expect(() => make().wait(100)).toThrow(`${kind}: options must be an object, got 100`);
  });
});
