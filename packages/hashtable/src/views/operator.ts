import type { Stop } from "@tendril/core";
import { SlotStore } from "../storage/slot-store.js";
import { Table, type Traits } from "../tracking/table.js";
import { Follower, type Rule } from "./follower.js";

/** The base of each kind of view: a rule, with the follower that feeds it and the table that it fills. */
export abstract class Operator<K, V, Derived, OutKey, OutValue> implements Rule<K, V, Derived> {
  readonly output: Table<OutKey, OutValue>;
  protected readonly follower: Follower<K, V, Derived>;

  constructor(
    source: Table<K, V>,
    traits: Traits<OutKey, OutValue>,
    derive: (value: V, key: K) => Derived,
  ) {
    this.follower = new Follower(traits.subject, source, derive, this);
    this.output = this.createTable(traits);
  }

  abstract put(key: K, hash: number, derived: Derived, value: V, slot: number): void;

  abstract remove(key: K, hash: number): void;

  settle(): void {}

  tables(): Table<unknown, unknown>[] {
    return [this.output as Table<unknown, unknown>];
  }

  start(): Stop {
    return this.follower.start();
  }

  protected createTable<A, B>(traits: Traits<A, B>): Table<A, B> {
    // Never the engine's Map: it slows down when one key is deleted and added again and again.
    const table = new Table(new SlotStore<A, B>(traits.keying, traits.subject), traits);
    table.supply = this.follower.supply;
    return table;
  }
}
