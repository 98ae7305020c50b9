import { effect } from "@tendril/core";
import { field, model } from "@tendril/property";
import type { Library } from "../trials.js";

class Item extends model({
  id: field<number>(),
  price: field<number>(),
  stock: field({ default: () => 0 }),
  sold: field({ default: () => 0 }),
}) {}

export const library: Library = { Item, watch: effect };
