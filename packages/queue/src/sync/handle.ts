import { mustBe } from "@tendril/core/internal";
import { Marker } from "../storage/marker.js";

declare const itemType: unique symbol;

/**
 * Stands for one item in a `LinkedQueue` or a `PriorityQueue`, whose `insert` returns it. Once the
 * item has left, the handle keeps neither the item nor the queue alive.
 */
export interface Handle<T> {
  /** @hidden */
  readonly [itemType]: T;
}

export function toHandle<T>(marker: Marker): Handle<T> {
  return marker as unknown as Handle<T>;
}

/** Throws a `TypeError` for anything that no queue gave out. */
export function toMarker(subject: string, handle: unknown): Marker {
  if (handle instanceof Marker) return handle;
  throw new TypeError(mustBe(subject, "handle", "a result of insert", handle));
}
