import { signal } from "@tendril/core";
import { Dispatcher, Emitter, Hook, latest, Observer, Subject } from "@tendril/observer";
import { injectFaults } from "./injection.js";

/** Listeners that count what they hear, and then may misbehave. */
function counters(spy) {
  const counts = [];
  return {
    counter() {
      const count = signal(0);
      counts.push(count);
      return () => {
        count.update((n) => n + 1);
        spy(() => {})();
      };
    },
    read: () => counts.map((count) => count.get()),
  };
}

injectFaults("a subject's listeners", (spy) => {
  const { counter, read } = counters(spy);
  const subject = new Subject();
  subject.on(counter());
  subject.once(counter());
  subject.on(counter(), { priority: 1 });
  new Observer().observe(subject, counter());
  const emit = () => subject.emit(undefined);
  return {
    steps: [emit, emit],
    read,
    write: emit,
    stop: () => subject.close(),
    writesStand: true,
    isSentOut: true,
  };
});

injectFaults("an emitter's listeners", (spy) => {
  const { counter, read } = counters(spy);
  const bus = new Emitter();
  bus.once("a", counter());
  bus.on("a", counter());
  bus.once("b", counter());
  bus.onAny(counter());
  const last = latest(bus, "a", 0);
  return {
    steps: [() => bus.emit("a", 1), () => bus.emit("b"), () => bus.emit("a", 2)],
    read: () => [read(), last.get()],
    write: () => bus.emit("b"),
    stop: () => bus.close(),
    writesStand: true,
    isSentOut: true,
  };
});

injectFaults("a hook's handlers", (spy) => {
  const hook = new Hook();
  for (const answer of [undefined, true, false]) hook.tap(spy(() => answer));
  return {
    steps: [() => hook.call(), () => hook.every(), () => hook.first()],
    read: () => hook.call(),
    write: () => hook.tap(() => "passing")(),
  };
});

injectFaults("a dispatcher's handlers", (spy) => {
  const dispatcher = new Dispatcher();
  dispatcher.on(
    Object,
    spy(() => "object"),
  );
  dispatcher.otherwise(spy(() => "other"));
  const dispatchBoth = () => [dispatcher.dispatch([]), dispatcher.dispatch(1, 2)];
  return {
    steps: [dispatchBoth, dispatchBoth],
    read: dispatchBoth,
    write() {
      const stop = dispatcher.on(Array, () => "array");
      dispatcher.dispatch([]);
      stop();
    },
  };
});
