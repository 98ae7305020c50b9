import { untracked } from "@tendril/core";
import { byValue, ignoreCase } from "@tendril/hashtable";
import { field, model } from "@tendril/property";

/** What a picky callback throws, and the answer that stands for "the read threw it". */
export const POISON = new Error("poison");

export function orPoison(read) {
  try {
    return read();
  } catch (error) {
    if (error !== POISON) throw error;
    return POISON;
  }
}

export const KEY_COUNT = 5;

/** A key has an id, by which the model knows it, and under a strategy one of two spellings. */
export const keyings = [
  { name: "plain", keys: undefined, spell: (id) => id },
  {
    name: "ignoreCase",
    keys: ignoreCase,
    spell: (id, spelling) => `${"kK"[spelling % 2]}${id}`,
  },
  { name: "byValue", keys: byValue, spell: (id) => ({ id }) },
  {
    name: "colliding",
    keys: { hash: (key) => key.id % 2, equals: (a, b) => a.id === b.id },
    spell: (id, spelling) => ({ id, spelling: spelling % 2 }),
  },
  { name: "plain text", keys: undefined, spell: (id) => `k${id}` },
];

export function idOf(key): number {
  return typeof key === "string" ? Number(key.slice(1)) : (key.id ?? key);
}

export class Account extends model({
  id: field<number>(),
  amount: field({ default: () => 0, validate: (amount) => amount !== 9 }),
}) {}

/** A value as text. An account shows as its id, since a change of its field is no change of a row. */
export function describe(value): string {
  if (value === POISON) return "poison";
  function show(name, part) {
    return this[name] instanceof Account ? `account ${this[name].id}` : (part ?? null);
  }
  return untracked(() => JSON.stringify(value, show));
}

/** Boils any value down to a digit, so that any view or reader can work on any other's result. */
export function weigh(value, amountOf: (account: Account) => number): number {
  if (value instanceof Account) return amountOf(value);
  if (typeof value !== "object" || value === null) return Math.abs(Number(value) || 0) % 10;
  return Object.values(value).reduce<number>((sum, part) => sum + weigh(part, amountOf), 0) % 10;
}

export function accountsIn(value): Account[] {
  if (value instanceof Account) return [value];
  return Array.isArray(value) ? value.flatMap(accountsIn) : [];
}

export function picky(weight: number): number {
  if (weight === 7) throw POISON;
  return weight;
}

export const sameAmount = (a, b) => a.amount === b.amount;
