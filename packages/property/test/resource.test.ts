import { setImmediate } from "node:timers/promises";
import { inspect } from "node:util";
import { batch, effect, scope, signal } from "@tendril/core";
import { property, resource, UnsetError } from "@tendril/property";
import fc from "fast-check";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { reactive } from "vue";
import { abandon } from "#testing/failure";
import { survivors } from "#testing/memory";
import { watch } from "./watch.js";

/** A resource whose loads the test settles by hand. */
function manual(id = signal(1)) {
  const loads = [];
  const user = resource(
    () => id.get(),
    (key, { signal }) =>
      new Promise((resolve, reject) => {
        const andWait = (settle) => (outcome) => {
          settle(outcome);
          return setImmediate();
        };
        loads.push({ key, signal, resolve: andWait(resolve), reject: andWait(reject) });
      }),
  );
  return { id, loads, user, state: () => [user.get(), user.isLoading, user.error] };
}

describe("a resource", () => {
  it("loads at once, and keeps its last value during a load and after a failure", async () => {
    const { id, loads, user, state } = manual();
    const seen = watch(state);
    await loads[0].resolve("A");
    id.set(2);
    await loads[1].reject("down");
    user.reload();
    await loads[2].resolve("B");
    expect(loads.map(({ key }) => key)).toEqual([1, 2, 2]);
    expect(seen).toEqual([
      [undefined, true, undefined],
      ["A", false, undefined],
      ["A", true, undefined],
      ["A", false, "down"],
      ["A", true, undefined],
      ["B", false, undefined],
    ]);
    expect(inspect(user)).toBe("Resource 'B'");
  });

  it("keeps the value of id 2 when a slow reply for id 1 arrives after it", async () => {
    const { id, loads, user } = manual();
    id.set(2);
    await loads[1].resolve("two");
    await loads[0].resolve("one");
    expect(user.get()).toBe("two");
  });

  it("aborts a load that is replaced, and not one that has ended", async () => {
    const { id, loads } = manual();
    id.set(2);
    await loads[1].resolve("two");
    id.set(3);
    expect(loads.map(({ signal }) => signal.aborted)).toEqual([true, false, false]);
  });

  it("shows only the latest load, in whatever order loads succeed and fail", async () => {
    const step = fc.tuple(fc.constantFrom("change", "reload", "resolve", "reject"), fc.nat());
    await fc.assert(
      fc.asyncProperty(fc.array(step, { maxLength: 30, size: "max" }), async (steps) => {
        const { id, loads, user, state } = manual();
        const seen = watch(state);
        const expected = [[undefined, true, undefined]];
        for (const [kind, pick] of steps) {
          const [value, isLoading] = expected.at(-1);
          if (kind === "change" || kind === "reload") {
            if (kind === "change") id.update((key) => key + 1);
            else user.reload();
            if (!isLoading) expected.push([value, true, undefined]);
          } else {
            const index = Math.max(0, loads.length - 1 - (pick % 4));
            await loads[index][kind](index);
            if (isLoading && index === loads.length - 1) {
              expected.push(kind === "resolve" ? [index, false, undefined] : [value, false, index]);
            }
          }
          expect(seen).toEqual(expected);
        }
      }),
      { numRuns: 200 },
    );
  });

  it("never shows an older effect new parameters without isLoading", async () => {
    const id = signal(1);
    const holder = signal(undefined);
    const seen = watch(() => [id.get(), holder.get()?.isLoading, holder.get()?.error]);
    const { loads, user } = manual(id);
    holder.set(user);
    await loads[0].reject("down");
    id.set(2);
    expect(seen.slice(-2)).toEqual([
      [1, false, "down"],
      [2, true, undefined],
    ]);
  });

  it("loads only when the result of its first function changes, and untracked", () => {
    const [id, other] = [signal(1), signal(0)];
    const load = vi.fn(async () => other.get());
    resource(() => id.get() % 2, load);
    id.set(3);
    other.set(1);
    expect(load).toHaveBeenCalledOnce();
  });

  it("loads once for a batch, and not at all for a failed transaction", async () => {
    const { id, loads, user, state } = manual();
    await loads[0].resolve("A");
    const seen = watch(state);
    let waiting;
    abandon(() => {
      id.set(2);
      user.reload();
      expect(user.isLoading).toBe(true);
      waiting = user.settled();
    });
    expect([loads.length, seen.length, await waiting]).toEqual([1, 1, "A"]);
    batch(() => {
      id.set(2);
      user.reload();
    });
    expect(loads).toHaveLength(2);
  });

  it("makes what either function throws its error, and recovers", async () => {
    const id = property();
    const root = resource(
      () => id.get(),
      (key) => 10n / key,
    );
    await expect(root.settled()).rejects.toThrow(UnsetError);
    id.set(0n);
    await expect(root.settled()).rejects.toThrow(RangeError);
    expect(root.error).toBeInstanceOf(RangeError);
    id.set(2n);
    expect(await root.settled()).toBe(5n);
  });

  it("never leaves an unhandled rejection", async () => {
    const unhandled = vi.fn();
    process.on("unhandledRejection", unhandled);
    onTestFinished(() => void process.off("unhandledRejection", unhandled));
    const { id, loads, user } = manual();
    user.settled();
    id.set(2);
    await loads[0].reject("old");
    await loads[1].reject("new");
    expect(user.error).toBe("new");
    expect(unhandled).not.toHaveBeenCalled();
  });

  it("completes its writes, and throws an effect's error from a microtask", async () => {
    const { loads, user } = manual();
    const later = vi.spyOn(globalThis, "queueMicrotask").mockImplementation(() => {});
    onTestFinished(() => later.mockRestore());
    let runs = 0;
    effect(() => {
      void user.isLoading;
      if (runs++ > 0) throw new Error("in an effect");
    });
    await loads[0].resolve("A");
    user.reload();
    user.stop();
    expect([user.get(), loads.length, later.mock.calls.length]).toEqual(["A", 2, 3]);
    for (const [task] of later.mock.calls) expect(task).toThrow("in an effect");
  });

  it("follows an abort listener that changes the parameters, or stops it", async () => {
    const { id, loads, user } = manual();
    loads[0].signal.addEventListener("abort", () => id.set(3));
    id.set(2);
    expect(loads.map(({ key }) => key)).toEqual([1, 3]);
    loads[1].signal.addEventListener("abort", () => user.stop());
    id.set(4);
    await setImmediate();
    expect([loads.length, user.isLoading, user.error]).toEqual([2, false, undefined]);
  });

  it("follows a loader that changes its own parameters", async () => {
    const page = signal(0);
    const result = resource(
      () => page.get(),
      (number) => {
        if (number < 3) page.set(number + 1);
        return number;
      },
    );
    const seen = watch(() => result.get());
    await result.settled();
    expect(seen).toEqual([undefined, 3]);
  });

  it("works inside Vue's reactive()", async () => {
    const { loads, user } = manual();
    await loads[0].resolve("A");
    expect(reactive({ user }).user.get()).toBe("A");
  });

  it("needs two functions", () => {
    expect(() => resource(signal(1), () => 1)).toThrow("resource: parameters must be a function");
    expect(() => resource(() => 1)).toThrow("resource: load must be a function, got undefined");
  });
});

