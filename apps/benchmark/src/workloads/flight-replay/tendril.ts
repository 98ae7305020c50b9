import { effect, signal } from "@tendril/core";
import { HashTable } from "@tendril/hashtable";
import { type Flight, liveBoard } from "flight-board";
import { type Board, THRESHOLD } from "./board.js";

/** The flight board's own query, unchanged. */
export const board: Board = (airports, show) => {
  const flights = new HashTable<number, Flight>();
  const lines = liveBoard(flights, new HashTable(airports), signal(THRESHOLD));
  effect(() => show(lines.toArray()));
  return flights;
};
