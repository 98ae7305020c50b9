import { batch, computed, effect, signal } from "@tendril/core";
import { flush, isDetached, noteWrite, Probe } from "@tendril/core/internal";
import { expect, test, vi } from "vitest";
import { abandon, fail } from "#testing/failure";
import { watch } from "#testing/watch";
import { Cell } from "./support/cell.js";

function announce(probe) {
  probe.notify();
  flush();
}

test("wakes only the readers whose own answer has changed", () => {
  const probe = new Probe({ hasChanged: (seen) => seen === "old" });
  const runs = ["old", "current"].map((answer) => watch(() => probe.track(answer)));
  announce(probe);
  expect(runs.map(({ length }) => length)).toEqual([2, 1]);
});

test("is told of its first watcher and its last, through computeds too", () => {
  const log = [];
  const probe = new Probe({ onWatch: () => log.push("on"), onUnwatch: () => log.push("off") });
  const reader = computed(() => probe.track(0));
  probe.track(0);
  reader.get();
  expect(log).toEqual([]);
  const stops = [effect(() => reader.get()), effect(() => probe.track(0))];
  stops[0]();
  expect(log).toEqual(["on"]);
  stops[1]();
  expect(log).toEqual(["on", "off"]);
});

test("an unwatched computed asks again after a write, and not before", () => {
  const hasChanged = vi.fn(() => false);
  const probe = new Probe({ hasChanged });
  const reader = computed(() => probe.track("answer"));
  reader.get();
  reader.get();
  expect(hasChanged).not.toHaveBeenCalled();
  noteWrite();
  reader.get();
  expect(hasChanged.mock.calls).toEqual([["answer"]]);
});

test("the question is asked with no reader and no owner", () => {
  const hasChanged = vi.fn(() => !isDetached());
  const probe = new Probe({ hasChanged });
  const reader = computed(() => probe.track(0));
  reader.get();
  noteWrite();
  effect(() => reader.get());
  expect(hasChanged.mock.results).toEqual([{ type: "return", value: false }]);
});

test("a question that throws counts as a change", () => {
  const probe = new Probe({ hasChanged: () => fail("no answer") });
  const runs = watch(() => probe.track(0));
  announce(probe);
  expect(runs).toHaveLength(2);
});

test("a write that is set back or undone is silent", () => {
  const cell = new Cell(1);
  const seen = watch(() => cell.get());
  batch(() => [cell.set(2), cell.set(1)]);
  abandon(() => cell.set(3));
  cell.set(4);
  expect(seen).toEqual([1, 4]);
});

test("an effect is not woken by the undoing of its own transaction", () => {
  const stock = new Cell(1);
  const seen = [];
  effect(() => abandon(() => [stock.set(stock.peek() - 5), seen.push(stock.get())]));
  stock.set(2);
  expect(seen).toEqual([-4, -3]);
});

test("a question is never given an answer that it did not give", () => {
  const count = signal(0);
  const hasChanged = vi.fn(() => false);
  const probe = new Probe({ hasChanged });
  const reader = computed(() => [count.get(), probe.track("answer")][0]);
  abandon(() => reader.get());
  reader.get();
  noteWrite();
  reader.get();
  expect(hasChanged.mock.calls).toEqual([["answer"]]);
});
