import assert from "node:assert";
import { stripVTControlCharacters } from "node:util";
import { computed, effect, signal } from "@tendril/core";
import { property } from "@tendril/property";
import { float64Codec, Queue, SharedQueue, TaskQueue } from "@tendril/queue";
import { expect as chai } from "chai";
import { expect as jest } from "expect";
import { describe, expect, test } from "vitest";
import { thrownBy } from "#testing/failure";
import { Account, collections, others } from "./structures.js";

const comparisons = {
  "node:assert": (a, b) => assert.deepStrictEqual(a, b),
  "Jest's toEqual": (a, b) => jest(a).toEqual(b),
  "Jest's toStrictEqual": (a, b) => jest(a).toStrictEqual(b),
  "Vitest's toEqual": (a, b) => expect(a).toEqual(b),
  "Vitest's toStrictEqual": (a, b) => expect(a).toStrictEqual(b),
  Chai: (a, b) => chai(a).to.deep.equal(b),
};

describe.each(Object.entries(comparisons))("%s", (_, assertEqual) => {
  function assertUnequal(a, b) {
    // Any other error would be a crash of the comparison, or of printing its failure.
    const error = thrownBy(() => assertEqual(a, b));
    expect(error.matcherResult ? "AssertionError" : error.name).toBe("AssertionError");
  }

  describe.each([...collections, ...others])("%s", (_, make) => {
    test("tells different contents apart", async () => {
      assertUnequal(await make(1), await make(2));
    });

    test("finds the same contents equal, whatever their history or readers", async () => {
      const worn = await make(1, true);
      using _reader = effect(() => void JSON.stringify(worn));
      assertEqual(await make(1), worn);
    });
  });

  test("judges a model as it is now, frozen or not", () => {
    const [a, b] = [new Account(), Object.freeze(new Account())];
    assertEqual(a, b);
    b.balance = 2;
    assertUnequal(a, b);
    a.balance = 2;
    assertEqual(a, b);
  });

  test("compares structures that hold themselves", () => {
    const ring = (balance) => {
      const account = new Account({ balance });
      account.partner = new Queue([account]);
      return account;
    };
    assertEqual(ring(1), ring(1));
    assertUnequal(ring(1), ring(2));
  });

  test("tells an unset property from one that holds undefined", () => {
    assertEqual(property(), property());
    assertUnequal(property(), property({ initial: undefined }));
  });

  test("tells different signals and computeds apart", () => {
    assertUnequal(signal(1), signal(2));
    assertUnequal(
      computed(() => 1),
      computed(() => 2),
    );
  });
});

test.each([
  ["Signal 1", signal(1)],
  ["Queue [ 1, Signal 'a' ]", new Queue([1, signal("a")])],
  ["Account { balance: 1 }", new Account()],
])("a failing assertion of Chai or Vitest prints %s", (text, structure) => {
  expect(() => chai(structure).to.equal(0)).toThrow(`expected ${text} to equal`);
  expect(() => expect(structure).toBe(0)).toThrow(`expected ${text} to be`);
});

test("Jest's diff marks what differs, and nothing else", () => {
  const state = (step) => [step, new Account({ balance: 5 }), property({ initial: 5 }), step];
  const { message } = thrownBy(() => jest(state(1)).toEqual(state(2)));
  const lines = stripVTControlCharacters(message).split("\n");
  expect(lines.filter((line) => /^\+ {2}/.test(line))).toEqual(["+   1,", "+   1,"]);
  expect(message).toContain('"balance": 5');
});

test("only collections have a key for Object.keys", async () => {
  for (const [name, make] of others) {
    if (name !== "TaskQueue") expect(Object.keys(await make(1)), name).toEqual([]);
  }
});

describe("structuredClone", () => {
  test.each(collections)("carries the contents of a %s", (_, make, contents) => {
    expect(structuredClone(make(1))).toEqual({ "[[Contents]]": contents });
  });

  test("refuses the tasks of a TaskQueue, as it does any function", () => {
    const queue = new TaskQueue();
    queue.pause();
    queue.add(() => {});
    expect(thrownBy(() => structuredClone(queue)).name).toBe("DataCloneError");
  });

  test("leaves the items in a SharedQueue", () => {
    const queue = new SharedQueue(float64Codec, { capacity: 3 });
    queue.trySend(1);
    structuredClone(queue);
    expect([queue.tryReceive(), queue.tryReceive()]).toEqual([1, undefined]);
  });
});
