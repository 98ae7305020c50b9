import { inspect } from "node:util";
import { batch, computed, effect, signal } from "@tendril/core";
import {
  assign,
  bind,
  field,
  missing,
  model,
  property,
  propertyOf,
  snapshot,
  UnsetError,
  ValidationError,
} from "@tendril/property";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { reactive } from "vue";
import { abandon, thrownBy } from "#testing/failure";
import { retainedBytes, survivors } from "#testing/memory";
import { watch } from "../watch.js";
import { Account } from "./account.js";

describe("a model", () => {
  it("has fields that are read and written with plain syntax, each with its own readers", () => {
    const account = new Account({ owner: "A" });
    const owners = watch(() => account.owner);
    const balances = watch(() => account.balance);
    account.deposit(5);
    expect([owners, balances]).toEqual([["A"], [0, 5]]);
  });

  it("names the class and the field in its errors", () => {
    const account = new Account();
    expect(() => account.owner).toThrow(
      new UnsetError("Account: owner: is not set, and has no default"),
    );
    const error = thrownBy(() => account.deposit(-1));
    expect(error.message).toBe("Account: balance: must not be negative");
    expect(error.issues).toEqual([{ message: "must not be negative", path: ["balance"] }]);
    expect(account.balance).toBe(0);
    expect(() => new (model({ x: field({ name: "Width" }) }))().x).toThrow('Model "Width": x: ');
  });

  it("gives each instance its own values and defaults, made when first read", () => {
    const make = vi.fn(() => []);
    class Cart extends model({ items: field({ default: make }) }) {}
    const [first, second] = [new Cart(), new Cart()];
    expect(make).not.toHaveBeenCalled();
    first.items.push(1);
    expect([first.items, second.items]).toEqual([[1], []]);
  });

  it("applies once, equals and clock to fields that nobody watches", () => {
    let now = 0;
    class Row extends model({
      id: field({ once: true }),
      point: field({ equals: (a, b) => a[0] === b[0] }),
      level: field({ clock: () => now }),
    }) {}
    const point = [1];
    const row = new Row({ id: 1, point, level: 1 });
    now = 5;
    row.point = [1];
    expect(() => assign(row, { id: 2 })).toThrow("Row: id: can be set only once");
    expect(() => Object.assign(row, { id: 2 })).toThrow(ValidationError);
    expect(row.point).toBe(point);
    expect(propertyOf(row, "level").updatedAt).toBe(0);
    row.level = 2;
    expect(propertyOf(row, "level").updatedAt).toBe(5);
  });

  it("can hold a property as a value", () => {
    const inner = property({ initial: 1 });
    expect(new Account({ owner: inner }).owner).toBe(inner);
  });

  it("tells a reader that a validator started about the write", () => {
    let seen;
    const validate = () => {
      seen ??= watch(() => row.x);
    };
    const row = new (model({ x: field({ validate }) }))();
    row.x = 1;
    expect(seen).toEqual(["unset", 1]);
  });

  it("keeps the values that it was made with in a failed transaction", () => {
    let account;
    abandon(() => {
      account = new Account({ owner: "A" });
      account.owner = "B";
    });
    expect(account.owner).toBe("A");
  });

  it("agrees with a plain object, whenever its fields come to be watched", () => {
    class Row extends model({
      a: field({ validate: (value) => value >= 0 }),
      b: field({ validate: (value) => value >= 0, default: () => 0 }),
    }) {}
    const kind = fc.constantFrom("set", "assign", "reset", "compute");
    const name = fc.constantFrom("a", "b");
    const action = fc.tuple(kind, name, fc.integer({ min: -1, max: 2 }));
    const step = fc.tuple(
      fc.boolean(),
      fc.array(action, { maxLength: 3 }),
      fc.option(name, { freq: 2 }),
    );
    fc.assert(
      fc.property(fc.array(step), (steps) => {
        const row = new Row();
        const copy = computed(() => snapshot(row));
        const readers = [];
        let plain = { b: 0 };
        const write = (patch, run) => {
          if (Object.values(patch).includes(-1)) return expect(run).toThrow(ValidationError);
          run();
          plain = { ...plain, ...patch };
        };
        const actions = {
          set: (key, value) => write({ [key]: value }, () => Object.assign(row, { [key]: value })),
          assign(key, value) {
            const patch = { a: 1, b: 1, [key]: value };
            write(patch, () => assign(row, patch));
          },
          reset(key) {
            propertyOf(row, key).reset();
            plain = { ...plain, [key]: key === "b" ? 0 : undefined };
          },
          compute: () => expect(copy.get()).toEqual(plain),
        };
        for (const [fails, list, watched] of steps) {
          const before = plain;
          (fails ? abandon : batch)(() => {
            for (const [what, key, value] of list) actions[what](key, value);
          });
          if (fails) plain = before;
          if (watched)
            readers.push({ key: watched, seen: watch(() => row[watched]), expected: [] });
          for (const { key, seen, expected } of readers) {
            if (expected.at(-1) !== (plain[key] ?? "unset")) expected.push(plain[key] ?? "unset");
            expect(seen).toEqual(expected);
          }
          expect(snapshot(row)).toEqual(plain);
        }
      }),
      { numRuns: 300 },
    );
  });

  it("shows its fields in the console, and works inside Vue's reactive()", () => {
    const { account } = reactive({ account: new Account({ owner: "A" }) });
    account.deposit(1);
    expect(inspect(account)).toBe("Account { owner: 'A', balance: 1 }");
    expect(String(Account.prototype)).toBe("[object Model]");
  });

  it.each([
    [() => model(null), "model: fields must be a plain object, got null"],
    [() => model({ x: 1 }), "model: x must be made by field(), got 1"],
    [() => model({}, Map), "model: base must be a model class, got a function"],
    [() => model({ toJSON: field() }), 'a field cannot be named "toJSON"'],
    [() => model({ ["__proto__"]: field() }), 'a field cannot be named "__proto__"'],
    [() => model({ deposit: field() }, Account), 'a field cannot be named "deposit"'],
    [() => field({ initial: [] }), "field: instances would share an initial value. Use default"],
    [() => field({ transient: 1 }), "field: transient must be a boolean, got 1"],
    [() => missing({}), "missing: the first argument must be an instance of a model"],
    [() => propertyOf(new Account(), "x"), 'propertyOf: Account has no field "x"'],
  ])("refuses a bad argument: %$", (call, message) => {
    expect(call).toThrow(TypeError);
    expect(call).toThrow(message);
  });
});

