/** Ends an effect, a subscription or a scope. It is safe to call twice, and works with `using`. */
export type Stop = (() => void) & Disposable;

/** `Symbol.dispose`, or where that is missing, the symbol that compilers use in its place. */
export const dispose: typeof Symbol.dispose =
  Symbol.dispose ?? (Symbol.for("Symbol.dispose") as typeof Symbol.dispose);

/**
 * Makes `await using` end an iterator. A method with a computed name would do, but would keep its
 * class in bundles that never use it.
 */
export function endOnDispose(iterator: { return(): Promise<unknown> }): void {
  (iterator as Partial<AsyncDisposable>)[asyncDispose()] = endIterator;
}

function asyncDispose(): typeof Symbol.asyncDispose {
  return Symbol.asyncDispose ?? (Symbol.for("Symbol.asyncDispose") as typeof Symbol.asyncDispose);
}

async function endIterator(this: { return(): Promise<unknown> }): Promise<void> {
  await this.return();
}

/** Makes a function disposable. It must itself be safe to call twice. */
export function toStop(stop: () => void): Stop {
  (stop as Stop)[dispose as typeof Symbol.dispose] = stop;
  return stop as Stop;
}
