import { type Readable, type Stop, signal } from "@tendril/core";
import {
  Dispatcher,
  Emitter,
  type EventMap,
  Hook,
  latest,
  Observer,
  Subject,
  type WaitOptions,
} from "@tendril/observer";
import { fromEvent, type Observable } from "rxjs";
import { expectTypeOf, test } from "vitest";

declare const secret: unique symbol;

interface Events {
  logon: [user: string, attempt: number];
  tick: [];
  404: [path: string];
  [secret]: [code?: bigint];
}

const bus = new Emitter<Events>();
const numbers = new Subject<number>();

test("a subject carries its type", () => {
  new Subject().emit();
  expectTypeOf(numbers.wait()).toEqualTypeOf<Promise<number>>();
  expectTypeOf(numbers.events()).toEqualTypeOf<AsyncIterableIterator<number>>();
  // @ts-expect-error: the value is missing
  numbers.emit();
  // @ts-expect-error: the wrong value
  numbers.emit("1");
  // @ts-expect-error: the wrong listener
  numbers.on((text: string) => text);
  // @ts-expect-error: the wrong priority
  numbers.on(() => {}, { priority: "high" });
});

test("an emitter checks names, arguments and listeners", () => {
  bus.on("logon", (...args) => expectTypeOf(args).toEqualTypeOf<[string, number]>());
  bus.once(404, (path) => expectTypeOf(path).toBeString());
  bus.onAny((name) => expectTypeOf(name).toEqualTypeOf<keyof Events>());
  bus.emit(secret);
  expectTypeOf(bus.wait("logon")).toEqualTypeOf<Promise<Events["logon"]>>();
  expectTypeOf(bus.events(404)).toEqualTypeOf<AsyncIterableIterator<Events[404]>>();
  new Emitter().emit("anything", 1, 2);
  // @ts-expect-error: no such name
  bus.emit("logoff");
  // @ts-expect-error: no such name
  bus.on("logoff", () => {});
  // @ts-expect-error: no such name
  bus.wait("logoff");
  // @ts-expect-error: no such name
  bus.off("logoff", () => {});
  // @ts-expect-error: an argument is missing
  bus.emit("logon", "ada");
  // @ts-expect-error: an argument too many
  bus.emit("tick", 1);
  // @ts-expect-error: the wrong listener
  bus.on("logon", (user: number) => user);
  // @ts-expect-error: arguments are a tuple
  new Emitter<{ logon: string }>();
});

test("a class can extend an emitter, and RxJS takes one without a cast", () => {
  class Door extends Emitter<{ open: [by: string] }> {}
  new Observer().observe(new Door(), "open", (by) => expectTypeOf(by).toBeString());
  expectTypeOf(latest(new Door(), "open", "").get()).toEqualTypeOf<string>();
  fromEvent(bus, "logon", (user: string) => user);
  fromEvent(new Emitter<Pick<Events, "tick">>(), "tick");
  expectTypeOf(fromEvent(bus, "logon")).toEqualTypeOf<Observable<unknown>>();
  fromEvent<Events["logon"]>(bus, "logon");
  fromEvent(new Door(), "open");
  fromEvent(new Emitter(), "any");
});

test("an observer takes its listeners' types from their sources", () => {
  using observer = new Observer();
  observer.observe(numbers, (value) => expectTypeOf(value).toBeNumber());
  observer.observe(signal("a"), (value) => expectTypeOf(value).toBeString());
  observer.observe(bus, "logon", (_, attempt) => expectTypeOf(attempt).toBeNumber());
  // @ts-expect-error: the wrong listener
  observer.observe(numbers, (text: string) => text);
  // @ts-expect-error: the listener takes less than the subject may send
  observer.observe(new Subject<number | string>(), (value: number) => value);
  // @ts-expect-error: no such name
  observer.observe(bus, "logoff", () => {});
  // @ts-expect-error: an emitter needs a name
  observer.observe(bus, () => {});
  // @ts-expect-error: size is read-only
  observer.size = 0;
});

