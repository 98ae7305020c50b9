import { batch, computed, effect, signal } from "@tendril/core";
import { Derivation, isDetached, onUndo, Signal } from "@tendril/core/internal";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { abandon } from "#testing/failure";

class Step extends Derivation {
  abandon = vi.fn();

  constructor(refresh, { upstream, isTracking = false } = {}) {
    super();
    Object.assign(this, { refresh, upstream, isTracking });
  }
}

/** Steps that write their names to one log. */
function logged() {
  const log = [];
  return [log, (name, options?) => new Step(() => log.push(name), options)];
}

test("those that are due refresh once each, in the order of their making", () => {
  const check = (due) => {
    const [log, step] = logged();
    const steps = Array.from({ length: 20 }, (_, index) => step(index));
    batch(() => {
      for (const index of due) steps[index].schedule();
    });
    expect(log).toEqual([...new Set(due)].sort((a, b) => a - b));
  };
  fc.assert(fc.property(fc.array(fc.nat(19), { maxLength: 40, size: "max" }), check));
});

test("they refresh before an effect runs, and before a watched computed is trusted", () => {
  const [count, output] = [signal(0), new Signal(0)];
  const step = new Step(() => output.overwrite(count.peek()));
  const copy = computed(() => output.get());
  const seen = [];
  effect(() => seen.push(`${count.get()}${copy.get()}`));
  batch(() => [count.set(1), step.schedule()]);
  batch(() => [count.set(2), step.schedule(), expect(copy.get()).toBe(2)]);
  expect(seen).toEqual(["00", "11", "22"]);
});

test.each([
  [false, ["source", "view"]],
  [true, ["other", "source", "view"]],
])("a pull refreshes its own chain, and all others if that tracks (%s)", (isTracking, pulled) => {
  const [log, step] = logged();
  const other = step("other");
  const source = step("source", { isTracking });
  const view = step("view", { upstream: source });
  batch(() => {
    for (const due of [view, source, other]) due.schedule();
    expect([view.pull(), log]).toEqual([true, pulled]);
  });
  expect([view.pull(), log.length]).toEqual([true, 3]);
});

test("a refresh has no reader or owner, even when an effect pulls it", () => {
  const step = new Step(vi.fn(isDetached));
  effect(() => [step.schedule(), step.pull()]);
  expect(step.refresh).toHaveReturnedWith(true);
});

test("a refresh may pull one made later, but pulling itself is a cycle", () => {
  const [log, step] = logged();
  const early = new Step(() => log.push(late.pull(), early.pull()));
  const late = step("late");
  batch(() => [early.schedule(), late.schedule()]);
  expect(log).toEqual(["late", true, false]);
});

test("one made by another's refresh comes before its maker", () => {
  const [log, step] = logged();
  let child;
  const maker = new Step(() => {
    child ??= step("child");
    log.push("maker");
  });
  batch(() => maker.schedule());
  batch(() => [maker.schedule(), child.schedule()]);
  expect(log).toEqual(["maker", "child", "maker"]);
});

test("one that keeps making itself due is abandoned, and can be refreshed later", () => {
  const step = new Step(() => step.schedule());
  batch(() => step.schedule());
  expect(step.abandon).toHaveBeenCalledOnce();
  step.refresh = vi.fn();
  batch(() => step.schedule());
  expect(step.refresh).toHaveBeenCalledOnce();
});

test("one that an effect makes due refreshes before the next effect", () => {
  const [log, step] = logged();
  const [count, view] = [signal(0), step("view")];
  effect(() => count.get() > 0 && view.schedule());
  effect(() => count.get() > 0 && log.push("effect"));
  count.set(1);
  expect(log).toEqual(["view", "effect"]);
});

test("a pull refreshes all others if its chain starts to track on the way", () => {
  const [log, step] = logged();
  const other = step("other");
  const view = new Step(() => Object.assign(view, { isTracking: true }));
  batch(() => {
    for (const due of [other, view]) due.schedule();
    expect([view.pull(), log]).toEqual([true, ["other"]]);
  });
});

test("an effect that read one in its own failed transaction is not woken by the undoing", () => {
  const [count, output] = [signal(0), new Signal(0)];
  const view = new Step(() => output.overwrite(count.peek()));
  const seen = [];
  const tryOut = () => {
    count.set(1);
    view.schedule();
    onUndo(() => view.schedule());
    view.pull();
    seen.push(output.get());
  };
  effect(() => abandon(tryOut));
  expect([seen, output.get()]).toEqual([[1], 0]);
});

test("a refresh may pull an earlier one that it has made due again", () => {
  const [log, step] = logged();
  const early = step("early");
  const late = new Step(() => [early.schedule(), early.pull(), log.push("late")]);
  batch(() => late.schedule());
  expect(log).toEqual(["early", "late"]);
});

test("one that was abandoned is tried again when another is due", () => {
  const [log, step] = logged();
  const looping = new Step(() => looping.schedule());
  batch(() => looping.schedule());
  looping.refresh = () => log.push("mended");
  batch(() => step("other").schedule());
  expect(log).toEqual(["mended", "other"]);
});

test("a pull of one that keeps making itself due ends, by abandoning it", () => {
  const looping = new Step(() => looping.schedule());
  batch(() => {
    looping.schedule();
    expect([looping.pull(), looping.abandon.mock.calls.length]).toEqual([true, 1]);
  });
  looping.refresh = () => false;
  batch(() => looping.schedule());
});

test("a reader that was refused in mid-refresh asks again afterwards", () => {
  const isReady = computed(() => step.pull());
  const during = [];
  const step = new Step(() => void during.push(isReady.get()));
  batch(() => step.schedule());
  expect([during, isReady.get()]).toEqual([[false], true]);
});
