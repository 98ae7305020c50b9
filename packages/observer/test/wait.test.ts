import { scope, signal } from "@tendril/core";
import { ClosedError, Emitter } from "@tendril/observer";
import { describe, expect, test } from "vitest";
import { throwing } from "#testing/failure";
import { watch } from "#testing/watch";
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

  test("passes over the events that fail where", async () => {
    const source = make();
    const waiting = source.wait({ where: (value) => value % 2 });
    for (const value of [2, 4, 5, 7]) source.emit(value);
    expect([source.listenerCount(), await waiting]).toEqual([0, carried(5)]);
  });

  test("rejects with what where throws, and the emit goes on", async () => {
    const source = make();
    const waiting = source.wait({ where: throwing("failed") });
    const next = source.wait();
    expect([source.emit(1), source.listenerCount()]).toEqual([true, 0]);
    await expect(waiting).rejects.toBe("failed");
    expect(await next).toEqual(carried(1));
  });

  test("rejects if where is async, which would pass any event", async () => {
    const source = make();
    const waiting = source.wait({ where: async () => false });
    source.emit(1);
    await expect(waiting).rejects.toThrow(`${kind}: where must answer at once`);
  });

  test("runs where untracked", async () => {
    const [source, wanted] = [make(), signal(1)];
    const waiting = source.wait({ where: (value) => value === wanted.get() });
    const emits = watch(() => source.emit(2));
    wanted.set(2);
    source.emit(2);
    expect([emits.length, await waiting]).toEqual([1, carried(2)]);
  });

  test("refuses bad options at the call", () => {
    expect(() => make().wait({ where: 1 })).toThrow(`${kind}: where must be a function, got 1`);
    expect(() => make().wait({ signal: 1 })).toThrow(TypeError);
    expect(() => make().wait(100)).toThrow(`${kind}: options must be an object, got 100`);
  });
});

test("an emitter gives where every argument", async () => {
  const emitter = new Emitter();
  const waiting = emitter.wait("logon", { where: (_user, attempt) => attempt === 2 });
  emitter.emit("logon", "ada", 1);
  emitter.emit("logon", "ada", 2);
  expect(await waiting).toEqual(["ada", 2]);
});
