import type { Stop } from "@tendril/core";
import { ListenerList } from "./listener-list.js";
import type { Terms } from "./options.js";

/**
 * The prototype of a table. It has nothing to inherit, so "__proto__" and "constructor" are keys like
 * any other. V8 would make a table with no prototype at all a hash table from the start.
 */
const NOTHING: object = /* @__PURE__ */ Object.create(null);

type Table = Record<PropertyKey, ListenerList | undefined>;

/**
 * An emitter's lists: one for each name that has listeners. They are kept as properties, which
 * engines cache at each place that looks them up. A large `Map` also slows down when one key is
 * deleted and added again and again.
 */
export class NamedLists {
  private readonly byName: Table = Object.create(NOTHING);
  /** Apart, because the properties 1 and "1" are one and the same. */
  private readonly byNumber: Table = Object.create(NOTHING);

  /** The list to emit to. The other methods look up for themselves, and leave its cache alone. */
  get(name: PropertyKey): ListenerList | undefined {
    return this.tableFor(name)[name];
  }

  add(name: PropertyKey, terms: Terms): Stop {
    const table = this.tableFor(name);
    const list = table[name] ?? new ListenerList(() => delete table[name]);
    const stop = list.add(terms);
    if (list.size > 0) table[name] = list;
    return stop;
  }

  remove(name: PropertyKey, listener: unknown): void {
    this.tableFor(name)[name]?.remove(listener);
  }

  count(name: PropertyKey): number {
    return this.tableFor(name)[name]?.size ?? 0;
  }

  names(): PropertyKey[] {
    return [...Reflect.ownKeys(this.byName), ...Object.keys(this.byNumber).map(Number)];
  }

  all(): ListenerList[] {
    return [this.byName, this.byNumber].flatMap((table) =>
      Reflect.ownKeys(table).map((key) => table[key] as ListenerList),
    );
  }

  private tableFor(name: PropertyKey): Table {
    return typeof name === "number" ? this.byNumber : this.byName;
  }
}
