import * as exported from "@tendril/property";
import { expect, it } from "vitest";

const { assign, field, model, property, snapshot } = exported;

it("exports the documented names and no others", () => {
  expect(Object.keys(exported).sort().join(" ")).toBe(
    "UnsetError ValidationError accessor assign bind bits field lens linked missing model property propertyOf resource snapshot",
  );
});

// Users have stored this data. Add cases for a new format, and never change this one.
const STORED = '{"id":7,"to":{"city":"Oslo"},"due":"2020-01-02T00:00:00.000Z","tags":["a",null]}';

class Address extends model({ city: field() }) {}

class Delivery extends model({
  id: field(),
  to: field({ coerce: (to) => new Address(to) }),
  due: field({ coerce: (due) => new Date(due) }),
  tags: field({ default: () => [] }),
  unset: field(),
  draft: field({ default: () => "", transient: true }),
}) {}

it("opens a stored model, and stores it alike", () => {
  const [built, assigned] = [new Delivery(JSON.parse(STORED)), new Delivery()];
  assign(assigned, JSON.parse(STORED));
  for (const delivery of [built, assigned]) {
    expect([delivery.to instanceof Address, delivery.due.getUTCDate()]).toEqual([true, 2]);
    expect(JSON.stringify(delivery)).toBe(STORED);
    expect(snapshot(delivery)).toStrictEqual({ ...JSON.parse(STORED), due: delivery.due });
  }
});

it("stores a property as its bare value", () => {
  expect(JSON.stringify(property({ initial: JSON.parse(STORED) }))).toBe(STORED);
});
