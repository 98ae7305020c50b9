// VitePress runs this file in Node when it builds the site, and gives the page its result as `data`.
import { readDataset } from "flight-board/data";
import type { Columns } from "./feed.js";

export declare const data: Columns;

export default {
  load(): Columns {
    const rows: Record<keyof Columns, number>[] = JSON.parse(readDataset("flights-200k.json"));
    return {
      delay: rows.map((row) => row.delay),
      distance: rows.map((row) => row.distance),
      time: rows.map((row) => Math.round(60 * row.time)),
    };
  },
};
