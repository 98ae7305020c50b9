import type { Edit } from "../storage/edit.js";
import { SlotStore } from "../storage/slot-store.js";

/** Something that is told of a table's writes. Its methods run no user code, and never throw. */
export abstract class Watcher<K, V> {
  /** The first watcher's `previous` is the last, so that one pointer holds a whole list. */
  previous: Watcher<K, V> | undefined = undefined;
  next: Watcher<K, V> | undefined = undefined;

  abstract hear(edit: Edit<K, V>): void;
  abstract hearUndo(edit: Edit<K, V>): void;
  /** The view that fills the table has failed, failed differently, or been mended. */
  abstract hearFailure(): void;
}

type List<K, V> = Watcher<K, V> | undefined;

function append<K, V>(first: List<K, V>, watcher: Watcher<K, V>): Watcher<K, V> {
  const last = first?.previous;
  watcher.previous = last ?? watcher;
  if (first === undefined || last === undefined) return watcher;
  last.next = first.previous = watcher;
  return first;
}

function without<K, V>(first: List<K, V>, watcher: Watcher<K, V>): List<K, V> {
  const { previous, next } = watcher;
  ((next ?? first) as Watcher<K, V>).previous = previous;
  // Afterwards, since a watcher that was alone has just been given itself.
  watcher.previous = watcher.next = undefined;
  if (watcher === first) return next;
  (previous as Watcher<K, V>).next = next;
  return first;
}

/**
 * The watchers of one table. Those of a single key are listed by its hash alone: a stray notice is
 * harmless, and so no user code runs while a write is announced or undone.
 */
export class Watchers<K, V> {
  private ofAll: List<K, V> = undefined;
  private byHash: SlotStore<number, Watcher<K, V>> | undefined = undefined;

  get isEmpty(): boolean {
    return this.ofAll === undefined && this.byHash === undefined;
  }

  /** The first watcher of the keys with this hash. Keys are often watched in the table's order. */
  ofKey(hash: number, guess?: number): List<K, V> {
    return this.byHash?.getExact(hash, hash, guess);
  }

  /** Adds a watcher of the keys with this hash, or else of every key. */
  add(watcher: Watcher<K, V>, hash: number | undefined): void {
    if (hash === undefined) {
      this.ofAll = append(this.ofAll, watcher);
    } else {
      this.byHash ??= new SlotStore();
      this.byHash.swapExact(hash, hash, append(this.ofKey(hash), watcher));
    }
  }

  remove(watcher: Watcher<K, V>, hash: number | undefined): void {
    if (hash === undefined) {
      this.ofAll = without(this.ofAll, watcher);
    } else {
      this.byHash?.swapExact(hash, hash, without(this.ofKey(hash), watcher));
      if (this.byHash?.size === 0) this.byHash = undefined;
    }
  }

  announce(edit: Edit<K, V>): void {
    for (
      let watcher = this.ofKey(edit.hash, edit.slot);
      watcher !== undefined;
      watcher = watcher.next
    )
      watcher.hear(edit);
    for (let watcher = this.ofAll; watcher !== undefined; watcher = watcher.next)
      watcher.hear(edit);
  }

  announceUndo(edit: Edit<K, V>): void {
    for (const first of [this.ofKey(edit.hash), this.ofAll]) {
      for (let watcher = first; watcher !== undefined; watcher = watcher.next)
        watcher.hearUndo(edit);
    }
  }

  announceFailure(): void {
    const lists = [this.ofAll];
    this.byHash?.scan((_key, _hash, first) => lists.push(first));
    for (const first of lists) {
      for (let watcher = first; watcher !== undefined; watcher = watcher.next)
        watcher.hearFailure();
    }
  }
}
