import { setImmediate } from "node:timers/promises";
import { batch, effect, scope, signal, transaction } from "@tendril/core";
import { HashTable, optimistic } from "@tendril/hashtable";
import { afterEach, expect, test, vi } from "vitest";
import { abandon, fail } from "#testing/failure";
import { survivors } from "#testing/memory";
import { range } from "#testing/range";
import { watch } from "#testing/watch";
import { outcomeOf, slowServer } from "../support/server.js";

afterEach(() => vi.unstubAllGlobals());

const append =
  (suffix) =>
  (row = "") =>
    row + suffix;
const refusal = new Error("refused");

function setUp(options?) {
  const confirmed = new HashTable(Object.entries({ a: "A", b: "B" }), options);
  const shown = optimistic(confirmed);
  const server = slowServer();
  const save = (key, change) => outcomeOf(shown.save(key, change, server.send));
  return { confirmed, shown, save, ...server };
}

test("shows the edit, sends it, and confirms the server's row, with no flicker", async () => {
  const { confirmed, shown, save, requests, sent } = setUp();
  const seen = watch(() => `${shown.get("a")} ${shown.isPending()}`);
  const outcome = save("a", append(1));
  expect([sent(), confirmed.get("a")]).toEqual([["A1"], "A"]);
  await requests[0].accept("stamped");
  expect([outcome, confirmed.get("a")]).toEqual([{ value: "stamped" }, "stamped"]);
  expect(seen).toEqual(["A false", "A1 true", "stamped false"]);
});

test("with no answer, confirms what was sent, and the row's readers sleep on", async () => {
  const confirmed = new HashTable([[1, { n: 0 }]]);
  const shown = optimistic(confirmed);
  const seen = watch(() => shown.get(1));
  const row = await shown.save(
    1,
    ({ n }) => ({ n: n + 1 }),
    () => {},
  );
  expect(seen).toEqual([{ n: 0 }, { n: 1 }]);
  expect(row).toBe(confirmed.get(1));
});

test("saves a new row and a deletion", async () => {
  const { confirmed, save, requests, sent } = setUp();
  const outcomes = [save("c", append(1)), save("a", () => undefined)];
  for (const request of requests) await request.accept();
  expect([sent(), [...confirmed].join(" ")]).toEqual([["1", undefined], "b,B c,1"]);
  expect(outcomes).toStrictEqual([{ value: "1" }, { value: undefined }]);
});

test("a key's saves go one by one, each on the confirmed row, and other keys do not wait", async () => {
  const { shown, save, requests, sent } = setUp();
  shown.propose("a", append("?"));
  for (const [key, suffix] of ["a1", "a2", "b3"]) save(key, append(suffix));
  expect([sent(), shown.get("a")]).toEqual([["A1", "B3"], "A?12"]);
  await requests[0].accept("Z");
  expect([sent(), shown.get("a")]).toEqual([["A1", "B3", "Z2"], "Z?2"]);
});

test("a refused save withdraws only its own edit, and later saves go on", async () => {
  const { confirmed, shown, save, requests } = setUp();
  const outcomes = [1, 2, 3].map((suffix) => save("a", append(suffix)));
  const seen = watch(() => shown.get("a"));
  await requests[0].accept();
  await requests[1].refuse(refusal);
  await requests[2].accept();
  expect(outcomes).toEqual([{ value: "A1" }, { error: refusal }, { value: "A13" }]);
  expect(outcomes[1].error).toBe(refusal);
  expect([seen, confirmed.get("a"), shown.isPending()]).toEqual([["A123", "A13"], "A13", false]);
});

test("a send that throws at once is a refusal, however many wait in line", async () => {
  const { shown, save, requests } = setUp();
  save("a", append(1));
  const outcomes = range(300, () => outcomeOf(shown.save("a", append(2), () => fail(refusal))));
  await requests[0].accept();
  expect([outcomes.at(-1), shown.get("a")]).toEqual([{ error: refusal }, "A1"]);
});

test("a change that throws, at the call or at its turn, rejects and sends nothing", async () => {
  const { confirmed, shown, save, requests, sent } = setUp();
  const picky = (row) => (row === "Z" ? fail(refusal) : `${row}2`);
  const outcomes = [save("a", () => fail(refusal)), save("a", append(1)), save("a", picky)];
  save("a", append(3));
  batch(() => [outcomes.push(save("b", picky)), confirmed.set("b", "Z"), shown.get("b")]);
  await requests[0].accept("Z");
  expect(outcomes).toEqual([
    { error: refusal },
    { value: "Z" },
    { error: refusal },
    { error: refusal },
  ]);
  expect([sent(), shown.isPending("b")]).toEqual([["A1", "Z3"], false]);
});

