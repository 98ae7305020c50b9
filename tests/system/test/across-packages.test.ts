import { effect, transaction } from "@tendril/core";
import { filter, HashTable, mapValues, sortBy } from "@tendril/hashtable";
import { field, model, snapshot, ValidationError } from "@tendril/property";
import { Queue, QueueFullError } from "@tendril/queue";
import { describe, expect, it, vi } from "vitest";

class Product extends model({ name: field(), price: field({ default: () => 1 }) }) {}

class Account extends model({ balance: field({ validate: (amount) => amount >= 0 }) }) {}

describe("a transaction across a table, a model, a view and a queue", () => {
  function shop() {
    const products = new HashTable(
      ["tea", "jam", "oil"].map((name) => [name, new Product({ name })]),
    );
    const cheap = filter(products, (product) => product.price < 10);
    const account = new Account({ balance: 20 });
    const orders = new Queue(["old"], { capacity: 2 });
    const readers = {
      products: () => [...products].map(([key, product]) => [key, snapshot(product)]),
      cheap: () => [...cheap.keys()].sort(),
      balance: () => account.balance,
      orders: () => orders.toArray(),
    };
    const ran = [];
    for (const [name, read] of Object.entries(readers)) {
      effect(() => {
        read();
        ran.push(name);
      });
    }
    cheap.onChange(() => ran.push("onChange"));
    ran.length = 0;

    function trade() {
      products.delete("tea");
      products.set("rye", new Product({ name: "rye" }));
      products.get("jam").price = 50;
      account.balance -= 5;
      orders.push("tea");
    }
    const state = () =>
      Object.fromEntries(Object.entries(readers).map(([name, read]) => [name, read()]));
    return { account, orders, products, ran, trade, state };
  }

  it.each([
    ["a full queue", QueueFullError, ({ orders }) => orders.push("jam")],
    ["a refused field", ValidationError, ({ account }) => Object.assign(account, { balance: -1 })],
  ])("is undone by %s, with no effect run", (_, kind, fail) => {
    const made = shop();
    const before = made.state();
    const attempt = () => {
      made.trade();
      fail(made);
    };
    expect(() => transaction(attempt)).toThrow(kind);
    expect(made.state()).toEqual(before);
    expect(made.ran).toEqual([]);
  });

  it("is undone after its changes were read, and the view goes on following the models", () => {
    const { orders, products, trade, state } = shop();
    const before = state();
    const attempt = () => {
      trade();
      expect(state()).toMatchObject({ cheap: ["oil", "rye"], balance: 15, orders: ["old", "tea"] });
      orders.push("jam");
    };
    expect(() => transaction(attempt)).toThrow(QueueFullError);
    expect(state()).toEqual(before);
    products.get("tea").price = 50;
    expect(state().cheap).toEqual(["jam", "oil"]);
  });

  it("runs each effect once when it commits", () => {
    const { ran, trade } = shop();
    transaction(trade);
    expect(ran.sort()).toEqual(["balance", "cheap", "onChange", "orders", "products"]);
  });
});

it("redoes one row among 10,000 models, in each view that read the changed field", () => {
  const products = new HashTable(
    Array.from({ length: 10_000 }, (_, id) => [id, new Product({ name: `p${id}`, price: id })]),
  );
  const priceOf = vi.fn((product) => product.price);
  const nameOf = vi.fn((product) => product.name);
  const dearest = sortBy(products, priceOf, { descending: true, limit: 1 });
  const names = mapValues(products, nameOf);
  const seen = [];
  effect(() => seen.push([...dearest.keys()].map((id) => names.get(id))));
  expect([priceOf.mock.calls.length, nameOf.mock.calls.length]).toEqual([10_000, 10_000]);
  priceOf.mockClear();
  nameOf.mockClear();

  products.get(1234).price = 99_999;
  expect(seen).toEqual([["p9999"], ["p1234"]]);
  expect(priceOf).toHaveBeenCalledOnce();
  expect(nameOf).not.toHaveBeenCalled();
});
