import { batch, scope } from "@tendril/core";
import { OwedCalls } from "@tendril/core/internal";
import { expect, test } from "vitest";
import { abandon, throwing } from "#testing/failure";

function owing() {
  const errors = [];
  let owed;
  const make = () => {
    owed = new OwedCalls("test: cycle");
  };
  scope(make, { onError: (error) => errors.push(error.message) });
  return [owed, errors];
}

test("calls are made in order once it has started, and one that throws stops no other", () => {
  const [owed, errors] = owing();
  const made = [];
  batch(() => owed.add(() => made.push(1)));
  expect(made).toEqual([]);
  batch(() => {
    owed.start();
    owed.add(throwing(new Error("second")));
    owed.add(() => made.push(3));
  });
  expect([made, errors]).toEqual([[1, 3], ["second"]]);
});

test("a failed transaction takes back only its own calls", () => {
  const [owed] = owing();
  const made = [];
  batch(() => {
    owed.start();
    owed.add(() => made.push("kept"));
    abandon(() => owed.add(() => made.push("abandoned")));
  });
  expect(made).toEqual(["kept"]);
});

test("calls that keep leading to more are reported as a cycle", () => {
  const [owed, errors] = owing();
  const again = () => owed.add(again);
  batch(() => [owed.start(), again()]);
  expect(errors).toEqual(["test: cycle"]);
});
