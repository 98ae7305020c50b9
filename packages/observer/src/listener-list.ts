import type { Stop } from "@tendril/core";
import type { Listener, Terms } from "./options.js";
import { type Roster, Subscription, turnAway } from "./subscription.js";

/** Up to this length, searching a list is cheaper than indexing it. */
const SHORT_LIST = 16;

/** For each function, its subscriptions from oldest to newest. Some of them may have ended. */
type Index = WeakMap<object, Subscription[]>;

/**
 * The listeners of one event, or the handlers of one hook.
 *
 * An array that `inOrder` has given out only ever grows at its end. An ended subscription stays in
 * place as an empty shell, until the shells outnumber the living and the array is replaced. So an
 * emit that notes the length first needs no copy, whatever its listeners do to the list.
 */
export class ListenerList implements Roster {
  /** How many subscriptions are live. */
  size = 0;
  private added: Subscription[] = [];
  /** `added` itself while it is in order of priority. Otherwise a sorted copy, made on demand. */
  private ordered: Subscription[] | undefined = this.added;
  private index: Index | undefined = undefined;

  constructor(private readonly onEmpty?: () => void) {}

  /** The subscriptions in the order of delivery, with some that have ended. */
  inOrder(): readonly Subscription[] {
    return this.ordered ?? this.sort();
  }

  add(terms: Terms): Stop {
    if (terms.signal?.aborted) return turnAway(terms);
    const subscription = new Subscription(this, terms);
    const { added } = this;
    const goesLast = added.length === 0 || added[added.length - 1].priority >= terms.priority;
    if (!goesLast || this.ordered !== added) this.ordered = undefined;
    added.push(subscription);
    this.size++;
    if (this.index !== undefined) addToIndex(this.index, subscription);
    return subscription.stop;
  }

  /** Ends the newest subscription of this function, if it has any. */
  remove(listener: unknown): void {
    const isLiveMatch = ({ terms }: Subscription): boolean => terms?.listener === listener;
    if (this.added.length <= SHORT_LIST) {
      this.added.findLast(isLiveMatch)?.stop();
      return;
    }
    const candidates = (this.index ?? this.buildIndex()).get(listener as Listener) ?? [];
    let newest = candidates.pop();
    while (newest !== undefined && !isLiveMatch(newest)) newest = candidates.pop();
    newest?.stop();
  }

  /** Ends every subscription. The caller is in a batch, so that no effect runs half-way. */
  clear(): void {
    for (const subscription of this.added) subscription.stop();
  }

  noteEnd(): void {
    if (--this.size * 2 >= this.added.length) return;
    const live = this.added.filter(({ terms }) => terms !== undefined);
    this.ordered = this.ordered === this.added || live.length === 0 ? live : undefined;
    this.added = live;
    this.index = undefined;
    if (live.length === 0) this.onEmpty?.();
  }

  private sort(): Subscription[] {
    // The sort is stable, and takes the NaN of two equal infinities as a tie.
    this.ordered = this.added.slice().sort((a, b) => b.priority - a.priority);
    return this.ordered;
  }

  private buildIndex(): Index {
    this.index = new WeakMap();
    for (const subscription of this.added) addToIndex(this.index, subscription);
    return this.index;
  }
}

function addToIndex(index: Index, subscription: Subscription): void {
  const listener = subscription.terms?.listener;
  if (listener === undefined) return;
  const earlier = index.get(listener);
  if (earlier === undefined) index.set(listener, [subscription]);
  else earlier.push(subscription);
}
