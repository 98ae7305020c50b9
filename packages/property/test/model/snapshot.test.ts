import { field, model, snapshot } from "@tendril/property";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { watch } from "../watch.js";
import { Account } from "./account.js";

class Box extends model({ contents: field() }) {}

describe("a snapshot", () => {
  it("has the fields with a value or a default, without the transient ones", () => {
    expect(snapshot(new Account({ draft: "x" }))).toStrictEqual({ balance: 0 });
    expect(new Account({ owner: undefined }).toJSON()).toStrictEqual({
      owner: undefined,
      balance: 0,
    });
  });

  it("copies nested models, arrays and plain objects, and keeps other objects", () => {
    const [date, map] = [new Date(), new Map()];
    const contents = { list: [new Account({ owner: "A" })], date, map };
    const copy = snapshot(new Box({ contents })).contents;
    expect(copy).toStrictEqual({ list: [{ owner: "A", balance: 0 }], date, map });
    expect(copy.date).toBe(date);
    expect(copy.map).toBe(map);
    expect(contents.list[0]).toBeInstanceOf(Account);
  });

  it("is taken back by the constructor, with coerce restoring a nested model and a date", () => {
    class Statement extends model({
      account: field({ coerce: (data) => new Account(data) }),
      date: field({ coerce: (date) => new Date(date) }),
    }) {}
    const original = new Statement({ account: { owner: "A", balance: 3 }, date: new Date(5) });
    for (const data of [snapshot(original), JSON.parse(JSON.stringify(original))]) {
      const restored = new Statement(data);
      expect(restored.account).toBeInstanceOf(Account);
      expect(snapshot(restored)).toEqual({
        account: { owner: "A", balance: 3 },
        date: new Date(5),
      });
    }
  });

  it("keeps any JSON as it is, an own __proto__ too", () => {
    fc.assert(
      fc.property(fc.json(), (json) => {
        const contents = JSON.parse(`{"__proto__":{"admin":${json}}}`);
        const copy = snapshot(new Box({ contents })).contents;
        expect(JSON.stringify(copy)).toBe(JSON.stringify(contents));
        expect(Object.getPrototypeOf(copy)).toBe(Object.prototype);
      }),
    );
  });

  it("subscribes to the fields that it shows, in nested models too", () => {
    const account = new Account();
    const box = new Box({ contents: [account] });
    const seen = watch(() => JSON.stringify(box));
    account.draft = "x";
    account.owner = "A";
    expect(seen).toEqual([
      '{"contents":[{"balance":0}]}',
      '{"contents":[{"owner":"A","balance":0}]}',
    ]);
  });

  it("refuses a cycle, and says where it is", () => {
    const box = new Box();
    box.contents = [{ box }];
    const error = new TypeError("Box: cannot snapshot a cycle, at contents[0].box");
    expect(() => snapshot(box)).toThrow(error);
    expect(() => JSON.stringify(box)).toThrow(error);
    const ring = [];
    ring.push(ring);
    expect(() => snapshot(new Box({ contents: ring }))).toThrow("cycle");
  });

  it("copies what is shared only once", () => {
    let contents = [];
    for (let layer = 0; layer < 40; layer++) contents = [contents, contents];
    const copy = snapshot(new Box({ contents })).contents;
    expect([copy[0] === copy[1], copy[0] === contents[0]]).toEqual([true, false]);
  });

  it("does not overflow the stack on 100,000 nested models", () => {
    let box = null;
    for (let depth = 0; depth < 100_000; depth++) box = new Box({ contents: box });
    let depth = 0;
    for (let data = snapshot(box); data !== null; data = data.contents) depth++;
    expect(depth).toBe(100_000);
  });
});
