import { swapReader } from "./context.js";
import { epoch, mark, rearm } from "./marking.js";
import {
  type Derived,
  Flag,
  type Link,
  type ProbeSource,
  type Reader,
  type Source,
} from "./nodes.js";
import { catchUp } from "./unseen.js";

let lastRunId = 0;

/** Starts to record a reader's sources. Returns the reader to put back when the run is over. */
export function beginRun(reader: Reader): Reader | undefined {
  reader.lastSource = undefined;
  reader.runId = ++lastRunId;
  return swapReader(reader);
}

/** Records that the running reader read `source` and saw `seen`. */
export function track(reader: Reader, source: Source, seen: unknown): void {
  if (source.readIn === reader.runId) return;
  source.readIn = reader.runId;
  const last = reader.lastSource;
  const next = last === undefined ? reader.firstSource : last.nextSource;
  // Most runs read what the last one did, in the same order, and allocate nothing.
  if (next !== undefined && next.source === source) {
    next.seen = seen;
    reader.lastSource = next;
  } else {
    insertLink(reader, source, seen, next);
  }
}

function insertLink(reader: Reader, source: Source, seen: unknown, next: Link | undefined): void {
  const link: Link = {
    source,
    reader,
    seen,
    nextSource: next,
    previousReader: undefined,
    nextReader: undefined,
  };
  if (reader.lastSource === undefined) reader.firstSource = link;
  else reader.lastSource.nextSource = link;
  reader.lastSource = link;
  if (reader.flags & Flag.Watching && attach(link)) watchSources(source as Derived);
}

/** Drops the sources that the run did not read. */
export function endRun(reader: Reader): void {
  const last = reader.lastSource;
  const unread = last === undefined ? reader.firstSource : last.nextSource;
  if (unread === undefined) return;
  if (last === undefined) reader.firstSource = undefined;
  else last.nextSource = undefined;
  if (reader.flags & Flag.Watching) detachFrom(unread);
}

/** Ends a run that threw. If it read nothing it keeps its old sources, or it would never run again. */
export function endFailedRun(reader: Reader): void {
  if (reader.lastSource !== undefined) {
    endRun(reader);
    return;
  }
  for (let link = reader.firstSource; link !== undefined; link = link.nextSource) catchUp(link);
  rearm(reader);
}

/** Drops all of a reader's sources, for good. */
export function dropSources(reader: Reader): void {
  reader.lastSource = undefined;
  endRun(reader);
  reader.flags &= ~Flag.Watching;
}

/** Points a link at another probe. */
export function redirect(link: Link, source: ProbeSource): void {
  if (link.source === source) return;
  const isWatching = link.reader.flags & Flag.Watching;
  if (isWatching) detach(link);
  link.source = source;
  if (isWatching) attach(link);
}

// Attaching and detaching run no user code, so one stack serves every call.
const waiting: Derived[] = [];

/** Adds a link to its source's readers. True if the source is a computed that must start watching. */
function attach(link: Link): boolean {
  const source = link.source;
  const last = source.lastReader;
  source.lastReader = link;
  if (last !== undefined) {
    link.previousReader = last;
    last.nextReader = link;
    return false;
  }
  source.firstReader = link;
  if (source.flags & Flag.Probe) (source as ProbeSource).watch();
  return (source.flags & Flag.Computed) !== 0;
}

function watchSources(first: Derived): void {
  for (let node: Derived | undefined = first; node !== undefined; node = waiting.pop()) {
    node.flags |= Flag.Watching;
    for (let link = node.firstSource; link !== undefined; link = link.nextSource) {
      if (attach(link)) waiting.push(link.source as Derived);
      else if (link.source.flags & Flag.Stale) mark(node);
    }
    // A write since its last check left no mark on it.
    if (node.checkedIn !== epoch) mark(node);
  }
}

/** Detaches a link and those after it, then the links of each computed that this leaves unread. */
function detachFrom(first: Link): void {
  let link: Link | undefined = first;
  for (;;) {
    for (; link !== undefined; link = link.nextSource) detach(link);
    const node = waiting.pop();
    if (node === undefined) return;
    node.flags &= ~(Flag.Watching | Flag.Notified);
    node.checkedIn = node.flags & Flag.Stale ? -1 : epoch;
    link = node.firstSource;
  }
}

function detach(link: Link): void {
  const { source, previousReader, nextReader } = link;
  if (previousReader === undefined) source.firstReader = nextReader;
  else previousReader.nextReader = nextReader;
  if (nextReader === undefined) source.lastReader = previousReader;
  else nextReader.previousReader = previousReader;
  link.previousReader = link.nextReader = undefined;
  if (source.firstReader !== undefined) return;
  if (source.flags & Flag.Computed) waiting.push(source as Derived);
  else if (source.flags & Flag.Probe) (source as ProbeSource).unwatch();
}
