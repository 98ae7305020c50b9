import { Emitter, Subject } from "@tendril/observer";

/** An emitter, seen through one of its names as if it were a subject. */
function oneName(options) {
  const emitter = new Emitter(options);
  return {
    on: (listener, options?) => emitter.on("event", listener, options),
    once: (listener, options?) => emitter.once("event", listener, options),
    off: (listener) => emitter.off("event", listener),
    emit: (value?) => emitter.emit("event", value),
    wait: (options?) => emitter.wait("event", options),
    events: (options?) => emitter.events("event", options),
    listenerCount: () => emitter.listenerCount(),
    removeAllListeners: () => emitter.removeAllListeners("event"),
    close: () => emitter.close(),
  };
}

/** Both kinds of source. `carried` is how `wait` and `events` give a value that was emitted. */
export const sources = [
  { kind: "Subject", make: (options?) => new Subject<unknown>(options), carried: (value) => value },
  { kind: "Emitter", make: (options?) => oneName(options), carried: (value) => [value] },
];
