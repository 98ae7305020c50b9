import { epoch } from "./marking.js";
import { type Derived, Flag, type Link, type Reader } from "./nodes.js";

/** Whether a computed may be out of date. */
export function isSuspect(node: Derived): boolean {
  const flags = node.flags;
  return (
    (flags & (Flag.Stale | Flag.Dirty)) !== 0 ||
    (!(flags & Flag.Watching) && node.checkedIn !== epoch)
  );
}

/** Clears the marks before a check, not after, so that a write made during it marks the node anew. */
export function beginCheck(node: Derived): void {
  node.flags = (node.flags & ~Flag.Marked) | Flag.Busy;
  node.checkedIn = epoch;
}

/** Whether a source is no longer what the reader saw. A computed must be up to date. */
export function differs({ source, seen }: Link): boolean {
  if (source.flags & (Flag.Judges | Flag.Failed)) return source.differsFrom(seen);
  // `Object.is`, spelled out: V8 makes a call for it, where `!==` on like values is one instruction.
  const { current } = source;
  // biome-ignore lint/suspicious/noSelfCompare: only NaN differs from itself
  if (current !== seen) return current === current || seen === seen;
  return current === 0 && !Object.is(current, seen);
}

/**
 * Whether any source differs from what the reader saw. It brings computeds up to date on the way,
 * deepest first, and stops at the first difference: later sources may no longer be wanted.
 */
export function sourcesChanged(root: Reader): boolean {
  // Not inside `check`: in V8, an overflow in an optimized loop can escape that function's own catch.
  try {
    return check(root);
  } catch (overflow) {
    // Only a full stack gets here, so this calls nothing. What was half checked is left stale.
    for (let link = root.firstSource; link !== undefined; ) {
      const unfinished = link.source as Derived;
      if (unfinished.reachedBy === link) {
        unfinished.flags = (unfinished.flags & ~Flag.Busy) | Flag.Stale;
        unfinished.reachedBy = undefined;
        link = unfinished.firstSource;
      } else {
        link = link.nextSource;
      }
    }
    throw overflow;
  }
}

function check(root: Reader): boolean {
  let node = root;
  let link = root.firstSource;
  let changed = false;
  for (;;) {
    if (link !== undefined && !changed) {
      const source = link.source as Derived;
      if (source.flags & Flag.Busy) {
        // A cycle. Running the reader will report it, or show that it has gone.
        changed = true;
      } else if (source.flags & Flag.Computed && isSuspect(source)) {
        beginCheck(source);
        source.reachedBy = link;
        node = source;
        changed = (source.flags & Flag.Dirty) !== 0;
        link = source.firstSource;
      } else {
        changed = differs(link);
        link = link.nextSource;
      }
    } else if (node === root) {
      return changed;
    } else {
      const checked = node as Derived;
      const back = checked.reachedBy as Link;
      if (changed) checked.recompute();
      checked.flags &= ~Flag.Busy;
      checked.reachedBy = undefined;
      node = back.reader;
      changed = differs(back);
      link = back.nextSource;
    }
  }
}
