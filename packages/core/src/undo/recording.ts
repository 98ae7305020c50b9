import { currentOwner, untracked } from "../graph/context.js";
import { Flag, type Owner, type Reader } from "../graph/nodes.js";
import { onUndo, type Places, recorder, withRecorder } from "../undo-log.js";
import { type Change, holds, type Place } from "./change.js";
import { signalPlaces } from "./signal-places.js";

/** A place, with its state before the first write to it. */
interface Origin extends Place {
  readonly before: unknown;
}

/**
 * Whether a computed, a view's callback or an `onDemand` has started since `caller`, and is running.
 * What it writes is part of its result, which an undo would spoil without making it run again.
 */
function isDeriving(caller: Owner | undefined): boolean {
  for (let owner = currentOwner(); owner && owner !== caller; owner = owner.owner) {
    const isReader = (owner as Partial<Reader>).runId !== undefined;
    if (isReader && !(owner.flags & Flag.Effect)) return true;
  }
  return false;
}

/** The places that one `record` has written, each once, in the order of their first writes. */
export class Recording {
  readonly #origins: Origin[] = [];
  /** For each structure, the keys in `#origins`, by their hash. */
  readonly #known = new Map<Places, Map<unknown, unknown[]>>();

  /** Calls `run`, and notes what it writes. So do the recordings of other stacks that are open. */
  capture<T>(run: () => T): T {
    const outer = recorder;
    const caller = currentOwner();
    return withRecorder((key, places = signalPlaces) => {
      outer?.(key, places);
      if (!isDeriving(caller)) untracked(() => this.#note(places, key));
    }, run);
  }

  /** What has changed, all in all. It may go on from the changes of an `earlier` recording. */
  netChanges(earlier: readonly Change[] = []): Change[] {
    const origins = earlier.length === 0 ? this.#origins : this.#after(earlier);
    return origins
      .filter((origin) => !holds(origin, origin.before))
      .map(({ places, key, before }) => ({ places, key, before, after: places.stateOf(key) }));
  }

  #after(earlier: readonly Change[]): Origin[] {
    const both = new Recording();
    return [...earlier, ...this.#origins].filter(({ places, key }) => both.#claim(places, key));
  }

  #note(places: Places, key: unknown): void {
    const before = places.stateOf(key);
    const keys = this.#claim(places, key);
    if (keys === undefined) return;
    this.#origins.push({ places, key, before });
    // A transaction inside the record may fail, and the record go on.
    onUndo(() => {
      keys.pop();
      this.#origins.pop();
    });
  }

  /** Adds a key to the list for its hash, and returns that list, unless the key is known already. */
  #claim(places: Places, key: unknown): unknown[] | undefined {
    const { keying } = places;
    const byHash = this.#known.get(places) ?? new Map<unknown, unknown[]>();
    const hash = keying === undefined ? key : keying.hash(key);
    const keys = byHash.get(hash) ?? [];
    if (keys.some((known) => keying === undefined || keying.equals(known, key))) return undefined;
    keys.push(key);
    this.#known.set(places, byHash.set(hash, keys));
    return keys;
  }
}
