import { batch, computed, effect, onCleanup, scope, signal } from "@tendril/core";
import { currentSite, flush, Probe, Tracker } from "@tendril/core/internal";
import { describe, expect, test, vi } from "vitest";
import { fail } from "#testing/failure";
import { watch } from "#testing/watch";

class Row extends Tracker {
  #site = currentSite();
  wake = vi.fn();
  get site() {
    return this.#site;
  }
}

function rowOf(body) {
  const row = new Row();
  row.run(body);
  return row;
}

test("is woken once until it is checked, and never runs by itself", () => {
  const count = signal(1);
  const body = vi.fn(() => count.get());
  const row = rowOf(body);
  count.set(2);
  count.set(1);
  expect([row.wake.mock.calls.length, row.isOutdated()]).toEqual([1, false]);
  count.set(3);
  expect([row.wake.mock.calls.length, row.isOutdated()]).toEqual([2, true]);
  expect(body).toHaveBeenCalledOnce();
});

test("is idle only if its run read nothing and made nothing", () => {
  const bodies = [() => 1, () => signal(0).get(), () => onCleanup(() => {})];
  expect(bodies.map((body) => rowOf(body).isIdle)).toEqual([true, false, false]);
});

test("stops what it made when it runs again or stops, and then hears nothing", () => {
  const count = signal(1);
  const cleanup = vi.fn();
  const body = () => [count.get(), onCleanup(cleanup)];
  const row = rowOf(body);
  row.run(body);
  row.stop();
  count.set(2);
  expect(cleanup).toHaveBeenCalledTimes(2);
  expect([row.wake.mock.calls.length, row.isOutdated()]).toEqual([0, false]);
});

test("what it makes reports to the onError of its site, whenever it runs", () => {
  const count = signal(0);
  const onError = vi.fn();
  let row;
  const make = () => {
    row = new Row();
  };
  scope(make, { onError });
  row.run(() => effect(() => count.get() && fail("late")));
  count.set(1);
  expect(onError.mock.calls).toEqual([[new Error("late")]]);
});

test("can be invalidated, and is woken again after it was skipped or threw", () => {
  const count = signal(1);
  const copy = computed(() => count.get());
  const row = rowOf(() => copy.get());
  row.invalidate();
  expect(row.isOutdated()).toBe(true);
  count.set(2);
  row.skip();
  count.set(3);
  expect(() => row.run(() => fail("early"))).toThrow("early");
  count.set(4);
  expect(row.wake).toHaveBeenCalledTimes(4);
});

describe("when the stack has no room", () => {
  const overflow = () => fail(new RangeError("Maximum call stack size exceeded"));

  test("to wake it, the write is refused and the next flush finishes the marking", () => {
    const count = signal(1);
    const copy = computed(() => count.get());
    const row = rowOf(() => copy.get());
    const seen = watch(() => copy.get());
    row.wake.mockImplementationOnce(overflow);
    expect(() => count.set(2)).toThrow(RangeError);
    flush();
    expect([count.get(), row.wake.mock.calls.length]).toEqual([1, 2]);
    count.set(3);
    expect(seen).toEqual([1, 3]);
  });

  test("to check it, its computeds are left stale and not busy", () => {
    const count = signal(1);
    const probe = new Probe({ hasChanged: () => false });
    const inner = computed(() => probe.track(0) ?? count.get());
    const outer = computed(() => signal(0).get() + inner.get());
    const row = rowOf(() => outer.get());
    vi.spyOn(probe, "differsFrom").mockImplementationOnce(overflow);
    batch(() => count.set(2));
    expect(() => row.isOutdated()).toThrow(RangeError);
    expect(outer.get()).toBe(2);
  });
});

describe("standing for several rows", () => {
  const [a, b] = [signal(0), signal(0)];
  const reading = (...sources) => rowOf(() => sources.map((source) => source.get()));

  test("two read alike only if they read the same things in the same order", () => {
    const others = [[a, b], [b, a], [a], [a, b, signal(0)], []];
    const row = reading(a, b);
    expect(others.map((sources) => row.readsAs(reading(...sources)))).toEqual([
      true,
      false,
      false,
      false,
      false,
    ]);
  });

  test("is shareable if it made nothing and is current, and simple if it also read one thing at most", () => {
    const count = signal(0);
    const rows = [reading(), reading(a), reading(a, b), rowOf(() => onCleanup(() => {}))];
    rows.push(reading(count));
    count.set(1);
    expect(rows.map((row) => row.isShareable)).toEqual([true, true, true, false, false]);
    expect(rows.map((row) => row.isSimple)).toEqual([true, true, false, false, false]);
  });

  test("can take what another has seen for its own, without running", () => {
    const count = signal(1);
    const row = reading(a, count);
    count.set(2);
    expect(row.isOutdated()).toBe(true);
    row.catchUpWith(reading(a, count));
    count.set(3);
    count.set(2);
    expect(row.isOutdated()).toBe(false);
    count.set(1);
    expect(row.isOutdated()).toBe(true);
  });

  test("finds a neighbour by any of its sources, among only the newest readers", () => {
    const [first, second] = [signal(0), signal(0)];
    const wanted = reading(second);
    const row = reading(first, second);
    const find = () => row.findNeighbour((reader) => reader === wanted || reader === row);
    expect(find()).toBe(wanted);
    for (let others = 0; others < 10; others++) reading(second);
    expect(find()).toBeUndefined();
  });

  test.each([
    ["waits on what the former one read, if it read nothing", () => {}, [true, true]],
    ["waits on what it read itself, otherwise", () => b.get(), [false, false]],
  ])("after a run that threw, it %s", (_name, read, expected) => {
    const count = signal(0);
    const row = new Row();
    expect(() => row.run(() => [read(), fail("early")])).toThrow("early");
    row.fallBackOn(reading(count));
    count.set(1);
    expect([row.wake.mock.calls.length > 0, row.isOutdated()]).toEqual(expected);
  });

  test("hears nothing once cleared, or after falling back on nothing, and can run again", () => {
    const count = signal(0);
    const rows = [reading(count), reading(count)];
    rows[0].clear();
    expect(() => rows[1].run(() => fail("early"))).toThrow("early");
    rows[1].fallBackOn(undefined);
    count.set(1);
    expect(rows.map((row) => [row.isIdle, row.wake.mock.calls.length])).toEqual([
      [true, 0],
      [true, 0],
    ]);
    rows[0].run(() => count.get());
    count.set(2);
    expect(rows[0].isOutdated()).toBe(true);
  });
});
