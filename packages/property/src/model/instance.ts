import { untracked } from "@tendril/core";
import { compareBy, Inspectable, isTracking, mustBe } from "@tendril/core/internal";
import { requireRecord } from "../arguments.js";
import { layoutOf } from "./layout.js";
import { toPlainData } from "./plain-data.js";
import { Store } from "./store.js";

/** The root of every model class. */
export class Instance extends Inspectable {
  readonly #store: Store;

  static storeIn(instance: Instance): Store {
    return instance.#store;
  }

  constructor(data?: unknown) {
    super();
    compareBy(this, everyField);
    this.#store = new Store(layoutOf(new.target));
    if (data !== undefined) writeData(this.#store, data, true);
  }

  get [Symbol.toStringTag](): string {
    return #store in this ? this.#store.layout.className : "Model";
  }

  toJSON(): unknown {
    return snapshotOf(this);
  }
}

/** The value or default of each field that has one, transient fields too. */
function everyField(this: Instance): Record<string, unknown> {
  return Instance.storeIn(this).toRecord(() => true);
}

/** The getter and setter of the field at `index`, for a prototype. */
export function fieldAccessors(index: number): PropertyDescriptor {
  return {
    configurable: true,
    get(this: Instance): unknown {
      return Instance.storeIn(this).get(index);
    },
    set(this: Instance, value: unknown): void {
      Instance.storeIn(this).set(index, value);
    },
  };
}

/** The store of the model that was given to the function `subject`. */
export function storeOf(subject: string, model: unknown): Store {
  if (model instanceof Instance) return Instance.storeIn(model);
  throw new TypeError(mustBe(subject, "the first argument", "an instance of a model", model));
}

/** {@link Store.write}, untracked, for data that comes from a user: a record or another model. */
export function writeData(store: Store, data: unknown, isNew: boolean): void {
  if (isTracking()) {
    writeUntracked(store, data, isNew);
  } else if (data instanceof Instance) {
    store.write(everyField.call(data), isNew);
  } else {
    requireRecord(store.layout.className, "data", data);
    store.write(data as Record<string, unknown>, isNew);
  }
}

function writeUntracked(store: Store, data: unknown, isNew: boolean): void {
  untracked(() => writeData(store, data, isNew));
}

export function snapshotOf(model: object): unknown {
  return toPlainData(storeOf("snapshot", model).layout.className, model, (value) =>
    value instanceof Instance
      ? Instance.storeIn(value).toRecord((field) => !field.isTransient)
      : undefined,
  );
}
