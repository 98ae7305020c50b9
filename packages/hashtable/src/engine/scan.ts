import { isThenable } from "@tendril/core/internal";
import type { SlotSet } from "../storage/slot-set.js";
import { Order } from "../tracking/order.js";
import { Sequence } from "../tracking/sequence.js";
import type { Table } from "../tracking/table.js";
import { EVERY_ROW } from "../tracking/watchers.js";
import { Operator, someRowsOf } from "./operator.js";

/** A source's order as numbers that count up, whether or not it is sorted. */
interface Ranks {
  of(slot: number): number;
  slotAt(rank: number): number;
  /** The first rank of a row after this one, or -1. */
  after(rank: number): number;
}

function ranksOf({ order, members }: { order: Order | undefined; members: SlotSet }): Ranks {
  if (order === undefined)
    return { of: (slot) => slot, slotAt: (rank) => rank, after: (rank) => members.next(rank + 1) };
  const { sequence, start, end } = order.locate();
  const { list } = sequence;
  return {
    of: (slot) => list.indexOf(slot),
    slotAt: (rank) => list.at(rank),
    after(rank: number): number {
      for (let index = Math.max(rank + 1, start); index < end; index++)
        if (members.has(list.at(index))) return index;
      return -1;
    },
  };
}

/**
 * The first few rows of a source that pass a test. It has tested an unbroken run of rows from the
 * start, which ends with the last that it needs, and knows nothing of the rest.
 */
export class Scan<K, V> extends Operator<K, V, unknown> {
  override readonly keepsOrder = false;
  readonly #tested = new Sequence();
  readonly #passed = new Sequence();
  /** The rows that have lost their place in this refresh, with their verdict if it still holds. */
  readonly #displaced = new Map<number, boolean | undefined>();
  /** These wait until every change is followed, or a row could leave with a value that it never showed. */
  readonly #moved: number[] = [];
  #wanted = 0;
  /** The row that is being added at the end of those tested, or -1. */
  #appended = -1;

  /** @param readWanted - How many rows must pass. It is tracked. */
  constructor(
    subject: string,
    source: Table<K, V>,
    test: ((value: V, key: K) => unknown) | undefined,
    private readonly readWanted: () => number,
  ) {
    super(source, someRowsOf(source, subject), test ?? (() => true));
    this.output.order = new Order(this.#passed, false);
    this.follower.feed.parts.push(this.#tested, this.#passed);
  }

  override touch(slot: number, hasChanged: boolean): void {
    if (hasChanged) this.#displace(slot, undefined);
    else this.#moved.push(slot);
  }

  override put(slot: number, result: unknown): void {
    if (isThenable(result)) {
      throw new TypeError(
        `${this.output.subject}: where must answer at once, but it returned a promise`,
      );
    }
    const passes = Boolean(result);
    const tested = this.#tested.list;
    const passed = this.#passed;
    if (slot === this.#appended) {
      // Most rows of a scan come this way. The newest is last in both lists, and is not yet shown.
      if (!passes) return;
      passed.insert(passed.list.size, slot);
    } else {
      const index = tested.indexOf(slot);
      if (index < 0) this.#displaced.set(slot, passes);
      if (index < 0 || passes === this.output.members.has(slot)) return;
      const isLater = (other: number): boolean => tested.indexOf(other) > index;
      if (passes) passed.insert(passed.list.search(isLater), slot);
      else passed.remove(slot);
    }
    this.output.show(slot, passes);
  }

  override remove(slot: number): void {
    this.#tested.remove(slot);
    this.#passed.remove(slot);
    this.output.show(slot, false);
  }

  override settle(): void {
    this.#displaceMoved();
    this.#wanted = this.follower.readSettings(this.readWanted);
    const { members } = this.source;
    const tested = this.#tested.list;
    const ranks = ranksOf(this.source);
    const lastRank = (): number => (tested.size === 0 ? -1 : ranks.of(tested.at(tested.size - 1)));
    this.#trim();
    const end = lastRank();
    const within = [...this.#displaced.keys()]
      .filter((slot) => members.has(slot))
      .map((slot) => [ranks.of(slot), slot])
      .filter(([rank]) => rank < end);
    // From the front, so that a row is not tested once those before it have filled the window.
    for (const [rank, slot] of within.sort((a, b) => a[0] - b[0])) {
      if (rank > lastRank()) break;
      this.#admit(
        tested.search((other) => ranks.of(other) > rank),
        slot,
      );
      this.#trim();
    }
    let rank = lastRank();
    while (this.#passed.list.size < this.#wanted && tested.size < members.size) {
      rank = ranks.after(rank);
      if (rank < 0) break;
      this.#admit(tested.size, ranks.slotAt(rank));
    }
    for (const slot of this.#displaced.keys()) this.follower.forgetRow(slot);
    this.#displaced.clear();
  }

  #displaceMoved(): void {
    const tested = this.#tested.list;
    const moved = this.#moved.splice(0);
    for (const slot of moved.includes(EVERY_ROW) ? tested.slice().reverse() : moved) {
      if (this.#displaced.has(slot)) continue;
      this.#displace(slot, tested.indexOf(slot) < 0 ? undefined : this.output.members.has(slot));
    }
  }

  #displace(slot: number, verdict: boolean | undefined): void {
    this.#displaced.set(slot, verdict);
    this.remove(slot);
  }

  #admit(index: number, slot: number): void {
    const verdict = this.#displaced.get(slot);
    if (this.#displaced.size > 0) this.#displaced.delete(slot);
    if (index === this.#tested.list.size) this.#appended = slot;
    this.#tested.insert(index, slot);
    if (verdict === undefined) this.follower.runRow(slot);
    else this.put(slot, verdict);
    this.#appended = -1;
  }

  /** Forgets the rows after the last one that it needs. */
  #trim(): void {
    const tested = this.#tested.list;
    const passed = this.#passed.list;
    while (tested.size > 0 && passed.size >= this.#wanted) {
      const last = tested.at(tested.size - 1);
      if (passed.size === this.#wanted && this.output.members.has(last)) return;
      this.remove(last);
      this.follower.forgetRow(last);
    }
  }
}