describe("settled", () => {
  it("waits for a load that starts during the wait", async () => {
    const { id, loads, user } = manual();
    const waiting = user.settled();
    await setImmediate();
    id.set(2);
    await loads[0].resolve("one");
    await loads[1].resolve("two");
    expect([await waiting, await user.settled()]).toEqual(["two", "two"]);
  });

  it("rejects with the error, even if that is undefined", async () => {
    const { loads, user } = manual();
    await loads[0].reject(undefined);
    await expect(user.settled()).rejects.toBeUndefined();
  });
});

describe("stopping a resource", () => {
  it.each(["stop", "dispose", "owner"])("aborts its load and starts no more: %s", async (way) => {
    let made;
    const stopOwner = scope(() => {
      made = manual();
    });
    const { id, loads, user, state } = made;
    await loads[0].resolve("A");
    id.set(2);
    const waiting = user.settled();
    await setImmediate();
    ({ stop: () => user.stop(), dispose: () => user[Symbol.dispose](), owner: stopOwner })[way]();
    await expect(waiting).rejects.toMatchObject({ name: "AbortError" });
    await loads[1].resolve("B");
    id.set(3);
    user.reload();
    user.stop();
    expect([loads.length, loads[1].signal.aborted]).toEqual([2, true]);
    expect(state()).toEqual(["A", false, undefined]);
  });

  it("lets go of both functions, and keeps the last outcome", async () => {
    const id = signal(1);
    const references = [new WeakRef(() => id.get()), new WeakRef(async (key) => key)];
    const user = resource(...references.map((reference) => reference.deref()));
    await user.settled();
    expect(user.isLoading).toBe(false);
    user.stop();
    expect(await survivors(references)).toBe(0);
    expect([await user.settled(), id.get()]).toEqual([1, 1]);
  });
});