test("a hook checks arguments and answers", () => {
  const hook = new Hook<[path: string], number>();
  expectTypeOf(hook.tap((path) => path.length)).toEqualTypeOf<Stop>();
  expectTypeOf(hook.call("a")).toEqualTypeOf<number[]>();
  expectTypeOf(hook.first("a")).toEqualTypeOf<number | undefined>();
  // @ts-expect-error: the wrong answer
  hook.tap((path) => path);
  // @ts-expect-error: the wrong argument
  hook.every(1);
});

test("a dispatcher infers its handlers' arguments", () => {
  abstract class Ship {
    hull = 1;
  }
  class Rock {
    mass = 1;
    private constructor() {}
  }
  const dispatcher = new Dispatcher<unknown>();
  dispatcher.on([Ship, Rock], (...both) => expectTypeOf(both).toEqualTypeOf<[Ship, Rock]>());
  dispatcher.on([Number, String], (...both) =>
    expectTypeOf(both).toEqualTypeOf<[number, string]>(),
  );
  dispatcher.on([Boolean, BigInt], (...both) =>
    expectTypeOf(both).toEqualTypeOf<[boolean, bigint]>(),
  );
  dispatcher.on(Date, (date) => expectTypeOf(date).toEqualTypeOf<Date>());
  dispatcher.on(Array, (list) => expectTypeOf(list).toEqualTypeOf<unknown[]>());
  dispatcher.on(Error, (error) => expectTypeOf(error).toEqualTypeOf<Error>());
  // @ts-expect-error: the wrong handler
  dispatcher.on(Ship, (rock: Rock) => rock);
  // @ts-expect-error: not a class
  dispatcher.on("Ship", () => {});
  // @ts-expect-error: three values
  dispatcher.dispatch(1, 2, 3);
  // @ts-expect-error: the wrong result
  new Dispatcher<string>().on(Ship, () => 1);
});

test("latest is a Readable of the event's type", () => {
  expectTypeOf(latest(numbers, 0)).toExtend<Readable<number>>();
  expectTypeOf(latest(numbers, null).get()).toEqualTypeOf<number | null>();
  expectTypeOf(latest(new Subject<string[]>(), []).get()).toEqualTypeOf<string[]>();
  expectTypeOf(latest(bus, "logon", "").get()).toEqualTypeOf<string>();
  expectTypeOf(latest(bus, "logon", undefined).get()).toEqualTypeOf<string | undefined>();
  // @ts-expect-error: the wrong initial value
  latest(numbers, "none");
  // @ts-expect-error: no such name
  latest(bus, "logoff", "");
  // @ts-expect-error: it cannot be written
  latest(numbers, 0).set(1);
});

test("where gets what a listener would, and takes nothing from what compiled without it", () => {
  numbers.wait({ where: (value) => expectTypeOf(value).toEqualTypeOf<number>() });
  bus.wait("logon", { where: (user, attempt) => user.length > attempt });
  // @ts-expect-error: the wrong argument
  bus.wait("logon", { where: (user: number) => user });
  const options: WaitOptions = {};
  numbers.wait(options);
  expectTypeOf(numbers).toExtend<Subject<number | string>>();
  const waitOn = <E extends EventMap<E>>(source: Emitter<E>, name: keyof E) =>
    source.wait(name, options);
  waitOn(bus, "tick");
  expectTypeOf(bus.eventNames()).toEqualTypeOf<(keyof Events)[]>();
});

test("a hook's async calls give what its answers resolve to", () => {
  const hook = new Hook<[path: string], number | Promise<number>>();
  expectTypeOf(hook.callAsync("a")).toEqualTypeOf<Promise<number[]>>();
  expectTypeOf(hook.everyAsync("a")).toEqualTypeOf<Promise<boolean>>();
  expectTypeOf(hook.firstAsync("a")).toEqualTypeOf<Promise<number | undefined>>();
});

test("a subclass may override events with a plain iterator, so await using needs a cast", async () => {
  class Replay extends Subject<number> {
    override async *events(): AsyncIterableIterator<number> {
      yield 1;
    }
  }
  expectTypeOf(new Replay()).toExtend<Subject<number>>();
  await using values = numbers.events() as AsyncIterableIterator<number> & AsyncDisposable;
  expectTypeOf(values).toExtend<AsyncIterable<number>>();
});
