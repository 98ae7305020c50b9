import { compare } from "@tendril/core";
import { Heap } from "./heap.js";
import { HeapMarker } from "./heap-rows.js";
import { LinkedList, type ListNode } from "./linked-list.js";

/** The items of one priority, in order of arrival. */
class Tier<T> extends LinkedList<T> {
  readonly marker = new HeapMarker();

  constructor(readonly priority: number) {
    super();
  }
}

/**
 * Items by priority, highest first, as a heap of lists. Where many share a priority, as tasks do, an
 * item comes and goes in O(1), and only a new or emptied priority costs O(log n).
 */
export class TieredList<T> {
  size = 0;
  private readonly tiers = new Map<number, Tier<T>>();
  private readonly order = new Heap<Tier<T>>({ compare, direction: 1 });

  get head(): ListNode<T> | undefined {
    return this.order.first?.head;
  }

  /** The items, in the order in which they would leave. */
  *[Symbol.iterator](): Iterator<T> {
    for (const tier of this.order) yield* tier;
  }

  /** Puts a free node behind the others of its priority. */
  link(node: ListNode<T>, item: T, priority: number): void {
    let tier = this.tiers.get(priority);
    if (tier === undefined) {
      tier = new Tier(priority);
      this.tiers.set(priority, tier);
      this.order.push(tier, -priority, tier.marker);
    }
    this.size++;
    tier.link(node, item, undefined);
  }

  /** Removes a node that is in the list. */
  unlink(node: ListNode<T>): T {
    const tier = node.holder as Tier<T>;
    if (tier.size === 1) {
      this.tiers.delete(tier.priority);
      this.order.removeAt(tier.marker.place);
    }
    this.size--;
    return tier.unlink(node);
  }
}
