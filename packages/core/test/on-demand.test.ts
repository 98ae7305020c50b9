import { execFileSync } from "node:child_process";
import { computed, effect, onCleanup, onDemand, scope, signal } from "@tendril/core";
import { filter, HashTable } from "@tendril/hashtable";
import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { abandon, fail, thrownBy } from "#testing/failure";
import { survivors } from "#testing/memory";
import { range } from "#testing/range";
import { watch } from "#testing/watch";
import { bundle } from "./support/bundle.js";

beforeEach(() => void vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"] }));
afterEach(() => {
  vi.runAllTimers();
  vi.useRealTimers();
});

const wait = (time) => vi.advanceTimersByTime(time);

/** An `onDemand` of objects that say whether they are still running. */
function machine(options?, during = () => {}) {
  const builds = [];
  const value = onDemand(() => {
    const build = { isRunning: true };
    builds.push(build);
    onCleanup(() => {
      build.isRunning = false;
    });
    during();
    return build;
  }, options);
  return { value, builds, running: () => builds.map(({ isRunning }) => isRunning) };
}

describe("building", () => {
  test("waits for the first read, and serves later ones from the same build", () => {
    const { value, builds } = machine();
    expect(builds).toEqual([]);
    expect(value.get()).toBe(value.peek());
    expect(builds).toHaveLength(1);
  });

  test("two are deeply equal only if their values are", () => {
    expect(onDemand(() => 1)).toEqual(onDemand(() => 1));
    expect(onDemand(() => 1)).not.toEqual(onDemand(() => 2));
  });

  test("is untracked", () => {
    const count = signal(1);
    const value = onDemand(() => count.get());
    const seen = watch(() => value.get());
    count.set(2);
    expect([seen, value.get()]).toEqual([[1], 1]);
  });

  test("belongs neither to the scope that made the Readable nor to the effect that first read it", () => {
    const rerun = signal(0);
    let made;
    scope(() => {
      made = machine();
    })();
    effect(() => [rerun.get(), made.value.get()]);
    rerun.set(1);
    expect(made.running()).toEqual([true]);
  });

  test("an effect that its writes wake can read it", () => {
    const isReady = signal(false);
    const value = onDemand(() => isReady.set(true) ?? "built");
    const seen = watch(() => isReady.get() && value.get());
    value.get();
    expect(seen).toEqual([false, "built"]);
  });

  test("a build that reads its own value is a cycle", () => {
    const value = onDemand(() => value.get(), { name: "late" });
    expect(() => value.get()).toThrow('onDemand "late": cycle');
  });

  test("one that ran in a failed transaction is not used again", () => {
    const limit = signal(1);
    const seen = [];
    const { value, running } = machine({}, () => seen.push(limit.get()));
    abandon(() => [limit.set(2), value.get()]);
    value.subscribe(() => {});
    wait(1000);
    expect(seen).toEqual([2, 1]);
    expect(running()).toEqual([false, true]);
  });
});

describe("lifetime", () => {
  test.each([
    ["directly", (value) => value],
    ["through computeds", (value) => [1, 2].reduce((inner) => computed(() => inner.get()), value)],
  ])("lasts while an effect watches it %s, and one second more", (_how, wrap) => {
    const { value, running } = machine();
    const stop = wrap(value).subscribe(() => {});
    expect(vi.getTimerCount()).toBe(0);
    wait(60_000);
    stop();
    wait(999);
    expect(running()).toEqual([true]);
    wait(1);
    expect([running(), vi.getTimerCount()]).toEqual([[false], 0]);
  });

  test("each read that nothing watches starts the time again", () => {
    const { value, running } = machine({ keepFor: 100 });
    value.get();
    wait(99);
    effect(() => value.peek());
    wait(99);
    expect(running()).toEqual([true]);
    wait(1);
    expect(running()).toEqual([false]);
  });

  test("with keepFor 0 it is still not stopped synchronously", () => {
    const { value, running } = machine({ keepFor: 0 });
    value.subscribe(() => {})();
    expect(running()).toEqual([true]);
    wait(0);
    expect(running()).toEqual([false]);
  });

  test("with keepFor Infinity it stays, and needs no timer", () => {
    const { value, running } = machine({ keepFor: Number.POSITIVE_INFINITY });
    value.subscribe(() => {})();
    expect([running(), vi.getTimerCount()]).toEqual([[true], 0]);
  });

  test("keepFor may be longer than one timer can wait", () => {
    const { value, running } = machine({ keepFor: 2 ** 32 });
    value.get();
    wait(2 ** 32 - 1);
    expect(running()).toEqual([true]);
    wait(1);
    expect(running()).toEqual([false]);
  });

  test("a scope that read it keeps it", () => {
    const { value, running } = machine();
    const stop = scope(() => [value.get(), value.peek()]);
    wait(60_000);
    stop();
    wait(999);
    expect(running()).toEqual([true]);
    wait(1);
    expect(running()).toEqual([false]);
  });

  test.each([
    ["get", (index) => () => index.get()],
    ["peek", (index) => () => index.peek()],
    [
      "a computed that has already run",
      (index) => {
        const part = computed(() => index.get());
        part.get();
        return () => part.get();
      },
    ],
  ])("another build that read it by %s keeps it", (_how, readerOf) => {
    const index = machine();
    const query = machine({}, readerOf(index.value));
    const stop = query.value.subscribe(() => {});
    wait(60_000);
    stop();
    wait(1000);
    expect([query.running(), index.running()]).toEqual([[false], [true]]);
    wait(1000);
    expect(index.running()).toEqual([false]);
  });

  test("a view's callback that read it keeps it, until the last such row goes", () => {
    const { value, running } = machine();
    const table = new HashTable([
      [1, true],
      [2, true],
      [3, false],
    ]);
    using _view = filter(table, (isAsking) => isAsking && value.get());
    table.delete(1);
    wait(60_000);
    expect(running()).toEqual([true]);
    table.delete(2);
    wait(1000);
    expect(running()).toEqual([false]);
  });

  test("the next read builds again, also through a computed that had used the stopped one", () => {
    const { value, running } = machine();
    const through = computed(() => value.get());
    through.get();
    wait(1000);
    expect(through.get().isRunning).toBe(true);
    wait(1000);
    expect(watch(() => through.get().isRunning)).toEqual([true]);
    expect(running()).toEqual([false, false, true]);
  });

  test("a cleanup that reads another which is due saves it", () => {
    const second = machine();
    onDemand(() => onCleanup(() => second.value.get())).get();
    second.value.get();
    wait(1000);
    expect(second.running()).toEqual([true]);
  });

  test("what it made is collected once it has stopped, though the Readable is kept", async () => {
    const source = signal(0);
    const value = onDemand(() => {
      const state = {};
      effect(() => Object.assign(state, { latest: source.get() }));
      return state;
    });
    const made = [new WeakRef(value.get())];
    expect(await survivors(made)).toBe(1);
    wait(1000);
    expect(await survivors(made)).toBe(0);
    expect(value.get()).toEqual({ latest: 0 });
  });

  test("agrees with a model, for any reads, watchers, scopes and waits", () => {
    const keepFors = [0, 30, 30, 100];
    const steps = fc.array(
      fc.tuple(
        fc.constantFrom("read", "watch", "scope", "stop", "wait"),
        fc.nat(keepFors.length - 1),
        fc.nat(60),
      ),
      { maxLength: 60, size: "max" },
    );
    const agrees = (program) => {
      let time = 0;
      const all = keepFors.map((keepFor) => ({
        ...machine({ keepFor }),
        keepFor,
        stops: [],
        model: [],
        until: 0,
      }));
      for (const [action, index, amount] of program) {
        const one = all[index];
        if (action === "wait") {
          wait(amount);
          time += amount;
          for (const { stops, until, model } of all) {
            if (stops.length === 0 && until <= time) model.fill(false);
          }
        } else if (action !== "stop") {
          const read = () => expect(one.value.get().isRunning).toBe(true);
          if (action === "read") read();
          else one.stops.push((action === "watch" ? effect : scope)(() => void read()));
          if (!one.model.at(-1)) one.model.push(true);
          one.until = time + one.keepFor;
        } else if (one.stops.length > 0) {
          one.stops.splice(amount % one.stops.length, 1)[0]();
          one.until = time + one.keepFor;
        }
        expect(all.map(({ running }) => running())).toEqual(all.map(({ model }) => model));
        const isIdle = ({ stops, model }) => stops.length === 0 && model.at(-1);
        expect(vi.getTimerCount()).toBe(all.some(isIdle) ? 1 : 0);
      }
      for (const stop of all.flatMap(({ stops }) => stops)) stop();
      wait(100);
    };
    fc.assert(fc.property(steps, agrees));
  });
});

describe("errors", () => {
  test("a build that throws is stopped, and the next read tries again", () => {
    const isBroken = signal(true);
    const { value, running } = machine({}, () => isBroken.get() && fail("broken"));
    expect(() => value.get()).toThrow("broken");
    expect([running(), vi.getTimerCount()]).toEqual([[false], 0]);
    isBroken.set(false);
    expect(value.get().isRunning).toBe(true);
  });

  test("a reader that got the error is woken when a build succeeds", () => {
    let isBroken = true;
    const value = onDemand(() => (isBroken ? fail("broken") : "whole"));
    const seen = watch(() => (isBroken ? thrownBy(() => value.get()).message : value.get()));
    isBroken = false;
    value.get();
    expect(seen).toEqual(["broken", "whole"]);
  });

  test("a cleanup's error is thrown from a microtask, and the others still stop", () => {
    const later = vi.spyOn(globalThis, "queueMicrotask").mockImplementationOnce(() => {});
    onDemand(() => onCleanup(() => fail("stuck"))).get();
    const { value, running } = machine();
    value.get();
    wait(1000);
    expect(later.mock.calls[0][0]).toThrow("stuck");
    later.mockRestore();
    expect(running()).toEqual([false]);
  });

  test.each([
    [[1], TypeError, "onDemand: build must be a function, got 1"],
    [[() => {}, 5], TypeError, "onDemand: options must be an object, got 5"],
    [[() => {}, { keepFor: "1", name: "a" }], TypeError, 'onDemand "a": keepFor must be'],
    [[() => {}, { keepFor: -1 }], RangeError, "0 or more, got -1"],
    [[() => {}, { keepFor: Number.NaN }], RangeError, "got NaN"],
  ])("refuses %j", (given, kind, message) => {
    expect(() => onDemand(...given)).toThrow(kind);
    expect(() => onDemand(...given)).toThrow(message);
  });
});

describe("the timer", () => {
  test("is one for all of them", () => {
    const all = range(100, (index) => machine({ keepFor: 100 - index }));
    for (const { value } of all) value.get();
    expect(vi.getTimerCount()).toBe(1);
    wait(40);
    expect(all.filter(({ running }) => running()[0])).toHaveLength(60);
  });

  test("carries on when one set of fake timers is replaced by another", () => {
    const [first, second] = [machine(), machine()];
    first.value.get();
    vi.useRealTimers();
    vi.useFakeTimers();
    second.value.get();
    wait(2000);
    expect([first.running(), second.running()]).toEqual([[false], [false]]);
  });

  test("does not depend on the date", () => {
    const { value, running } = machine();
    value.get();
    vi.setSystemTime(0);
    wait(1000);
    expect(running()).toEqual([false]);
  });

  test("keeps no process alive", () => {
    const program = bundle(`
      import { onDemand } from "./index.js";
      console.log(onDemand(() => "built", { keepFor: 1e9 }).get());`);
    const options = { input: program, encoding: "utf8", timeout: 60_000 };
    expect(execFileSync(process.execPath, options)).toBe("built\n");
  });
});
