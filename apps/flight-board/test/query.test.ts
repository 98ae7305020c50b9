import { effect, signal } from "@tendril/core";
import { HashTable } from "@tendril/hashtable";
import { liveBoard, recomputeBoard, replay } from "flight-board";
import { readAirports, readFlights } from "flight-board/data";
import { expect, test } from "vitest";

function boardOf(...rows) {
  const flights = new HashTable(
    rows.map(([origin, delay], id) => [id, { time: 0, origin, delay }]),
  );
  const airports = new HashTable([["ORD", { city: "Chicago" }]]);
  return { flights, airports, board: liveBoard(flights, airports, signal(15)) };
}

test("counts a delay of exactly the threshold, and leaves lesser ones out of every figure", () => {
  const { board } = boardOf(["ORD", 14], ["ORD", 15], ["ORD", 40], ["LAX", -3]);
  expect(board.toArray()).toEqual([
    { code: "ORD", city: "Chicago", flights: 2, meanDelay: 27.5, worstDelay: 40 },
  ]);
});

test("orders by count, and ties by code", () => {
  const { board } = boardOf(["SFO", 20], ["ATL", 20], ["ORD", 20], ["ORD", 20]);
  expect([...board.keys()]).toEqual(["ORD", "ATL", "SFO"]);
});

test("lists an unknown airport, and shows its city once that is known", () => {
  const { board, airports } = boardOf(["ATL", 20]);
  expect(board.at(0)).toMatchObject({ code: "ATL", city: undefined });
  airports.set("ATL", { city: "Atlanta" });
  expect(board.at(0).city).toBe("Atlanta");
});

test("does not redraw for a flight that is on time", () => {
  const { board, flights } = boardOf(["ORD", 20]);
  const drawn = [];
  effect(() => drawn.push(board.at(0).flights));
  flights.set(1, { time: 0, origin: "ORD", delay: 0 });
  flights.set(2, { time: 0, origin: "ORD", delay: 30 });
  expect(drawn).toEqual([1, 2]);
});

test("agrees with recomputation throughout the real flights, while the threshold moves", () => {
  const airports = new HashTable(readAirports());
  const recent = new HashTable();
  const threshold = signal(15);
  const board = liveBoard(recent, airports, threshold);
  let steps = 0;
  for (const _ of replay(readFlights(), recent)) {
    if (++steps % 1000 === 0) threshold.update((minutes) => ((minutes + 85) % 240) - 30);
    if (steps % 100 !== 0) continue;
    expect(board.toArray()).toEqual(recomputeBoard(recent.values(), airports, threshold.get()));
  }
  expect(steps).toBe(20_000);
});
