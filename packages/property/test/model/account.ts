import { field, model } from "@tendril/property";

export class Account extends model({
  owner: field(),
  balance: field({ default: () => 0, validate: (amount) => amount >= 0 || "must not be negative" }),
  draft: field({ default: () => "", transient: true }),
}) {
  deposit(amount) {
    this.balance += amount;
  }
}
