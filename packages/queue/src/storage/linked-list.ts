import { Marker } from "./marker.js";

/** A link of a list. Out of the list it refers to nothing, so keeping it keeps nothing alive. */
export class ListNode<T> extends Marker {
  override holder: object | undefined = undefined;
  item: T | undefined = undefined;
  previous: ListNode<T> | undefined = undefined;
  next: ListNode<T> | undefined = undefined;
}

/** A doubly linked list. Callers check that a node is in it. */
export class LinkedList<T> {
  size = 0;
  head: ListNode<T> | undefined = undefined;
  tail: ListNode<T> | undefined = undefined;

  get first(): T | undefined {
    return this.head?.item;
  }

  get last(): T | undefined {
    return this.tail?.item;
  }

  push(item: T): ListNode<T> {
    const node = new ListNode<T>();
    this.link(node, item, undefined);
    return node;
  }

  /** Puts a free node before `next`, or at the back. */
  link(node: ListNode<T>, item: T, next: ListNode<T> | undefined): void {
    const previous = next === undefined ? this.tail : next.previous;
    node.holder = this;
    node.item = item;
    node.previous = previous;
    node.next = next;
    if (previous === undefined) this.head = node;
    else previous.next = node;
    if (next === undefined) this.tail = node;
    else next.previous = node;
    this.size++;
  }

  /** Frees a node, and returns its item. */
  unlink(node: ListNode<T>): T {
    const { item, previous, next } = node;
    if (previous === undefined) this.head = next;
    else previous.next = next;
    if (next === undefined) this.tail = previous;
    else next.previous = previous;
    node.holder = node.item = node.previous = node.next = undefined;
    this.size--;
    return item as T;
  }

  /** Puts a node that is in the list before `next`, or at the back. */
  move(node: ListNode<T>, next: ListNode<T> | undefined): void {
    this.link(node, this.unlink(node), next);
  }

  *[Symbol.iterator](): Iterator<T> {
    for (let node = this.head; node !== undefined; node = node.next) yield node.item as T;
  }
}
