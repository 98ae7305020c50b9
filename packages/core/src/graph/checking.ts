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

/** For each check that a stack overflow cut short: its root, then the deepest node left busy. */
const halfChecked: Reader[] = [];

/** Whether a computed that is flagged as busy truly is. Those that an overflow left so turn stale. */
export function isStillBusy(node: Derived): boolean {
  while (halfChecked.length > 0) {
    const last = halfChecked.length - 1;
    const unfinished = halfChecked[last] as Derived;
    if (unfinished === halfChecked[last - 1]) {
      halfChecked.length -= 2;
    } else {
      halfChecked[last] = (unfinished.reachedBy as Link).reader;
      unfinished.flags = (unfinished.flags & ~Flag.Busy) | Flag.Stale;
      unfinished.reachedBy = undefined;
    }
  }
  return (node.flags & Flag.Busy) !== 0;
}

function differs({ source, seen }: Link): boolean {
  return source.flags & (Flag.Judges | Flag.Failed)
    ? source.differsFrom(seen)
    : !Object.is(seen, source.current);
}

/**
 * Whether any source differs from what the reader saw. It brings computeds up to date on the way,
 * deepest first, and stops at the first difference: later sources may no longer be wanted.
 */
export function sourcesChanged(root: Reader): boolean {
  let node = root;
  let link = root.firstSource;
  let changed = false;
  try {
    for (;;) {
      if (link !== undefined && !changed) {
        const source = link.source as Derived;
        if (source.flags & Flag.Busy && isStillBusy(source)) {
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
  } catch (overflow) {
    // Only a full stack gets here. Even a loop or a literal can overflow it again, so tidy up later.
    halfChecked[halfChecked.length] = root;
    halfChecked[halfChecked.length] = node;
    throw overflow;
  }
}
