import { isTemporal, onUndo } from "@tendril/core/internal";
import { normalize } from "../keys/hash.js";
import { Dictionary } from "../storage/dictionary.js";
import type { Table } from "../tracking/table.js";
import { warnOnce } from "./warning.js";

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
  readonly byKey: Dictionary<K, B>;
  readonly #touched: B[] = [];

  constructor(
    { keying, subject }: Pick<Table<K, unknown>, "keying" | "subject">,
    private readonly create: (key: K, hash: number) => B,
  ) {
    this.byKey = new Dictionary(keying, subject);
  }

  /** Finds or makes a key's bucket, and touches it. The user's strategy may throw. */
  open(key: K, hash: number = this.byKey.hash(key)): B {
    const { byKey } = this;
    const slot = byKey.find(key, hash);
    const bucket = slot < 0 ? this.#add(normalize(key), hash) : byKey.values.get(slot);
    this.touch(bucket);
    return bucket;
  }

  touch(bucket: B): void {
    if (bucket.isTouched) return;
    bucket.isTouched = true;
    this.#touched.push(bucket);
  }

  /** Whether a bucket is still in use. One that was made in a failed transaction is not. */
  holds(bucket: B): boolean {
    return this.byKey.get(bucket.key, bucket.hash) === bucket;
  }

  close(bucket: B): void {
    this.#file(bucket, undefined);
  }

  /** Hands each touched bucket to the view, in the order in which they were first touched. */
  publishTo(view: { publish(bucket: B): void }): void {
    const touched = this.#touched;
    // Popping keeps the array's room for the next refresh, where setting its length would not.
    if (touched.length > 1) touched.reverse();
    for (let bucket = touched.pop(); bucket !== undefined; bucket = touched.pop()) {
      bucket.isTouched = false;
      view.publish(bucket);
    }
  }

  #add(key: K, hash: number): B {
    const { keying, subject } = this.byKey;
    if (!keying && (Array.isArray(key) || key instanceof Date || isTemporal(key))) {
      warnOnce(
        this,
        `${subject}: equal dates and arrays are different keys. Pass keys: byValue, or keys: byIdentity`,
      );
    }
    const bucket = this.create(key, hash);
    this.#file(bucket, bucket);
    return bucket;
  }

  #file({ key, hash }: B, bucket: B | undefined): void {
    const previous = this.byKey.swap(key, bucket, hash);
    onUndo(() => this.byKey.swap(key, previous, hash));
  }
}
