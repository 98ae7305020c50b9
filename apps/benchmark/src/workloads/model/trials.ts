import type { Trial } from "../../harness/workload.js";

/** What every contender makes observable: two fields that are always given, and two with a default. */
export class Item {
  id: number;
  price: number;
  stock: number;
  sold: number;

  constructor({ id, price, stock = 0, sold = 0 }: ItemData) {
    this.id = id;
    this.price = price;
    this.stock = stock;
    this.sold = sold;
  }
}

export type ItemData = Pick<Item, "id" | "price"> & Partial<Item>;

/** What a contender brings: a class with observable fields, and a way to watch them. */
export interface Library {
  Item: new (data: ItemData) => Item;
  watch(run: () => void): () => void;
}

/** `stock` is given, so that one default is overridden and the other shows. */
export function dataFor(size: number): ItemData[] {
  return Array.from({ length: size }, (_, id) => ({ id, price: id % 97, stock: id % 7 }));
}

export function total({ id, price, stock = 0, sold = 0 }: ItemData): number {
  return id + price + stock + sold;
}

/** Makes instances, which nothing watches. */
export function create({ Item }: Pick<Library, "Item">, size: number): Trial {
  const data = dataFor(size);
  let items: Item[] = [];
  return {
    operations: size,
    prepare() {
      items = [];
    },
    run() {
      items = data.map((row) => new Item(row));
    },
    result: () => items.reduce((sum, item) => sum + total(item), 0),
  };
}

/** Makes instances, watches every field of each, and stops. What was put off at creation is paid here. */
export function createAndWatch({ Item, watch }: Library, size: number): Trial {
  const data = dataFor(size);
  return {
    operations: size,
    run() {
      let seen = 0;
      const stops = data.map((row) => {
        const item = new Item(row);
        return watch(() => {
          seen += total(item);
        });
      });
      for (const stop of stops) stop();
      return seen;
    },
  };
}

/** One effect reads every field of every instance, and is made to run again. */
export function read({ Item, watch }: Library, size: number): Trial {
  const items = dataFor(size).map((row) => new Item(row));
  const trigger = new Item({ id: 0, price: 0 });
  let seen = 0;
  watch(() => {
    seen = trigger.price;
    for (const item of items) seen += total(item);
  });
  return {
    operations: size * 4,
    run() {
      trigger.price++;
      return seen - trigger.price;
    },
  };
}

/** Each instance has an effect on two fields, one with a default. Each of them is written. */
export function write({ Item, watch }: Library, size: number): Trial {
  const items = dataFor(size).map((row) => new Item(row));
  let seen = 0;
  for (const item of items) {
    watch(() => {
      seen += item.price - item.stock;
    });
  }
  return {
    operations: size * 2,
    run() {
      seen = 0;
      for (const item of items) {
        item.price++;
        item.stock++;
      }
      return seen;
    },
  };
}
