import { autorun, configure, makeObservable, observableRef } from "mobx";
import type { ItemData, Library } from "../trials.js";

// A bare write is faster than one in an action.
configure({ enforceActions: "never" });

const annotations = {
  id: observableRef,
  price: observableRef,
  stock: observableRef,
  sold: observableRef,
};

class Item {
  id: number;
  price: number;
  stock: number;
  sold: number;

  constructor({ id, price, stock = 0, sold = 0 }: ItemData) {
    this.id = id;
    this.price = price;
    this.stock = stock;
    this.sold = sold;
    makeObservable(this, annotations);
  }
}

export const library: Library = { Item, watch: autorun };
