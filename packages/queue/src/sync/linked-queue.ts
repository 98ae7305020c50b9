import { flush, flushQuietly, label, readOptions } from "@tendril/core/internal";
import { readItems } from "../arguments.js";
import { LinkedList, type ListNode } from "../storage/linked-list.js";
import { type Handle, toHandle, toMarker } from "./handle.js";
import { lastOf, SyncQueue } from "./sync-queue.js";
import { Tracking } from "./tracking.js";

/** The options of a {@link LinkedQueue}. */
export interface LinkedQueueOptions {
  /** Names the queue in error messages. */
  name?: string;
}

/**
 * A reactive, transactional queue on a linked list. With a handle, any item can be removed, replaced
 * or sent to the back in O(1).
 *
 * @example
 * ```ts
 * const line = new LinkedQueue<string>();
 * const ada = line.insert("Ada");
 * line.push("Grace");
 * line.moveToBack(ada);
 * ```
 */
export class LinkedQueue<T> extends SyncQueue<T> {
  readonly #list: LinkedList<T>;
  readonly #tracking: Tracking;

  /**
   * @param items The initial items, first to leave first.
   * @param options A name for error messages.
   */
  constructor(items?: Iterable<T> | null, options?: LinkedQueueOptions) {
    const subject = label("LinkedQueue", readOptions("LinkedQueue", options).name);
    const list = new LinkedList<T>();
    const tracking = new Tracking(subject);
    super(list, tracking);
    this.#list = list;
    this.#tracking = tracking;
    for (const item of readItems(subject, items)) list.push(item);
  }

  /** @hidden */
  get [Symbol.toStringTag](): string {
    return "LinkedQueue";
  }

  /** The item at the back. A reader wakes only when that changes. */
  get last(): T | undefined {
    return this.#tracking.ask(lastOf<T>, this.#list);
  }

  /**
   * Adds an item at the back. There is always room, so it returns `true`.
   *
   * @param item The item to add.
   */
  push(item: T): boolean {
    this.insert(item);
    return true;
  }

  /**
   * Adds an item at the back, and returns a handle to it.
   *
   * @param item The item to add.
   */
  insert(item: T): Handle<T> {
    const node = this.#list.push(item);
    if (this.#tracking.isNeeded) this.#entered(node);
    return toHandle(node);
  }

  /** Removes and returns the item at the front, or gives `undefined` if there is none. */
  shift(): T | undefined {
    const { head } = this.#list;
    if (head === undefined) return undefined;
    if (!this.#tracking.isNeeded) return this.#list.unlink(head);
    const item = this.#unlink(head);
    flushQuietly();
    return item;
  }

  /**
   * Removes a handle's item.
   *
   * @param handle What `insert` returned for the item.
   * @returns `false` if the item has left, or the handle is another queue's.
   */
  remove(handle: Handle<T>): boolean {
    const node = this.#nodeOf(handle);
    if (node === undefined) return false;
    this.#unlink(node);
    flush();
    return true;
  }

  /**
   * Puts another item in the place of a handle's item. The handle then stands for the new one.
   *
   * @param handle What `insert` returned for the old item.
   * @param item The new item.
   * @returns `false` if the item has left, or the handle is another queue's.
   */
  replace(handle: Handle<T>, item: T): boolean {
    const node = this.#nodeOf(handle);
    if (node === undefined) return false;
    const old = node.item;
    if (Object.is(old, item)) return true;
    node.item = item;
    this.#tracking.record(() => {
      node.item = old;
    });
    flush();
    return true;
  }

  /**
   * Makes a handle's item the last to leave.
   *
   * @param handle What `insert` returned for the item.
   * @returns `false` if the item has left, or the handle is another queue's.
   */
  moveToBack(handle: Handle<T>): boolean {
    const node = this.#nodeOf(handle);
    if (node === undefined) return false;
    const { next } = node;
    if (next === undefined) return true;
    this.#list.move(node, undefined);
    this.#tracking.record(() => this.#list.move(node, next));
    flush();
    return true;
  }

  /** Removes every item, in O(n). */
  clear(): void {
    while (this.#list.head !== undefined) this.#unlink(this.#list.head);
    flush();
  }

  #nodeOf(handle: Handle<T>): ListNode<T> | undefined {
    const marker = toMarker(this.#tracking.subject, handle);
    return marker.holder === this.#list ? (marker as ListNode<T>) : undefined;
  }

  #entered(node: ListNode<T>): void {
    this.#tracking.record(() => this.#list.unlink(node));
    flush();
  }

  #unlink(node: ListNode<T>): T {
    const { next } = node;
    const item = this.#list.unlink(node);
    this.#tracking.record(() => this.#list.link(node, item, next));
    return item;
  }
}
