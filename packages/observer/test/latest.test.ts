import { scope, signal, transaction } from "@tendril/core";
import { Emitter, latest, Subject } from "@tendril/observer";
import { expect, test } from "vitest";
import { throwing, thrownBy } from "#testing/failure";

test("holds the initial value, then the last, and wakes readers only for a change", () => {
  const subject = new Subject();
  const seen = [];
  latest(subject, 0).subscribe((value) => seen.push(value));
  for (const value of [1, 1, 2]) subject.emit(value);
  expect(seen).toEqual([0, 1, 2]);
});

test("holds the first argument of an emitter's event, while nothing watches it too", () => {
  const bus = new Emitter();
  const user = latest(bus, "logon", "nobody");
  bus.emit("other", "bob");
  expect(user.get()).toBe("nobody");
  bus.emit("logon", "ada", 1);
  expect(user.peek()).toBe("ada");
});

test.each([
  ["stop", ({ last }) => last.stop()],
  ["using", ({ last }) => last[Symbol.dispose]()],
  ["its owner", ({ stopOwner }) => stopOwner()],
  ["close", ({ subject }) => subject.close()],
])("keeps its value, and leaves no listener, when ended by %s", (_, end) => {
  const subject = new Subject();
  let last;
  const stopOwner = scope(() => {
    last = latest(subject, 0);
  });
  subject.emit(1);
  end({ last, stopOwner, subject });
  expect([subject.emit(2), last.get()]).toEqual([false, 1]);
});

test("is not undone by a transaction", () => {
  const subject = new Subject();
  const seen = [];
  latest(subject, 0).subscribe((value) => seen.push(value));
  const abandon = () => [subject.emit(1), throwing("abandoned")()];
  expect([thrownBy(() => transaction(abandon)), seen]).toEqual(["abandoned", [0, 1]]);
});

test("refuses what is not a source of events", () => {
  expect(() => latest(signal(0), 0)).toThrow("latest: source must be a Subject or an Emitter");
});
