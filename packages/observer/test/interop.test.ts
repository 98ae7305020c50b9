import { getEventListeners, on, once } from "node:events";
import { inspect } from "node:util";
import { Dispatcher, Emitter, Hook, latest, Observer, Subject } from "@tendril/observer";
import { reactive } from "@vue/reactivity";
import { from, fromEvent, lastValueFrom, take, toArray } from "rxjs";
import { describe, expect, test } from "vitest";

describe("node:events", () => {
  test("once resolves with the arguments, and leaves no listener", async () => {
    const bus = new Emitter();
    const waiting = once(bus, "logon");
    bus.emit("logon", "ada", 1);
    expect([await waiting, bus.listenerCount()]).toEqual([["ada", 1], 0]);
  });

  test("once rejects at an error event or an abort, and leaves no listener", async () => {
    const bus = new Emitter();
    const controller = new AbortController();
    const failing = once(bus, "logon");
    bus.emit("error", new Error("refused"));
    await expect(failing).rejects.toThrow("refused");
    const aborted = once(bus, "logon", { signal: controller.signal });
    controller.abort();
    await expect(aborted).rejects.toMatchObject({ name: "AbortError" });
    expect([bus.listenerCount(), getEventListeners(controller.signal, "abort")]).toEqual([0, []]);
  });

  test("on yields each event, and leaves no listener after a break", async () => {
    const bus = new Emitter();
    const ticks = on(bus, "tick");
    for (const tick of [1, 2, 3]) bus.emit("tick", tick);
    const heard = [];
    for await (const args of ticks) if (heard.push(args) === 2) break;
    expect([heard, bus.listenerCount()]).toEqual([[[1], [2]], 0]);
  });
});

describe("RxJS", () => {
  test("fromEvent hears an emitter, and leaves no listener", async () => {
    const bus = new Emitter();
    const heard = lastValueFrom(fromEvent(bus, "move").pipe(take(2), toArray()));
    bus.emit("move", 1);
    bus.emit("move", 2, 3);
    expect([await heard, bus.listenerCount()]).toEqual([[1, [2, 3]], 0]);
  });

  test("from reads a subject's events until it closes", async () => {
    const subject = new Subject();
    const heard = lastValueFrom(from(subject.events()).pipe(toArray()));
    subject.emit(1);
    subject.close();
    expect(await heard).toEqual([1]);
  });
});

function makeAll() {
  const subject = new Subject();
  return {
    subject,
    bus: new Emitter(),
    hook: new Hook(),
    observer: new Observer(),
    dispatcher: new Dispatcher(),
    last: latest(subject, 7),
  };
}

test("every structure works inside Vue's reactive()", async () => {
  const state = reactive(makeAll());
  const holder = reactive({ events: state.subject.events() });
  state.observer.observe(state.subject, (value) => state.bus.emit("event", value));
  state.hook.tap(() => state.dispatcher.dispatch(state.last.get()));
  state.dispatcher.on(Number, (value) => value * 2);
  const waiting = state.bus.wait("event");
  state.subject.emit(4);
  const results = [await waiting, state.hook.first(), (await holder.events.next()).value];
  expect(results).toEqual([[4], 8, 4]);
});

test("console.log and JSON.stringify show what each structure holds", () => {
  const all = makeAll();
  all.dispatcher.on([Date, String], () => {});
  all.dispatcher.on(Date, () => {});
  expect(Object.values(all).map((each) => inspect(each))).toEqual([
    "Subject { listeners: 1, closed: false }",
    "Emitter { listeners: 0, closed: false }",
    "Hook { handlers: 0 }",
    "Observer { size: 0, stopped: false }",
    "Dispatcher [ 'Date and String', 'Date' ]",
    "Latest 7",
  ]);
  expect(JSON.stringify([all.hook, all.last])).toBe('[{"handlers":0},7]');
});
