import { setMaxListeners } from "node:events";
import { Emitter, Subject } from "@tendril/observer";
import fc from "fast-check";
import { expect, test } from "vitest";

/** The rules of delivery, with no thought for speed. */
class PlainEmitter {
  entries = [];
  isClosed = false;

  add(name, listener, { priority, signal }, once) {
    const entry = { name, listener, priority, once };
    const stop = () => this.drop(entry);
    if (!this.isClosed && !signal?.aborted) this.entries.push(entry);
    if (signal) setMaxListeners(0, signal);
    signal?.addEventListener("abort", stop);
    return stop;
  }
  drop(entry) {
    this.entries = this.entries.filter((other) => other !== entry);
  }
  on = (name, listener, options) => this.add(name, listener, options, false);
  once = (name, listener, options) => this.add(name, listener, options, true);
  onAny = (listener, options) => this.add("any", listener, options, false);
  off(name, listener) {
    this.drop(this.entries.findLast((entry) => entry.name === name && entry.listener === listener));
  }
  close() {
    this.isClosed = true;
    this.entries = [];
  }
  removeAllListeners(name) {
    this.entries = this.entries.filter((entry) => name !== undefined && entry.name !== name);
  }
  eventNames = () =>
    [...new Set(this.entries.map(({ name }) => name))].filter((name) => name !== "any");
  listenerCount = () => this.entries.length;
  emit(name, value) {
    const turns = [name, "any"].flatMap((key) =>
      this.entries.filter((entry) => entry.name === key).sort((a, b) => b.priority - a.priority),
    );
    const errors = [];
    let isHeard = false;
    for (const entry of turns) {
      if (!this.entries.includes(entry)) continue;
      if (entry.once) this.drop(entry);
      isHeard = true;
      try {
        entry.listener(...(entry.name === "any" ? [name, value] : [value]));
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw errors.length === 1 ? errors[0] : new AggregateError(errors);
    return isHeard;
  }
}

const LISTENERS = 5;
const weighted = (weights) =>
  fc.constantFrom(...Object.entries(weights).flatMap(([kind, count]) => Array(count).fill(kind)));

function programs(names, extraKinds) {
  const step = fc.record({
    kind: weighted({
      on: 14,
      once: 6,
      off: 8,
      stop: 8,
      emit: 10,
      fail: 2,
      abort: 1,
      removeAll: 1,
      ...extraKinds,
    }),
    name: fc.constantFrom(...names),
    listener: fc.nat(LISTENERS - 1),
    priority: fc.constantFrom(0, 0, 0, 1, -1),
    withSignal: fc.constantFrom(false, false, false, true),
    pick: fc.nat(200),
  });
  return fc.record({
    reactions: fc.array(fc.array(step, { maxLength: 3 }), {
      minLength: LISTENERS,
      maxLength: LISTENERS,
    }),
    steps: fc.array(step, { maxLength: 60, size: "max" }),
    closeAt: fc.nat(1500),
  });
}

/** Runs a program, whose listeners run steps of their own, and returns all that could be seen. */
function run({ reactions, steps, closeAt }, source) {
  const log = [];
  const stops = [];
  let controller = new AbortController();
  let done = 0;
  let depth = 0;
  const listeners = reactions.map((reaction, id) => (...args) => {
    log.push(`${id} heard ${args}`);
    if (depth < 4 && done < 400) reaction.forEach(perform);
  });

  function emit(name) {
    depth++;
    try {
      log.push(source.emit(name, done));
    } catch (error) {
      log.push(`threw ${error.errors ?? error}`);
    }
    depth--;
  }

  function perform({ kind, name, listener, priority, withSignal, pick }) {
    if (++done === closeAt) source.close();
    const options = { priority, signal: withSignal ? controller.signal : undefined };
    if (kind === "on" || kind === "once")
      stops.push(source[kind](name, listeners[listener], options));
    if (kind === "onAny") stops.push(source.onAny(listeners[listener], options));
    if (kind === "off") source.off(name, listeners[listener]);
    if (kind === "removeAll") source.removeAllListeners(pick % 3 === 0 ? undefined : name);
    if (kind === "names") log.push(source.eventNames().sort());
    if (kind === "stop") stops[pick % stops.length]?.();
    if (kind === "emit") emit(name);
    if (kind === "fail" && depth > 0) throw done;
    if (kind === "abort") {
      controller.abort();
      controller = new AbortController();
    }
    log.push(source.listenerCount());
  }

  steps.forEach(perform);
  return log;
}

function agrees(arbitrary, make) {
  const property = fc.property(arbitrary, (program) => {
    expect(run(program, make())).toEqual(run(program, new PlainEmitter()));
  });
  fc.assert(property, { numRuns: 400 });
}

test("an emitter agrees with a plain model, when listeners add, remove, emit and throw", () => {
  agrees(programs(["a", "a", 1], { onAny: 2, names: 3 }), () => new Emitter());
});

test("so does a subject", () => {
  agrees(programs(["a"], {}), () => {
    const subject = new Subject();
    const methods = ["on", "once", "off", "emit", "close", "listenerCount", "removeAllListeners"];
    return Object.fromEntries(
      methods.map((method) => [method, (_name, ...rest) => subject[method](...rest)]),
    );
  });
});
