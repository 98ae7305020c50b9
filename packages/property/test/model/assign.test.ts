import { signal } from "@tendril/core";
import { assign, field, model, snapshot, ValidationError } from "@tendril/property";
import * as v from "valibot";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { thrownBy } from "#testing/failure";
import { watch } from "../watch.js";
import { Account } from "./account.js";

class Customer extends model({
  name: field({ validate: z.string() }),
  tags: field({ validate: v.array(v.string()) }),
  account: field({ coerce: (data) => new Account(data) }),
}) {}

describe.each([
  ["assign", (data) => assign(new Customer(), data)],
  ["a constructor", (data) => new Customer(data)],
])("%s", (_, write) => {
  it("lists every bad or unknown field by path, in one error", () => {
    const error = thrownBy(() =>
      write({ name: 1, tags: ["a", 2], account: { balance: -1 }, x: 1 }),
    );
    expect(error).toBeInstanceOf(ValidationError);
    expect(error.issues.map(({ path }) => path)).toEqual([
      ["name"],
      ["tags", 1],
      ["account", "balance"],
      ["x"],
    ]);
    expect(error.message).toMatch(
      /^Customer: name: .*; account\.balance: must not be negative; x: is not a field$/,
    );
  });

  it("does not let parsed JSON reach a prototype", () => {
    const json = '{"__proto__":{"admin":1},"constructor":{"prototype":{"admin":1}},"toJSON":1}';
    const { issues } = thrownBy(() => write(JSON.parse(json)));
    expect(issues.map(({ path }) => path)).toEqual([["__proto__"], ["constructor"], ["toJSON"]]);
    expect(new Customer().admin).toBeUndefined();
  });

  it.each([null, 1, "name", [[]], new Map([["name", "A"]])])("refuses %o as data", (data) => {
    expect(() => write(data)).toThrow(TypeError);
    expect(() => write(data)).toThrow("Customer: data must be a plain object");
  });

  it("does not subscribe the writer", () => {
    const account = new Account({ owner: "A" });
    const runs = watch(() => write({ account }));
    account.owner = "B";
    expect(runs).toHaveLength(1);
  });
});

it.each([
  ["coerce", { coerce: (data) => new Account(data) }],
  ["a validator", { validate: (data) => void new Account(data) }],
  [
    "a schema",
    {
      validate: v.pipe(
        v.any(),
        v.transform((data) => new Account(data)),
      ),
    },
  ],
])("continues the path of a nested model that %s made", (_, options) => {
  const Holder = model({ account: field(options) });
  const { issues } = thrownBy(() => new Holder({ account: { balance: -1 } }));
  expect(issues).toEqual([{ message: "must not be negative", path: ["account", "balance"] }]);
});

describe("assign", () => {
  it("writes the given fields and runs effects once", () => {
    const account = new Account({ owner: "A", draft: "kept" });
    const seen = watch(() => `${account.owner} ${account.balance} ${account.draft}`);
    assign(account, { owner: "B", balance: 1 });
    expect(seen).toEqual(["A 0 kept", "B 1 kept"]);
  });

  it("changes nothing and wakes nobody if any field is refused, watched or not", () => {
    const account = new Account({ owner: "A" });
    const seen = watch(() => account.draft);
    expect(() => assign(account, { owner: "B", draft: "x", balance: -1 })).toThrow(ValidationError);
    expect([account.owner, account.draft, seen]).toEqual(["A", "", [""]]);
  });

  it("changes nothing if a rule throws, not even what that rule wrote", () => {
    const calls = signal(0);
    const coerce = (text) => {
      calls.update((count) => count + 1);
      return JSON.parse(text);
    };
    const row = new (model({ a: field({ coerce }), b: field({ coerce }) }))();
    expect(() => assign(row, { a: "1", b: "{" })).toThrow(SyntaxError);
    expect([snapshot(row), calls.get()]).toEqual([{}, 0]);
  });

  it("takes another model as its data, transient fields and defaults included", () => {
    const account = new Account({ owner: "A", balance: 5 });
    assign(account, new Account({ draft: "x" }));
    expect([account.owner, account.balance, account.draft]).toEqual(["A", 0, "x"]);
  });
});
