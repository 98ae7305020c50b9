import * as queue from "@tendril/queue";
import { expect, it } from "vitest";

it("exports the documented names and no others", () => {
  expect(Object.keys(queue).sort().join(" ")).toBe(
    "Channel ChannelClosedError LinkedQueue PriorityQueue Queue QueueFullError SharedQueue TaskQueue bytesCodec float64Codec jsonCodec",
  );
});

// Users have stored this data. Add cases for a new format, and never change this one.
const STORED = '[{"due":1,"job":"b"},{"due":1,"job":"a"},{"due":2,"job":"c"}]';

it.each([
  ["Queue", undefined],
  ["LinkedQueue", undefined],
  ["PriorityQueue", { by: (item) => item.due }],
])("opens a stored %s, and stores it alike", (name, options) => {
  const opened = new (Reflect.get(queue, name))(JSON.parse(STORED), options);
  expect([opened.size, opened.first.job, JSON.stringify(opened)]).toEqual([3, "b", STORED]);
});
