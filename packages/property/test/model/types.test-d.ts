import {
  assign,
  field,
  missing,
  model,
  type Property,
  propertyOf,
  snapshot,
} from "@tendril/property";
import { describe, expectTypeOf, it } from "vitest";
import { z } from "zod";

class Account extends model({
  owner: field<string>(),
  balance: field({ default: () => 0, validate: (amount) => amount >= 0 || "is negative" }),
  kind: field({ validate: z.enum(["private", "business"]), default: () => "private" as const }),
  open: field({ default: () => true }),
}) {
  static readonly bank = "B";

  deposit(amount: number): void {
    this.balance += amount;
  }
}

class Savings extends model(
  { balance: field({ default: () => 100 }), rate: field({ default: () => 0.1 }) },
  Account,
) {}

class Locked extends model({ until: field<Date>() }, Savings) {}

describe("model", () => {
  it("infers the types of fields", () => {
    const account = new Account();
    expectTypeOf(account.owner).toEqualTypeOf<string>();
    expectTypeOf(account.balance).toEqualTypeOf<number>();
    expectTypeOf(account.open).toEqualTypeOf<boolean>();
    expectTypeOf(account.kind).toEqualTypeOf<"private" | "business">();
    expectTypeOf(propertyOf(account, "balance")).toEqualTypeOf<Property<number>>();
    expectTypeOf(missing(account)).toEqualTypeOf<("owner" | "balance" | "kind" | "open")[]>();
  });

  it("infers them through subclasses, with methods and static members", () => {
    const locked = new Locked({ owner: "A", rate: 1, until: new Date() });
    expectTypeOf(locked.balance).toEqualTypeOf<number>();
    expectTypeOf(locked.rate).toEqualTypeOf<number>();
    expectTypeOf(locked.until).toEqualTypeOf<Date>();
    expectTypeOf(locked.deposit).toEqualTypeOf<(amount: number) => void>();
    expectTypeOf(locked).toExtend<Account>();
    expectTypeOf(Locked.bank).toBeString();
    expectTypeOf(locked.toJSON().owner).toEqualTypeOf<string | undefined>();
    assign(locked, { owner: "B", until: new Date() });
  });

  it("keeps the type of a field that is declared again", () => {
    class Fixed extends model(
      { balance: field({ once: true }), kind: field({ default: () => "business" }) },
      Account,
    ) {}
    expectTypeOf(new Fixed().balance).toEqualTypeOf<number>();
    expectTypeOf(new Fixed().kind).toEqualTypeOf<"private" | "business">();
    model({ balance: field({ validate: (amount) => amount.toFixed() !== "13" }) }, Account);
    class Mixed extends model(
      {
        open: field({ validate: (open) => open }),
        fee: field({ default: () => 1, validate: (fee) => fee > 0 }),
      },
      Account,
    ) {}
    expectTypeOf(new Mixed().fee).toEqualTypeOf<number>();
    // @ts-expect-error
    model({ balance: field({ default: () => "much" }) }, Account);
  });

  it("lets methods give this to the functions of models", () => {
    class Closable extends Locked {
      close(): void {
        assign(this, { open: false, rate: 0, until: new Date() });
        propertyOf(this, "balance").set(0);
        expectTypeOf(missing(this).includes("owner")).toBeBoolean();
        const balance: number | undefined = snapshot(this).balance;
        // @ts-expect-error
        assign(this, { owner: balance ?? 0 });
      }
    }
    new Closable().close();
    assign(new (model({ rate: field<number>() }, model({ id: field<string>() })))(), {
      id: "",
      rate: 1,
    });
  });

  it("keeps a constructor that the base wrote", () => {
    class Named extends Account {
      constructor(owner: string) {
        super({ owner });
      }
    }
    class Child extends model({ age: field<number>() }, Named) {}
    expectTypeOf(new Child("A").age).toBeNumber();
    // @ts-expect-error
    new Child({ age: 1 });
  });

  it("refuses a wrong field or value", () => {
    // @ts-expect-error
    new Account({ owner: 1 });
    // @ts-expect-error
    new Account({ rate: 1 });
    // @ts-expect-error
    new Locked({ rate: "1" });
    // @ts-expect-error
    new Locked({ colour: 1 });
    // @ts-expect-error
    new Savings().balance = "1";
    // @ts-expect-error
    assign(new Account(), { balance: "1" });
    // @ts-expect-error
    assign(new Account(), { rate: 1 });
    // @ts-expect-error
    propertyOf(new Account(), "deposit");
    // @ts-expect-error
    snapshot({ owner: "A" });
    // @ts-expect-error
    field({ initial: 1 });
    // @ts-expect-error
    field({ validate: z.string(), default: () => 1 });
    // @ts-expect-error
    model({ owner: "A" });
    // @ts-expect-error
    model({ rate: 1 }, Account);
  });

  it("types a snapshot as plain data, which the constructor takes", () => {
    class Bank extends model({ accounts: field<Account[]>(), founded: field<Date>() }) {}
    const data = snapshot(new Bank());
    expectTypeOf(data.founded).toEqualTypeOf<Date | undefined>();
    expectTypeOf(data.accounts?.[0]).not.toExtend<Account | undefined>();
    expectTypeOf(data.accounts?.[0].balance).toEqualTypeOf<number | undefined>();
    new Bank(data);
    new Locked(snapshot(new Locked()));
  });
});
