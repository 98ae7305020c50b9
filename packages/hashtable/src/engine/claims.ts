import { inTransaction, onUndo } from "@tendril/core/internal";
import { ABSENT } from "../storage/absent.js";
import type { Table } from "../tracking/table.js";
import { assign } from "../tracking/undo.js";
import { Bucket, Buckets } from "./buckets.js";
import { Operator } from "./operator.js";
import type { RowColumn } from "./row-column.js";

/** One row's claim to a key, in a list of that key's claims from weakest to strongest. */
export interface Claim<K, V> {
  readonly rivals: Rivals<K, V>;
  readonly rank: number;
  value: V;
  weaker: Claim<K, V> | undefined;
  stronger: Claim<K, V> | undefined;
}

class Rivals<K, V> extends Bucket<K> {
  strongest: Claim<K, V> | undefined = undefined;
  /** While one row is being filed: its claim here, and whether it has made that claim again. */
  own: Claim<K, V> | undefined = undefined;
  isRenewed = false;
}

/** Puts a claim between the neighbours that it names. */
function link<K, V>(claim: Claim<K, V>): void {
  if (claim.weaker !== undefined) claim.weaker.stronger = claim;
  if (claim.stronger === undefined) claim.rivals.strongest = claim;
  else claim.stronger.weaker = claim;
}

/** Takes a claim out. It still names its neighbours, so an undo can link it again. */
function unlink<K, V>({ weaker, stronger, rivals }: Claim<K, V>): void {
  if (weaker !== undefined) weaker.stronger = stronger;
  if (stronger === undefined) rivals.strongest = weaker;
  else stronger.weaker = weaker;
}

export type Entries<K, V> = readonly (readonly [K, V])[];

/** Fills a table whose keys rows claim. The claim of the lowest rank shows, and of those the newest. */
export class Claims<K, V> {
  readonly #keys: Buckets<K, Rivals<K, V>>;

  constructor(private readonly output: Table<K, V>) {
    this.#keys = new Buckets(output, (key, hash) => new Rivals(key, hash));
  }

  /**
   * Replaces the claims of the row in `slot`, which are kept in `rows`. The user's strategy may throw.
   *
   * @param hash - That of its only key, if it is known.
   */
  file(
    rows: RowColumn<Claim<K, V>[]>,
    slot: number,
    entries: Entries<K, V>,
    rank = 0,
    hash?: number,
  ): void {
    // All the keys first, so that nothing has changed if the strategy throws.
    const wanted = entries.map((entry) => this.#keys.open(entry[0], hash));
    const before = rows.get(slot) ?? [];
    for (const claim of before) claim.rivals.own = claim;
    const after: Claim<K, V>[] = [];
    wanted.forEach((rivals, index) => {
      // A claim that the row made before keeps its place among its rivals.
      const claim = rivals.own ?? this.#stake(rivals, rank);
      assign(claim, { value: entries[index][1] });
      if (!rivals.isRenewed) after.push(claim);
      rivals.own = claim;
      rivals.isRenewed = true;
    });
    for (const claim of before) if (!claim.rivals.isRenewed) this.#withdraw(claim);
    for (const rivals of wanted) {
      rivals.own = undefined;
      rivals.isRenewed = false;
    }
    // A copy has no spare room, which matters when there is one for each row.
    rows.swap(slot, after.length > 0 ? after.slice() : undefined);
  }

  /** Writes the keys whose claims have changed to the output. */
  settle(): void {
    this.#keys.publishTo(this);
  }

  publish(rivals: Rivals<K, V>): void {
    const { key, hash, strongest } = rivals;
    this.output.mirror(key, hash, strongest === undefined ? ABSENT : strongest.value);
    if (strongest === undefined) this.#keys.close(rivals);
  }

  #stake(rivals: Rivals<K, V>, rank: number): Claim<K, V> {
    let weaker = rivals.strongest;
    let stronger: Claim<K, V> | undefined;
    for (; weaker !== undefined && weaker.rank < rank; weaker = weaker.weaker) stronger = weaker;
    const claim = { rivals, rank, value: undefined as V, weaker, stronger };
    link(claim);
    if (inTransaction()) onUndo(() => unlink(claim));
    return claim;
  }

  #withdraw(claim: Claim<K, V>): void {
    unlink(claim);
    claim.rivals.own = undefined;
    this.#keys.touch(claim.rivals);
    if (inTransaction()) onUndo(() => link(claim));
  }
}

/** A view in which each row claims the entries that its callback gives. */
export class Claiming<K, V, OutKey, OutValue> extends Operator<
  K,
  V,
  Entries<OutKey, OutValue>,
  OutKey,
  OutValue
> {
  readonly #claims = new Claims(this.output);
  readonly #rows = this.column<Claim<OutKey, OutValue>[]>();

  override put(slot: number, entries: Entries<OutKey, OutValue>): void {
    this.#claims.file(this.#rows, slot, entries);
  }

  override remove(slot: number): void {
    this.put(slot, []);
  }

  override settle(): void {
    this.#claims.settle();
  }
}
