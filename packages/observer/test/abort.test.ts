import { getEventListeners } from "node:events";
import { scope } from "@tendril/core";
import { describe, expect, test, vi } from "vitest";
import { sources } from "./sources.js";

const listenersOn = (signal) => getEventListeners(signal, "abort").length;

describe.each(sources)("$kind with an AbortSignal", ({ make }) => {
  test("ends the subscriptions of that signal when it aborts", () => {
    const source = make();
    const controller = new AbortController();
    const listener = vi.fn();
    source.on(listener, { signal: controller.signal });
    source.on(listener, { signal: controller.signal });
    source.on(listener, { signal: new AbortController().signal });
    source.emit();
    controller.abort();
    expect([source.listenerCount(), listenersOn(controller.signal)]).toEqual([1, 0]);
    source.emit();
    expect(listener).toHaveBeenCalledTimes(4);
  });

  test("adds nothing for a signal that has already aborted", () => {
    const source = make();
    const signal = AbortSignal.abort();
    source.on(() => {}, { signal });
    expect([source.listenerCount(), listenersOn(signal), source.emit()]).toEqual([0, 0, false]);
  });

  test("leaves nothing on a long-lived signal after 100,000 subscriptions have stopped", () => {
    const source = make();
    const { signal } = new AbortController();
    for (let index = 0; index < 100_000; index++) source.on(() => {}, { signal })();
    expect(listenersOn(signal)).toBe(0);
  });

  test("puts one listener on a signal for 100,000 subscriptions", () => {
    const source = make();
    const controller = new AbortController();
    for (let index = 0; index < 100_000; index++) source.on(() => {}, controller);
    expect(listenersOn(controller.signal)).toBe(1);
    controller.abort();
    expect(source.listenerCount()).toBe(0);
  });

  const listener = () => {};
  test.each(
    Object.entries({
      off: (source, options) => [source.on(listener, options), source.off(listener)],
      once: (source, options) => [source.once(listener, options), source.emit()],
      close: (source, options) => [source.on(listener, options), source.close()],
      "being too late": (source, options) => [source.close(), source.on(listener, options)],
      "its owner": (source, options) => [scope(() => source.on(listener, options))()],
      "a wait's event": (source, options) => [source.wait(options), source.emit()],
      "an iterator's return": (source, options) => [source.events(options).return()],
      "an iterator's overflow": (source, options) => [
        source.events({ ...options, capacity: 1 }),
        source.emit(),
        source.emit(),
      ],
    }),
  )("leaves nothing on the signal when ended by %s", (_, subscribeAndEnd) => {
    const source = make();
    const { signal } = new AbortController();
    subscribeAndEnd(source, { signal });
    expect([source.listenerCount(), listenersOn(signal)]).toEqual([0, 0]);
  });

  test("does not call a listener when an earlier listener of its signal emits", () => {
    const source = make();
    const controller = new AbortController();
    const results = [];
    controller.signal.addEventListener("abort", () => results.push(source.emit()));
    source.on(() => results.push("called"), controller);
    controller.abort();
    expect(results).toEqual([false]);
  });

  test("ends at once, though an earlier listener stops the abort event", async () => {
    const source = make();
    const controller = new AbortController();
    controller.signal.addEventListener("abort", (event) => event.stopImmediatePropagation());
    const waiting = source.wait(controller);
    controller.abort("why");
    expect([source.listenerCount(), source.emit()]).toEqual([0, false]);
    await expect(waiting).rejects.toBe("why");
  });

  test("ignores an abort event at a signal that has not aborted", () => {
    const source = make();
    const controller = new AbortController();
    source.on(listener, controller);
    controller.signal.dispatchEvent(new Event("abort"));
    expect(source.listenerCount()).toBe(1);
    controller.abort();
    expect(source.listenerCount()).toBe(0);
  });
});
