import { inTransaction, onUndo } from "@tendril/core/internal";
import { ABSENT } from "../storage/edit.js";
import { SlotStore } from "../storage/slot-store.js";
import type { Table, Traits } from "../tracking/table.js";
import { Bucket, Buckets } from "./buckets.js";
import { Operator } from "./operator.js";
import { swapRecorded } from "./swap-recorded.js";

/** One row's claim to a key, in a list of that key's claims from oldest to newest. */
interface Claim<K, V> {
  readonly rivals: Rivals<K, V>;
  value: V;
  older: Claim<K, V> | undefined;
  newer: Claim<K, V> | undefined;
}

class Rivals<K, V> extends Bucket<K> {
  newest: Claim<K, V> | undefined = undefined;
  /** While one row is being filed: its claim here, and whether it has made that claim again. */
  own: Claim<K, V> | undefined = undefined;
  isRenewed = false;
}

/** Puts a claim between the neighbours that it names. */
function link<K, V>(claim: Claim<K, V>): void {
  if (claim.older !== undefined) claim.older.newer = claim;
  if (claim.newer === undefined) claim.rivals.newest = claim;
  else claim.newer.older = claim;
}

/** Takes a claim out. It still names its neighbours, so an undo can link it again. */
function unlink<K, V>({ older, newer, rivals }: Claim<K, V>): void {
  if (older !== undefined) older.newer = newer;
  if (newer === undefined) rivals.newest = older;
  else newer.older = older;
}

type Entries<K, V> = readonly (readonly [K, V])[];

/** A view in which rows claim keys. Of several claims to one key, the newest shows. */
export class Claims<K, V, OutKey, OutValue> extends Operator<
  K,
  V,
  Entries<OutKey, OutValue>,
  OutKey,
  OutValue
> {
  private readonly claimsOfRow: SlotStore<K, Claim<OutKey, OutValue>[]> = new SlotStore();
  private readonly keys: Buckets<OutKey, Rivals<OutKey, OutValue>>;

  constructor(
    source: Table<K, V>,
    traits: Traits<OutKey, OutValue>,
    entriesOf: (value: V, key: K) => Entries<OutKey, OutValue>,
  ) {
    super(source, traits, entriesOf);
    this.keys = new Buckets(traits, (key, hash) => new Rivals(key, hash));
  }

  publish(rivals: Rivals<OutKey, OutValue>): void {
    const { key, hash, newest } = rivals;
    this.output.mirror(key, hash, newest === undefined ? ABSENT : newest.value);
    if (newest === undefined) this.keys.close(rivals);
  }

  put(key: K, hash: number, entries: Entries<OutKey, OutValue>): void {
    // All the keys first, since the strategy may throw.
    const wanted = entries.map((entry) => this.keys.open(entry[0]));
    const before = this.claimsOfRow.getExact(key, hash) ?? [];
    for (const claim of before) claim.rivals.own = claim;
    const after: Claim<OutKey, OutValue>[] = [];
    wanted.forEach((rivals, index) => {
      // A claim that the row made before keeps its place among its rivals.
      const claim = rivals.own ?? this.#stake(rivals);
      this.#revalue(claim, entries[index][1]);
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
    swapRecorded(this.claimsOfRow, key, hash, after.length > 0 ? after.slice() : undefined);
  }

  remove(key: K, hash: number): void {
    this.put(key, hash, []);
  }

  override settle(): void {
    this.keys.publishTo(this);
  }

  #stake(rivals: Rivals<OutKey, OutValue>): Claim<OutKey, OutValue> {
    const claim = { rivals, value: undefined as OutValue, older: rivals.newest, newer: undefined };
    link(claim);
    if (inTransaction()) onUndo(() => unlink(claim));
    return claim;
  }

  #revalue(claim: Claim<OutKey, OutValue>, value: OutValue): void {
    const previous = claim.value;
    claim.value = value;
    if (inTransaction()) {
      onUndo(() => {
        claim.value = previous;
      });
    }
  }

  #withdraw(claim: Claim<OutKey, OutValue>): void {
    unlink(claim);
    claim.rivals.own = undefined;
    this.keys.touch(claim.rivals);
    if (inTransaction()) onUndo(() => link(claim));
  }
}
