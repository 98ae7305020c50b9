import { type Failure, type Probe, type Site, Tracker } from "@tendril/core/internal";
import { Column } from "../storage/column.js";
import { Dictionary } from "../storage/dictionary.js";
import type { HoldsSlots, Renumbering } from "../storage/renumbering.js";
import { SlotSet } from "../storage/slot-set.js";

/** A subscription with this many rows is found by a bit of its own set, if it is one of the first few. */
const WIDE = 64;
const MOST_WIDE = 4;

/** What a tracker needs of its view. */
export interface Host {
  readonly site: Site;
  schedule(): void;
}

/** Follows what a view reads apart from its rows, such as its bounds. */
export class ViewTracker extends Tracker {
  constructor(protected readonly host: Host) {
    super();
  }

  protected get site(): Site {
    return this.host.site;
  }

  wake(): void {
    this.host.schedule();
  }
}

/** The rows whose callbacks read the same things. A row that made something, or threw, is alone in one. */
export class Subscription extends ViewTracker {
  slots = new SlotSet();
  failure: Failure | undefined;
  isWide = false;
  /** Whether it is on the list of the woken. Checking and running can each wake it again. */
  isListed = false;
  /** Set while its rows are being redone, until one has read the same things again. */
  isBehind = false;

  constructor(
    host: Host,
    readonly family: Subscriptions,
  ) {
    super(host);
  }

  /** Whether a row of its own can stay, now that `tracker` has run it. */
  keeps(tracker: Subscription): boolean {
    if (!(tracker.isShareable && this.isShareable && this.readsAs(tracker))) return false;
    if (this.isBehind) this.catchUpWith(tracker);
    this.isBehind = false;
    return true;
  }

  override wake(): void {
    if (!this.isListed) this.family.woken.push(this);
    this.isListed = true;
    super.wake();
  }
}

function isTwin(other: object | undefined, tracker: Subscription): other is Subscription {
  return (
    other instanceof Subscription &&
    other.family === tracker.family &&
    other !== tracker &&
    other.slots.size > 0 &&
    !other.failure &&
    !other.isBehind &&
    other.isShareable &&
    other.readsAs(tracker)
  );
}

/** Which rows of a view read what, and which have thrown. A row that did neither is not here. */
export class Subscriptions implements HoldsSlots {
  /** Runs the rows. It becomes a row's own only if that row needs one, and has no twin to join. */
  spare: Subscription;
  readonly woken: Subscription[] = [];
  /** In the order of their making. */
  readonly all = new Set<Subscription>();
  /** Those that threw, oldest first. Finding the first of a `Set` that is being emptied is O(n). */
  failed: Dictionary<Subscription, Subscription> | undefined;
  /** For `failedRows`, once that has been asked. */
  failureProbe: Probe | undefined;
  #wide: Subscription[] = [];
  readonly #narrow = new Column<Subscription>();

  constructor(private readonly host: Host) {
    this.spare = new Subscription(host, this);
  }

  get oldestFailure(): Failure | undefined {
    return this.failed?.values.get(this.failed.live.next(0)).failure;
  }

  of(slot: number): Subscription | undefined {
    if (this.all.size === 0) return undefined;
    for (const wide of this.#wide) if (wide.slots.has(slot)) return wide;
    return this.#narrow.get(slot);
  }

  /** Puts a row where it belongs now that `tracker` has run it. It was in `known`. */
  file(slot: number, tracker: Subscription, known?: Subscription, failure?: Failure): void {
    if (!failure && known !== tracker && known?.keeps(tracker)) return;
    let home: Subscription | undefined = tracker;
    if (!failure && tracker.isShareable) home = tracker.isIdle ? undefined : this.#twinOf(tracker);
    if (home === this.spare) {
      this.all.add(home);
      this.spare = new Subscription(this.host, this);
    }
    if (home === tracker) this.#setFailure(tracker, failure);
    tracker.isBehind = false;
    if (home === known) return;
    if (known) this.leave(slot, known);
    if (home) this.#join(slot, home);
  }

  leave(slot: number, subscription: Subscription): void {
    subscription.slots.delete(slot);
    this.#narrow.set(slot, undefined);
    if (subscription.slots.size > 0) return;
    this.all.delete(subscription);
    if (subscription.isWide) this.#wide = this.#wide.filter((wide) => wide !== subscription);
    this.#setFailure(subscription, undefined);
    subscription.stop();
  }

  renumber(moved: Renumbering): void {
    this.#narrow.renumber(moved);
    for (const { slots } of this.all) slots.renumber(moved);
  }

  #twinOf(tracker: Subscription): Subscription {
    for (const wide of this.#wide) if (isTwin(wide, tracker)) return wide;
    return tracker.findNeighbour<Subscription>(isTwin) ?? tracker;
  }

  #join(slot: number, subscription: Subscription): void {
    subscription.slots.add(slot);
    if (subscription.isWide) return;
    this.#narrow.set(slot, subscription);
    if (subscription.slots.size < WIDE || this.#wide.length === MOST_WIDE) return;
    subscription.isWide = true;
    this.#wide.push(subscription);
    for (const member of subscription.slots.toArray()) this.#narrow.set(member, undefined);
  }

  #setFailure(subscription: Subscription, failure: Failure | undefined): void {
    if (subscription.failure === failure) return;
    subscription.failure = failure;
    this.failed ??= new Dictionary();
    this.failed.swap(subscription, failure && subscription);
    if (this.failed.live.size === 0) this.failed = undefined;
    this.failureProbe?.notify();
  }
}
