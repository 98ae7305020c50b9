import { normalize } from "../keys/hash.js";
import { SlotStore } from "../storage/slot-store.js";
import type { Traits } from "../tracking/table.js";
import { swapRecorded } from "./swap-recorded.js";

/** What a view keeps under one of the keys that it makes: a group, or the claims to that key. */
export class Bucket<K> {
  isTouched = false;

  constructor(
    readonly key: K,
    readonly hash: number,
  ) {}
}

/**
 * A view's buckets, and which of them a refresh has touched. Those are published together at its
 * end, so a bucket that is emptied and filled again in one batch lives on.
 */
export class Buckets<K, B extends Bucket<K>> {
  readonly store: SlotStore<K, B>;
  private readonly touched: B[] = [];

  constructor(
    { keying, subject }: Pick<Traits<K, unknown>, "keying" | "subject">,
    private readonly create: (key: K, hash: number) => B,
  ) {
    this.store = new SlotStore(keying, subject);
  }

  /** Finds or makes a key's bucket, and touches it. The user's strategy may throw. */
  open(given: K): B {
    const key = normalize(given);
    const hash = this.store.hash(key);
    const slot = this.store.find(key, hash);
    const bucket = slot < 0 ? this.create(key, hash) : this.store.valueAt(slot);
    if (slot < 0) swapRecorded(this.store, key, hash, bucket);
    this.touch(bucket);
    return bucket;
  }

  touch(bucket: B): void {
    if (bucket.isTouched) return;
    bucket.isTouched = true;
    this.touched.push(bucket);
  }

  /** Whether a bucket is still in use. One that was made in a failed transaction is not. */
  holds(bucket: B): boolean {
    return this.store.getExact(bucket.key, bucket.hash) === bucket;
  }

  close(bucket: B): void {
    swapRecorded(this.store, bucket.key, bucket.hash, undefined);
  }

  /** Hands each touched bucket to the view, in the order in which they were first touched. */
  publishTo(view: { publish(bucket: B): void }): void {
    const touched = this.touched;
    // Popping keeps the array's room for the next refresh, where setting its length would not.
    if (touched.length > 1) touched.reverse();
    for (let bucket = touched.pop(); bucket !== undefined; bucket = touched.pop()) {
      bucket.isTouched = false;
      view.publish(bucket);
    }
  }
}
