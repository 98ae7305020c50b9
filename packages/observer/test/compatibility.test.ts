import * as observer from "@tendril/observer";
import { expect, test } from "vitest";

test("exports the documented names and no others", () => {
  expect(Object.keys(observer).sort().join(" ")).toBe(
    "ClosedError Dispatcher Emitter Hook Observer Subject latest",
  );
});
