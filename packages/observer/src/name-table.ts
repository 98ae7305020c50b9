/**
 * An object that inherits nothing, so that "__proto__" and "constructor" are keys like any other.
 * Engines start `Object.create(null)` as a hash table, but give this one the layout of an instance.
 */
const NOTHING: object = /* @__PURE__ */ Object.create(null);

type Slots<V> = Record<PropertyKey, V | undefined>;

/**
 * A map from event names. Looking up a property is several times as fast as `Map.get`, and unlike a
 * `Map` it stays fast when one key among many comes and goes.
 */
export class NameTable<V> {
  private readonly byName: Slots<V> = Object.create(NOTHING);
  /** Apart, because the properties 1 and "1" are one and the same. */
  private readonly byNumber: Slots<V> = Object.create(NOTHING);

  get(name: PropertyKey): V | undefined {
    return typeof name === "number" ? this.byNumber[name] : this.byName[name];
  }

  set(name: PropertyKey, value: V): void {
    this.slotsFor(name)[name] = value;
  }

  delete(name: PropertyKey): void {
    delete this.slotsFor(name)[name];
  }

  values(): V[] {
    return [this.byName, this.byNumber].flatMap((slots) =>
      Reflect.ownKeys(slots).map((key) => slots[key] as V),
    );
  }

  private slotsFor(name: PropertyKey): Slots<V> {
    return typeof name === "number" ? this.byNumber : this.byName;
  }
}
