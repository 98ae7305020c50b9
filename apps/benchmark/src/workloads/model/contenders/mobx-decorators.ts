import { autorun, configure, observableRef } from "mobx";
import type { ItemData, Library } from "../trials.js";

// A bare write is faster than one in an action.
configure({ enforceActions: "never" });

class Item {
  @observableRef accessor id = 0;
  @observableRef accessor price = 0;
  @observableRef accessor stock = 0;
  @observableRef accessor sold = 0;

  constructor({ id, price, stock, sold }: ItemData) {
    this.id = id;
    this.price = price;
    if (stock !== undefined) this.stock = stock;
    if (sold !== undefined) this.sold = sold;
  }
}

export const library: Library = { Item, watch: autorun };
