import { getEventListeners } from "node:events";
import { effect, signal } from "@tendril/core";
import { follow, readSignal, unfollow } from "@tendril/core/internal";
import { expect, test } from "vitest";

test("followers share one listener, and abort in one batch unless they have left", () => {
  const controller = new AbortController();
  const reasons = signal([]);
  const seen = [];
  effect(() => seen.push(reasons.get()));
  const followers = [1, 2, 3].map((id) => ({
    abort(reason) {
      unfollow(controller.signal, this);
      reasons.update((earlier) => [...earlier, `${id} ${reason}`]);
    },
  }));
  for (const follower of followers) follow(controller.signal, follower);
  unfollow(controller.signal, followers[1]);
  controller.signal.dispatchEvent(new Event("abort"));
  expect(getEventListeners(controller.signal, "abort")).toHaveLength(1);
  controller.abort("why");
  expect(seen).toEqual([[], ["1 why", "3 why"]]);
  expect(getEventListeners(controller.signal, "abort")).toEqual([]);
});

test("readSignal takes a signal or none, and refuses anything else", () => {
  const controller = new AbortController();
  expect(readSignal("wait", controller)).toBe(controller.signal);
  expect([readSignal("wait", {}), readSignal("wait", undefined)]).toEqual([undefined, undefined]);
  expect(() => readSignal("wait", { signal: controller })).toThrow(
    new TypeError("wait: signal must be an AbortSignal, got an object"),
  );
});
