import { computed, effect, signal, UndoStack } from "@tendril/core";
import { graphOf, trace } from "@tendril/core/inspect";
import { latest, Subject } from "@tendril/observer";
import { accessor, field, lens, linked, model, property, resource } from "@tendril/property";
import { Channel, Queue, TaskQueue } from "@tendril/queue";
import { describe, expect, test } from "vitest";

class Task extends model({ title: field(), done: field({ default: () => false }) }) {}

/** The causes of each run that `change` gives to an effect of `read`. */
function causesOf(read, change) {
  const runs = [];
  using _effect = effect(() => void read(), { name: "mine" });
  using _tracing = trace(({ name, causes }) => name === "mine" && runs.push(causes));
  change();
  return runs;
}

describe("trace names", () => {
  const one = (source, previous, value, key?) => [[{ source, key, previous, value }]];

  test("a queue, with answers unless it was iterated", () => {
    const jobs = new Queue([], { name: "jobs" });
    const push = () => jobs.push("job");
    expect(causesOf(() => jobs.size, push)).toEqual(one('Queue "jobs"', 0, 1));
    expect(causesOf(() => [...jobs], push)).toStrictEqual([[{ source: 'Queue "jobs"' }]]);
  });

  test("a channel and a task queue", () => {
    const [inbox, work] = [
      new Channel({ name: "inbox", capacity: 1 }),
      new TaskQueue({ name: "work" }),
    ];
    expect(
      causesOf(
        () => inbox.size,
        () => inbox.trySend(1),
      ),
    ).toEqual(one('Channel "inbox"', 0, 1));
    expect(
      causesOf(
        () => work.isPaused,
        () => work.pause(),
      ),
    ).toEqual(one('TaskQueue "work"', false, true, "isPaused"));
  });

  test("a property, with undefined for one that is not set", () => {
    const city = property({ name: "city" });
    expect(
      causesOf(
        () => city.getOr(() => ""),
        () => city.set("Oslo"),
      ),
    ).toEqual(one('property "city"', undefined, "Oslo"));
    expect(
      causesOf(
        () => city.isSet,
        () => city.reset(),
      ),
    ).toEqual(one('property "city"', true, false, "isSet"));
  });

  test("a model's field, with or without a default", () => {
    const task = new Task({ title: "a" });
    const set = (data) => () => Object.assign(task, data);
    expect(causesOf(() => task.title, set({ title: "b" }))).toEqual(one("Task", "a", "b", "title"));
    expect(causesOf(() => task.done, set({ done: true }))).toEqual(
      one("Task", false, true, "done"),
    );
  });

  let stored = 1;
  test.each([
    ["linked", linked(() => 1)],
    ["lens", lens(signal({ x: 1 }), "x")],
    ["accessor", accessor({ get: () => stored, set: (next) => (stored = next) })],
  ])("a %s", (source, value) => {
    expect(
      causesOf(
        () => value.get(),
        () => value.set(2),
      ),
    ).toEqual(one(source, 1, 2));
  });

  test("a latest, a resource and an undo stack", async () => {
    const [ticks, page, history] = [new Subject(), signal(1), new UndoStack()];
    using last = latest(ticks, 0);
    using loaded = resource(
      () => page.get(),
      async (number) => number,
    );
    await loaded.settled();
    expect(
      causesOf(
        () => last.get(),
        () => ticks.emit(1),
      ),
    ).toEqual(one("latest", 0, 1));
    expect(
      causesOf(
        () => loaded.isLoading,
        () => page.set(2),
      ),
    ).toEqual(one("resource", false, true, "isLoading"));
    expect(
      causesOf(
        () => history.canUndo,
        () => history.record(() => page.set(3)),
      ),
    ).toEqual(one("UndoStack", false, true, "canUndo"));
  });
});

describe("graphOf", () => {
  test("draws a queue as one box, and a model as its fields", () => {
    expect(graphOf(new Queue([1], { name: "jobs" }))).toContain('n0["Queue #quot;jobs#quot;');
    expect(graphOf(new Task({ title: "a" }))).toContain('["Task.title"]');
  });

  test("draws one field of many models as one box", () => {
    const tasks = [new Task({ title: "a" }), new Task({ title: "b" })];
    const open = computed(() => tasks.filter((task) => task.title && !task.done));
    expect(graphOf(open).split("\n  ").slice(1)).toEqual([
      'n0["computed"]',
      'n1["Task.title"]',
      'n2["Task.done"]',
      'n3["Task.done.default"]',
      "n1 --> n0",
      "n2 --> n0",
      "n3 --> n2",
    ]);
  });
});
