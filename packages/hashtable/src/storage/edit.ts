/** Stands for "no entry", since `undefined` is a value like any other. */
export const ABSENT: unique symbol = /* @__PURE__ */ Symbol("absent");

export type Maybe<V> = V | typeof ABSENT;

/**
 * A write to one key. It carries the key as the store spells it, with its hash, so whoever hears of
 * it can find the key by identity, and never calls the user's strategy again.
 */
export class Edit<K, V> {
  constructor(
    readonly key: K,
    readonly hash: number,
    readonly previous: Maybe<V>,
    readonly value: Maybe<V>,
    /** Where the entry is, in the store that planned it. To other stores it is a guess. */
    public slot: number,
    /** Whether the key is there before and after, but in another place. */
    readonly moves: boolean,
  ) {}

  /** Whether it changes which keys there are, or their order. */
  get altersKeys(): boolean {
    return this.previous === ABSENT || this.value === ABSENT || this.moves;
  }

  reversed(): Edit<K, V> {
    return new Edit(this.key, this.hash, this.value, this.previous, this.slot, this.moves);
  }
}
