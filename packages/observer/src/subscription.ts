import type { Stop } from "@tendril/core";
import {
  type Abortable,
  type Boundary,
  currentBoundary,
  follow,
  own,
  toStop,
  unfollow,
} from "@tendril/core/internal";
import type { Listener, Terms } from "./options.js";

/** Whatever holds subscriptions, and must hear of their end. */
export interface Roster {
  noteEnd(): void;
}

/**
 * One listener's place in a list. Every way of ending it goes through `stop`, so that its list, its
 * owner and its signal all let go of it together. Once ended, it holds nothing.
 */
export class Subscription implements Abortable {
  /** The listener, if it is live and needs no checks. It spares an emit the call to `claim`. */
  plain: Listener | undefined;
  /** Absent once it has ended. */
  terms: Terms | undefined;
  /** Where the listener's errors go. */
  boundary: Boundary | undefined = currentBoundary();
  readonly priority: number;
  readonly stop: Stop = own(() => this.release());
  private roster: Roster | undefined;

  constructor(roster: Roster, terms: Terms) {
    const { listener, once, priority, signal } = terms;
    this.plain = once || signal !== undefined ? undefined : listener;
    this.terms = terms;
    this.priority = priority;
    if (signal !== undefined) follow(signal, this);
    this.roster = roster;
  }

  /** The listener, if it is to be called now. A `once` ends here, before it can emit again. */
  claim(): Listener | undefined {
    const { terms } = this;
    if (terms === undefined) return undefined;
    // A signal is aborted before its listeners are told, and one ahead of ours may emit.
    const isAborted = terms.signal?.aborted;
    if (isAborted || terms.once) this.stop();
    return isAborted ? undefined : terms.listener;
  }

  abort(): void {
    this.stop();
  }

  private release(): void {
    const { terms, roster } = this;
    this.plain = this.terms = this.boundary = this.roster = undefined;
    roster?.noteEnd();
    if (terms?.signal !== undefined) unfollow(terms.signal, this);
    terms?.onEnd?.();
  }
}

/** The answer to a subscriber who comes too late: the source has closed, or the signal aborted. */
export function turnAway(terms?: Terms): Stop {
  terms?.onEnd?.();
  return toStop(() => {});
}
