import type { Stop } from "@tendril/core";
import type { Keying } from "../keys/keying.js";
import { Space } from "../storage/space.js";
import { type Equals, Table } from "../tracking/table.js";
import { Follower } from "./follower.js";
import { RowColumn } from "./row-column.js";
import type { Rule } from "./rule.js";

/** An output that has some of a source's rows, as they are. Fill it with `show`. */
export function someRowsOf<K, V>(source: Table<K, V>, subject: string): Table<K, V> {
  return new Table(subject, source.equals, source as Table<K, unknown>, source.values);
}

/** An output that has a source's keys, with values of its own. Fill it with `write`. */
export function sameKeysAs<K, V, Out>(
  source: Table<K, V>,
  subject: string,
  equals?: Equals<Out>,
): Table<K, Out> {
  return new Table(subject, equals, source as Table<K, unknown>);
}

/** An output that has keys of its own. Fill it with `mirror`. */
export function ownKeys<K, V>(
  subject: string,
  keying?: Keying<K>,
  equals?: Equals<V>,
): Table<K, V> {
  return new Table(subject, equals, new Space<K, V>(keying, subject));
}

/**
 * The base of each kind of view: a {@link Rule}, with the table that it fills and the follower that
 * feeds it. What it writes to its output and its columns is rolled back and renumbered for it.
 */
export abstract class Operator<K, V, Result, OutKey = K, OutValue = V> implements Rule<K, Result> {
  readonly keepsOrder: boolean = true;
  protected readonly follower: Follower<K, V, Result>;

  /** @param derive - The user's code for one row, whose result goes to `put`. */
  constructor(
    protected readonly source: Table<K, V>,
    readonly output: Table<OutKey, OutValue>,
    derive?: (value: V, key: K) => Result,
  ) {
    this.follower = new Follower(source, output as Table<unknown, unknown>, this, derive);
  }

  put?(slot: number, result: Result): void;
  remove?(slot: number, key: K): void;
  touch?(slot: number, hasChanged: boolean): void;
  settle?(): void;

  tables(): Pick<Table<unknown, unknown>, "watchers">[] {
    return [this.output as Table<unknown, unknown>];
  }

  start(stops: Stop[]): void {
    this.follower.start(stops);
  }

  /** A place to remember something of each of the source's rows. */
  protected column<T>(): RowColumn<T> {
    return new RowColumn(this.follower.feed.parts);
  }
}