test.each([
  ["changed it", "a", (table) => table.set("a", "fed"), "fed"],
  ["deleted it", "a", (table) => table.delete("a"), undefined],
  ["changed it and changed it back", "a", (table) => table.set("a", "A1").set("a", "A"), "A"],
  ["added it and deleted it", "c", (table) => table.set("c", "1").delete("c"), undefined],
  ["changed another", "a", (table) => table.set("b", "fed"), "A1"],
  ["failed to change it", "a", (table) => abandon(() => table.set("a", "fed")), "A1"],
])("with no answer, where a feed has %s meanwhile", async (_, key, feed, row) => {
  const { confirmed, shown, save, requests } = setUp();
  const outcome = save(key, append(1));
  feed(confirmed);
  await requests[0].accept();
  expect([outcome, confirmed.get(key), shown.get(key)]).toStrictEqual([{ value: row }, row, row]);
});

test("an answer is confirmed even if a feed has changed the row", async () => {
  const { confirmed, save, requests } = setUp();
  save("a", append(1));
  confirmed.set("a", "fed");
  await requests[0].accept(null);
  expect(confirmed.get("a")).toBe(null);
});

test("a save in a transaction is sent after the commit, on what was committed", () => {
  const { confirmed, save, sent } = setUp();
  transaction(() => {
    save("a", append(1));
    confirmed.set("a", "Z");
    expect(sent()).toEqual([]);
  });
  expect(sent()).toEqual(["Z1"]);
});

test("a save in a failed transaction sends nothing, and rejects with an AbortError", async () => {
  const { shown, save, send, requests, sent } = setUp();
  const outcomes = [];
  save("b", append(1));
  transaction(() => {
    abandon(() => outcomes.push(save("a", append(2)), save("b", append(2))));
    save("a", append(3));
  });
  // Nobody handles this one, and that is no unhandled rejection.
  abandon(() => shown.save("c", append(4), send));
  await setImmediate();
  expect(outcomes.map(({ error }) => error.name)).toEqual(["AbortError", "AbortError"]);
  for (const request of requests) await request.accept();
  expect([sent(), [...shown].join(" ")]).toEqual([["B1", "A3"], "a,A3 b,B1"]);
});

test("stopping the view, or the owner of the caller, cancels no save", async () => {
  const { confirmed, shown, save, requests } = setUp();
  scope(() => [save("a", append(1)), save("a", append(2))])();
  shown.stop();
  save("a", append(3));
  for (const request of requests) await request.accept();
  expect([confirmed.get("a"), shown.get("a"), shown.isPending()]).toEqual(["A123", "A12", false]);
});

test("saving and sending subscribe nothing", async () => {
  const { confirmed, shown } = setUp();
  const token = signal("T");
  const runs = watch(() => shown.save("a", append(1), (row) => row + token.get()));
  expect(await runs[0]).toBe("A1T");
  token.set("U");
  confirmed.set("a", "Z");
  expect(runs).toHaveLength(1);
});

test("an effect's error fails no save, and is thrown from a microtask", async () => {
  const { shown, save, requests } = setUp();
  const microtasks = [];
  vi.stubGlobal("queueMicrotask", (task) => microtasks.push(task));
  effect(() => shown.get("a") !== "A" && fail("effect"));
  const outcome = save("a", append(1));
  await requests[0].accept("Z");
  expect([outcome, microtasks.length]).toEqual([{ value: "Z" }, 2]);
  expect(microtasks[1]).toThrow("effect");
});

test("if the confirmed table refuses the answer, the save rejects and the next goes on", async () => {
  const { save, requests, sent } = setUp({
    equals: (a, b) => (b === "bad" ? fail(refusal) : a === b),
  });
  const outcome = save("a", append(1));
  save("a", append(2));
  await requests[0].accept("bad");
  expect([outcome, sent()]).toEqual([{ error: refusal }, ["A1", "A2"]]);
});

test("a settled save is collected", async () => {
  const { shown } = setUp();
  const start = (send) => {
    const change = append(1);
    outcomeOf(shown.save("a", change, send));
    return [new WeakRef(change), new WeakRef(send)];
  };
  const references = [...start(async () => {}), ...start(async () => fail("refused"))];
  expect([await survivors(references), shown.get("a")]).toEqual([0, "A1"]);
});
