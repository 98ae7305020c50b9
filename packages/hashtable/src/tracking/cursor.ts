import { untracked } from "@tendril/core";

/** What an iterator gives for each entry. */
export enum Part {
  Key,
  Value,
  Entry,
}

export function pick(part: Part, key: unknown, value: unknown): unknown {
  return part === Part.Entry ? [key, value] : part === Part.Key ? key : value;
}

function nativeIterator(): new () => object {
  function NativeIterator(): void {}
  NativeIterator.prototype = Object.getPrototypeOf(Object.getPrototypeOf([].values()));
  return NativeIterator as unknown as new () => object;
}

/** An iterator that, like a `Map`'s, is iterable and has the engine's iterator helpers, if any. */
export abstract class Cursor extends /* @__PURE__ */ nativeIterator() {
  abstract next(): IteratorResult<unknown>;

  /** What it has yet to give. Reading that does not move it. */
  protected abstract remaining(): Iterable<unknown>;

  [Symbol.for("nodejs.util.inspect.custom")](): unknown {
    return untracked(() => new Map([...this.remaining()].entries()).values());
  }
}
