import { inspect } from "node:util";
import { computed, effect, signal, transaction } from "@tendril/core";
import { accessor, property, ValidationError } from "@tendril/property";
import { describe, expect, it, vi } from "vitest";
import { abandon } from "#testing/failure";
import { watch } from "./watch.js";

function outside(value) {
  const backend = {
    value,
    get: vi.fn(() => backend.value),
    set: vi.fn((next) => {
      backend.value = next;
    }),
  };
  return [accessor(backend), backend];
}

describe("an accessor over a backend", () => {
  it("asks at every read", () => {
    const [register, backend] = outside(1);
    register.get();
    backend.value = 2;
    expect([register.peek(), watch(() => register.get())]).toEqual([2, [2]]);
    expect(backend.get).toHaveBeenCalledTimes(3);
    expect(inspect(register)).toBe("Accessor 2");
  });

  it("calls set once for a write, then wakes readers, and reads nothing for itself", () => {
    const [register, backend] = outside(1);
    const seen = watch(() => register.get());
    register.set(2);
    register.set(2);
    expect(backend.set.mock.calls).toEqual([[2], [2]]);
    expect(seen).toEqual([1, 2, 2]);
    expect(backend.get).toHaveBeenCalledTimes(3);
  });

  it("wakes readers, watched or not, at notify", () => {
    const [register, backend] = outside(1);
    const double = computed(() => register.get() * 2);
    const seen = watch(() => register.get());
    double.get();
    backend.value = 2;
    register.notify();
    expect([seen, double.get()]).toEqual([[1, 2], 4]);
  });

  it("keeps readers true when a transaction cannot undo the write", () => {
    const [register] = outside(1);
    const seen = watch(() => register.get());
    abandon(() => register.set(2));
    abandon(() => register.notify());
    expect(seen).toEqual([1, 2, 2]);
  });

  it("keeps readers true when set throws half-way", () => {
    const [register, backend] = outside(1);
    const seen = watch(() => register.get());
    backend.set.mockImplementationOnce((value) => {
      backend.value = value;
      throw new Error("no reply");
    });
    expect(() => register.set(2)).toThrow("no reply");
    expect(seen).toEqual([1, 2]);
  });

  it("keeps a reader subscribed when get throws", () => {
    const [register, backend] = outside(1);
    backend.get.mockImplementationOnce(() => property().get());
    const seen = watch(() => register.get());
    register.notify();
    expect(seen).toEqual(["unset", 1]);
  });
});

describe("an accessor over a computation", () => {
  function fullName() {
    const first = signal("A");
    const last = property({ initial: "B", validate: (name) => name !== "?" });
    const name = accessor({
      get: () => `${first.get()} ${last.get()}`,
      set(value) {
        last.set(value.split(" ")[1]);
        if (first.get() !== "fixed") first.set(value.split(" ")[0]);
      },
    });
    return { first, name, seen: watch(() => name.get()) };
  }

  it("follows what get reads, and writes in one batch", () => {
    const { first, name, seen } = fullName();
    first.set("X");
    name.set("C D");
    expect(seen).toEqual(["A B", "X B", "C D"]);
  });

  it("does not subscribe the writer", () => {
    const { first, name } = fullName();
    const runs = watch(() => name.set("C D"));
    first.set("X");
    expect(runs).toHaveLength(1);
  });

  it("wakes nobody for a write that is refused or rolled back", () => {
    const { name, seen } = fullName();
    expect(() => name.set("C ?")).toThrow(ValidationError);
    abandon(() => name.set("C D"));
    expect(seen).toEqual(["A B"]);
  });
});

it("needs both functions", () => {
  expect(() => accessor({ get: () => 1 })).toThrow(
    "accessor: set must be a function, got undefined",
  );
  expect(() => accessor()).toThrow("accessor: get must be a function, got undefined");
});

it("effects that read an accessor in transactions that fail do not wake each other", () => {
  const backing = signal(0);
  const value = accessor({ get: () => backing.peek(), set: (next) => backing.set(next) });
  const again = signal(0);
  const runs = [0, 0];
  for (const index of [0, 1]) {
    effect(() => {
      runs[index]++;
      again.get();
      expect(() =>
        transaction(() => {
          value.set(index + 1);
          value.get();
          throw new Error("refused");
        }),
      ).toThrow("refused");
    });
  }
  again.set(1);
  expect(runs).toEqual([2, 2]);
});
