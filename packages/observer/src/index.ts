export { ClosedError } from "./closed-error.js";
export { type Class, Dispatcher, type InstanceOf } from "./dispatcher.js";
export { Emitter, type EventMap } from "./emitter.js";
export { Hook } from "./hook.js";
export { type Latest, latest } from "./latest.js";
export { Observer } from "./observer.js";
export type { EventsOptions, ListenOptions, SourceOptions, WaitOptions } from "./options.js";
export { Subject } from "./subject.js";
