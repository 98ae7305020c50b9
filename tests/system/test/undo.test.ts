import { signal, UndoStack } from "@tendril/core";
import { Subject } from "@tendril/observer";
import { LinkedQueue, PriorityQueue, Queue } from "@tendril/queue";
import { expect, test, vi } from "vitest";

test.each([Queue, LinkedQueue, PriorityQueue])("a queue is not recorded: %#", (Kind) => {
  const [queue, count, history] = [new Kind(), signal(0), new UndoStack()];
  history.record(() => [queue.push(1), count.set(1)]);
  expect([history.undo(), queue.size]).toEqual([{ restored: 1, skipped: 0 }, 1]);
});

test("an event is not recorded", () => {
  const [saved, listener, history] = [new Subject(), vi.fn(), new UndoStack()];
  saved.on(listener);
  history.record(() => saved.emit("draft"));
  expect([history.canUndo, listener.mock.calls.length]).toEqual([false, 1]);
});