describe("a subclass", () => {
  class Savings extends model({ balance: field({ default: () => 100 }), rate: field() }, Account) {}

  it("inherits fields and methods, and keeps the options that it leaves out", () => {
    const savings = new Savings({ owner: "A", rate: 2 });
    savings.deposit(1);
    expect(savings).toBeInstanceOf(Account);
    expect(snapshot(savings)).toEqual({ owner: "A", balance: 101, rate: 2 });
    expect(() => savings.deposit(-200)).toThrow("Savings: balance: must not be negative");
  });

  it("leaves its base as it was", () => {
    expect([new Savings().balance, new Account().balance]).toEqual([100, 0]);
    expect(() => new Account({ rate: 1 })).toThrow("Account: rate: is not a field");
  });

  it("drops an option that it gives as undefined", () => {
    class Credit extends model({ balance: field({ validate: undefined }) }, Account) {}
    expect(new Credit({ balance: -1 }).balance).toBe(-1);
  });

  it("runs the constructor of its base, with its own rules", () => {
    class Gift extends Account {
      constructor(owner) {
        super({ owner });
        this.deposit(10);
      }
    }
    class LargeGift extends model({ balance: field({ default: () => 90 }) }, Gift) {}
    expect(snapshot(new LargeGift("A"))).toEqual({ owner: "A", balance: 100 });
  });
});

describe("propertyOf", () => {
  it("gives the field's one Property, which composes like any other", () => {
    const account = new Account({ balance: 5 });
    const balance = propertyOf(account, "balance");
    const text = signal("");
    bind(balance, text, { to: String, from: Number });
    text.set("7");
    expect([account.balance, balance.trySet(-1).ok]).toEqual([7, false]);
    balance.reset();
    expect([account.balance, text.get()]).toEqual([0, "0"]);
    expect(propertyOf(account, "balance")).toBe(balance);
  });
});

describe("missing", () => {
  it("lists the fields with neither a value nor a default, and wakes only if that changes", () => {
    const account = new Account();
    expect([missing(account), missing(new Account({ owner: null }))]).toEqual([["owner"], []]);
    const seen = watch(() => missing(account));
    account.owner = undefined;
    account.owner = "A";
    account.deposit(1);
    propertyOf(account, "owner").reset();
    expect(seen).toEqual([["owner"], [], ["owner"]]);
  });
});

describe("the memory of a model", () => {
  it("is a word for each field, whatever its rules, until something watches it", async () => {
    const rules = { default: () => 0, coerce: Math.round, validate: () => true, once: true };
    const names = Array.from({ length: 20 }, (_, index) => `field${index}`);
    const Wide = model(Object.fromEntries(names.map((name) => [name, field(rules)])));
    const data = Object.fromEntries(names.map((name) => [name, 1]));
    const rows = [];
    const bytes = await retainedBytes(() => {
      while (rows.length < 10_000) rows.push(new Wide(data));
    });
    expect(bytes / rows.length).toBeLessThan(names.length * 8 + 200);
  });

  it("is released with the instance, and so is a value that was replaced", async () => {
    const rate = signal(1);
    class Loan extends model({ rate: field({ default: () => rate.get() }), terms: field() }) {}
    const [dropped, kept] = [new WeakRef(new Loan()), new Loan({ terms: {} })];
    const references = [dropped, new WeakRef(kept.terms)];
    effect(() => [dropped.deref().rate, kept.terms])();
    kept.terms = null;
    expect(await survivors(references)).toBe(0);
    expect(kept.rate).toBe(1);
  });
});
