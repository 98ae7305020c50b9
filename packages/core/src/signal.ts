import { activeReader } from "./graph/context.js";
import { track } from "./graph/links.js";
import { markReaders, noteWrite } from "./graph/marking.js";
import { Flag, type Link, type Source } from "./graph/nodes.js";
import { type Equals, type Revision, retract, revise, revisionsDiffer } from "./graph/revision.js";
import { flush } from "./scheduler.js";
import type { Traits } from "./traits.js";
import { inTransaction, onUndo, recorder } from "./undo-log.js";
import { readValueOptions, type ValueOptions, type Writable, WritableValue } from "./value.js";

/** The node behind {@link signal}. Other packages use it directly for its `overwrite`. */
export class Signal<T> extends WritableValue<T> implements Source {
  flags: number;
  firstReader: Link | undefined = undefined;
  lastReader: Link | undefined = undefined;
  readIn = 0;
  current: unknown;
  readonly traits: Traits<T> | undefined;

  constructor(initial: T, traits?: Traits<T>) {
    super();
    const equals = traits?.equals;
    this.flags = equals === undefined ? Flag.None : Flag.Judges;
    this.current = equals === undefined ? initial : revise(undefined, initial, equals);
    this.traits = traits;
  }

  get equals(): Equals<T> | undefined {
    return this.traits?.equals;
  }

  get [Symbol.toStringTag](): string {
    return "Signal";
  }

  get(): T {
    if (activeReader !== undefined) track(activeReader, this, this.current);
    return this.peek();
  }

  override peek(): T {
    return this.flags === Flag.None ? (this.current as T) : (this.current as Revision<T>).value;
  }

  set(value: T): void {
    const next =
      this.flags === Flag.None ? value : revise(this.current, value, this.equals as Equals<T>);
    if (Object.is(next, this.current)) return;
    try {
      // A write that changes nothing, since `Object.isFrozen` would cost more than all of `set`.
      this.flags |= Flag.None;
    } catch {
      throw new TypeError("signal: it is frozen");
    }
    if (inTransaction()) this.recordUndo(this.current);
    this.store(next);
    flush();
  }

  /** A write that no transaction undoes, for a signal with no `equals`. The caller flushes. */
  overwrite(value: T): void {
    if (!Object.is(value, this.current)) this.store(value);
  }

  differsFrom(seen: unknown): boolean {
    return revisionsDiffer(seen, this.current, this.equals as Equals<T>);
  }

  // Apart from `set`, because a function that makes a closure allocates its context at every call.
  recordUndo(previous: unknown): void {
    recorder?.(this);
    onUndo(() => {
      retract(this.current, previous);
      this.store(previous);
    });
  }

  private store(next: unknown): void {
    // The value goes in last, so that a stack overflow cannot leave it changed and unannounced.
    noteWrite();
    if (this.firstReader !== undefined) markReaders(this);
    this.current = next;
  }
}

/**
 * A value that can be read, written and watched. Its readers wake when it is set to something that
 * `equals` finds different from what they saw.
 *
 * @param initial The first value.
 * @param options How to compare values, and a name for errors and debugging.
 * @example
 * ```ts
 * const count = signal(0);
 * effect(() => console.log(count.get()));
 * count.update((n) => n + 1);
 * ```
 */
export function signal<T>(initial: T, options?: ValueOptions<T>): Writable<T> {
  return new Signal(
    initial,
    options === undefined ? undefined : readValueOptions("signal", options),
  );
}
