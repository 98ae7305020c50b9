import { batch, effect, scope, signal, transaction, untracked } from "@tendril/core";
import {
  currentBoundary,
  enqueue,
  flush,
  flushQuietly,
  hold,
  inTransaction,
  isDetached,
  isTracking,
  onTransactionEnd,
  onUndo,
  own,
  report,
  Signal,
} from "@tendril/core/internal";
import { afterEach, expect, test, vi } from "vitest";
import { abandon, fail } from "#testing/failure";
import { watch } from "#testing/watch";

afterEach(() => vi.unstubAllGlobals());

const job = (execute, abandon?) => ({ runs: 0, execute, abandon });

test("isTracking and isDetached tell a reader from an owner", () => {
  const context = () => [isTracking(), isDetached()].join();
  expect([context(), ...watch(context), ...watch(() => untracked(context))]).toEqual([
    "false,true",
    "true,false",
    "false,false",
  ]);
});

test("no transaction undoes an overwrite", () => {
  const sent = new Signal(0);
  const seen = watch(() => sent.get());
  abandon(() => [sent.overwrite(1), sent.overwrite(1)]);
  expect(seen).toEqual([0, 1]);
});

test("hold keeps effects back until the caller flushes", () => {
  const count = signal(0);
  const seen = watch(() => count.get());
  hold((next) => count.set(next), 1);
  expect(seen).toEqual([0]);
  flush();
  expect(seen).toEqual([0, 1]);
});

test("flushQuietly completes, and throws an effect's error from a microtask", () => {
  const microtasks = [];
  vi.stubGlobal("queueMicrotask", (task) => microtasks.push(task));
  const count = new Signal(0);
  effect(() => count.get() && fail("effect"));
  count.overwrite(1);
  flushQuietly();
  flushQuietly();
  expect(microtasks).toHaveLength(1);
  expect(microtasks[0]).toThrow("effect");
});

test("a job runs when effects do, detached, and reports to the boundary that it kept", () => {
  const onError = vi.fn();
  const queueReport = () => {
    const boundary = currentBoundary();
    enqueue(job(() => report(boundary, isDetached())));
    expect(onError).not.toHaveBeenCalled();
  };
  scope(() => batch(queueReport), { onError });
  expect(onError.mock.calls).toEqual([[true]]);
});

test("a job that keeps queueing itself is abandoned", () => {
  const endless = job(() => enqueue(endless), vi.fn());
  batch(() => enqueue(endless));
  expect(endless.abandon.mock.calls.join()).toMatch(/^Error: effect: cycle[^,]*$/);
});

test("a job that throws, though it must not, is dropped and the rest run at the next flush", () => {
  const later = vi.fn();
  expect(() => batch(() => [job(() => fail("rude")), job(later)].forEach(enqueue))).toThrow("rude");
  flush();
  expect(later).toHaveBeenCalledOnce();
});

test("own runs a cleanup once, by hand or with its owner", () => {
  const log = [];
  const stop = scope(() => {
    own(() => log.push("owner"));
    own(() => log.push("early"))();
  });
  const ownerless = own(() => log.push("ownerless"));
  for (const call of [stop, ownerless, ownerless]) call();
  expect(log).toEqual(["early", "owner", "ownerless"]);
});

test("undo steps run newest first and outside the transaction; endings after the outermost", () => {
  const count = signal(0);
  const log = [];
  effect(() => count.get() && log.push("effect"));
  onUndo(() => log.push("outside"));
  transaction(() => {
    count.set(1);
    onUndo(() => log.push("committed"));
    abandon(() => {
      onTransactionEnd(() => log.push("end"));
      for (const name of ["older", "newer"]) onUndo(() => log.push(`${name} ${inTransaction()}`));
    });
    log.push(`going on ${inTransaction()}`);
  });
  abandon(() => onTransactionEnd(() => log.push("failed end")));
  expect(log.join()).toBe("newer false,older false,going on true,end,effect,failed end");
});
