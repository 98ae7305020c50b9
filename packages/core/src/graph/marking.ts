import { type Derived, Flag, type Link, type Reader, type Sink, type Source } from "./nodes.js";

/** Counts writes. No mark reaches a computed that is not watching, so it compares epochs instead. */
export let epoch = 0;

/** Says that something was written. Enough by itself only if nothing watches what was written. */
export function noteWrite(): void {
  epoch++;
}

// Marking runs no user code and so is never re-entered: one stack serves every call.
const branches: Link[] = [];

/** The sources whose marking a stack overflow cut short. */
export const halfMarked: Source[] = [];

/** Marks everything downstream of a source as stale, and wakes the sinks, depth first. */
export function markReaders(source: Source): void {
  let link = source.firstReader;
  try {
    while (link !== undefined) {
      const reader = link.reader;
      const flags = reader.flags;
      link = link.nextReader;
      if (!(flags & Flag.Notified)) {
        if (flags & Flag.Computed) {
          const below = (reader as Derived).firstReader;
          if (below !== undefined) {
            if (link !== undefined) branches.push(link);
            link = below;
          }
        } else {
          (reader as Sink).wake();
        }
        reader.flags |= Flag.Marked;
      }
      if (link === undefined && branches.length > 0) link = branches.pop();
    }
  } catch (overflow) {
    branches.length = 0;
    halfMarked[halfMarked.length] = source;
    throw overflow;
  }
}

/** Marks what an overflow left out. No later write would, since marking stops at a marked node. */
export function finishMarking(): void {
  const reached = new Set(halfMarked);
  for (const { firstReader } of reached) {
    for (let link = firstReader; link !== undefined; link = link.nextReader) {
      mark(link.reader);
      if (link.reader.flags & Flag.Computed) reached.add(link.reader as Derived);
    }
  }
  halfMarked.length = 0;
}

/** Marks one reader, and everything downstream of it. */
export function mark(reader: Reader): void {
  if (reader.flags & Flag.Notified) return;
  if (reader.flags & Flag.Computed) markReaders(reader as Derived);
  else (reader as Sink).wake();
  reader.flags |= Flag.Marked;
}

/**
 * Lets the next write reach a reader that did not bring its sources up to date. They stay stale,
 * but marking no longer stops at them.
 */
export function rearm(reader: Reader): void {
  const readers = [reader];
  for (const { firstSource } of readers) {
    for (let link = firstSource; link !== undefined; link = link.nextSource) {
      if (link.source.flags & Flag.Notified) {
        link.source.flags &= ~Flag.Notified;
        readers.push(link.source as Derived);
      }
    }
  }
}
