import { AsyncLocalStorage } from "node:async_hooks";
import { batch, computed, effect, scope, signal } from "@tendril/core";
import { filter, HashTable, optimistic } from "@tendril/hashtable";
import { Emitter, Hook, Subject } from "@tendril/observer";
import { resource } from "@tendril/property";
import { Queue } from "@tendril/queue";
import { expect, test } from "vitest";
import { fail } from "#testing/failure";

const request = new AsyncLocalStorage();

/** Each sets something up to call `note` later, and returns the call that leads to that. */
const callers = {
  "an effect"(note) {
    const source = signal(0);
    effect(() => source.get() && note());
    return () => source.set(1);
  },
  "a cleanup": (note) => effect(() => note),
  onError(note) {
    const source = signal(0);
    scope(() => effect(() => source.get() && fail("failed")), { onError: note });
    return () => source.set(1);
  },
  "a computed"(note) {
    const value = computed(note);
    return () => value.get();
  },
  "a view's callback"(note) {
    const table = new HashTable();
    filter(table, note);
    return () => table.set(1, 1);
  },
  onChange(note) {
    const table = new HashTable();
    table.onChange(note);
    return () => table.set(1, 1);
  },
  onEnter(note) {
    const queue = new Queue([], { onEnter: note });
    return () => queue.push(1);
  },
  onLeave(note) {
    const queue = new Queue([1], { onLeave: note });
    return () => queue.shift();
  },
  "a resource's load"(note) {
    const id = signal(0);
    resource(
      () => id.get(),
      (id) => id && note(),
    );
    return () => id.set(1);
  },
  "a listener"(note) {
    const emitter = new Emitter();
    emitter.on("tick", note);
    return () => emitter.emit("tick");
  },
  "a wait's where"(note) {
    const subject = new Subject();
    subject.wait({ where: note });
    return () => subject.emit();
  },
  "a hook's handler, after an await,"(note) {
    const hook = new Hook();
    hook.tap(async () => {});
    hook.tap(note);
    return () => hook.callAsync();
  },
};

test.each(Object.entries(callers))("%s runs in the context of its cause", async (_, setUp) => {
  const seen = [];
  const cause = request.run("maker", setUp, () => seen.push(request.getStore()));
  await request.run("cause", cause);
  expect(seen).toEqual(["cause"]);
});

test("an effect runs in the context of the outermost batch", () => {
  const seen = [];
  const write = callers["an effect"](() => seen.push(request.getStore()));
  request.run("batch", batch, () => request.run("write", write));
  expect(seen).toEqual(["batch"]);
});

test("a save is sent in its own context, also after a wait or a batch", async () => {
  const counts = optimistic(new HashTable());
  const sent = [];
  const send = async () => void sent.push(request.getStore());
  const save = (user) => request.run(user, () => counts.save("likes", (n = 0) => n + 1, send));
  await Promise.all(request.run("batch", batch, () => ["ada", "grace", "edsger"].map(save)));
  expect(sent).toEqual(["ada", "grace", "edsger"]);
});
