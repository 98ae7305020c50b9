import { Space } from "./space.js";

/** A space whose slots nobody else holds, used as a map. `undefined` is not one of its values. */
export class Dictionary<K, V> extends Space<K, V> {
  /** The value of this very key. */
  get(key: K, hash = 0): V | undefined {
    const slot = this.find(key, hash, true);
    return slot < 0 ? undefined : this.values.get(slot);
  }

  /** Sets this very key, or deletes it if there is no value. Returns the value that it had. */
  swap(key: K, value: V | undefined, hash = 0): V | undefined {
    const slot = this.find(key, hash, true);
    const previous = slot < 0 ? undefined : this.values.get(slot);
    if (slot < 0) {
      if (value === undefined) return value;
      if (this.isCrowded) this.compact();
      this.append(key, hash, value);
    } else if (value !== undefined) {
      this.values.set(slot, value);
    } else {
      this.remove(slot);
      if (this.isWasteful) this.compact();
    }
    return previous;
  }

  allValues(): V[] {
    return this.values.gather(this.live.toArray());
  }
}
