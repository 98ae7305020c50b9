import { autorun, configure, makeObservable, observableRef } from "mobx";
import { Item, type ItemData, type Library } from "../trials.js";

// A bare write is faster than one in an action.
configure({ enforceActions: "never" });

const annotations = {
  id: observableRef,
  price: observableRef,
  stock: observableRef,
  sold: observableRef,
};

class ObservableItem extends Item {
  constructor(data: ItemData) {
    super(data);
    makeObservable(this, annotations);
  }
}

export const library: Library = { Item: ObservableItem, watch: autorun };
