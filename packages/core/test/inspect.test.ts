import { batch, computed, effect, onDemand, scope, signal } from "@tendril/core";
import { graphOf, trace } from "@tendril/core/inspect";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { abandon, fail } from "#testing/failure";
import { bundle } from "./support/bundle.js";
import { Cell } from "./support/cell.js";
import { chain } from "./support/chain.js";

function traced() {
  const runs = [];
  onTestFinished(trace((run) => runs.push(run)));
  return runs;
}

describe("trace", () => {
  test("reports each later run with its name and what changed, until it is stopped", () => {
    const [price, count] = [signal(1, { name: "price" }), signal(5)];
    const runs = [];
    const stop = trace((run) => runs.push(run));
    effect(() => price.get() * count.get(), { name: "total" });
    price.set(2);
    batch(() => [count.set(6), price.set(3)]);
    stop();
    price.set(4);
    expect(runs).toStrictEqual([
      { name: "total", causes: [{ source: 'signal "price"', previous: 1, value: 2 }] },
      {
        name: "total",
        causes: [
          { source: 'signal "price"', previous: 2, value: 3 },
          { source: "signal", previous: 5, value: 6 },
        ],
      },
    ]);
  });

  test("what was set back, abandoned or computed the same is no cause", () => {
    const [a, b, c] = [signal(0), signal(0), signal(0, { name: "c" })];
    const isLarge = computed(() => c.get() > 9);
    effect(() => [a.get(), b.get(), c.get(), isLarge.get()]);
    const runs = traced();
    batch(() => [a.set(1), a.set(0), abandon(() => b.set(1)), c.set(1)]);
    expect(runs).toEqual([
      { name: undefined, causes: [{ source: 'signal "c"', previous: 0, value: 1 }] },
    ]);
  });

  test("names every computed that changed, and runs none that the effect no longer reads", () => {
    const count = signal(1);
    const double = computed(() => count.get() * 2, { name: "double", equals: (a, b) => a === b });
    const triple = computed(() => count.get() * 3, { name: "triple" });
    const compute = vi.fn(() => count.get());
    const onlyAtFirst = computed(compute);
    effect(() => [double.get(), triple.get() === 3 && onlyAtFirst.get()]);
    const runs = traced();
    count.set(2);
    expect(runs[0].causes).toEqual([
      { source: 'computed "double"', previous: 2, value: 4 },
      { source: 'computed "triple"', previous: 3, value: 6 },
    ]);
    expect(compute).toHaveBeenCalledTimes(1);
  });

  test("reports a run that throws, and gives a failed computed no value", () => {
    const count = signal(1);
    const checked = computed(() => count.get() || fail("zero"));
    effect(() => checked.get());
    const runs = traced();
    expect(() => count.set(0)).toThrow("zero");
    count.set(2);
    expect(runs.map(({ causes }) => causes)).toStrictEqual([
      [{ source: "computed", previous: 1 }],
      [{ source: "computed", value: 2 }],
    ]);
  });

  test("the default listener prints one line", () => {
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    onTestFinished(() => log.mockRestore());
    const [room, cell] = [signal("lobby", { name: "room" }), new Cell(1)];
    effect(() => [room.get(), cell.get()], { name: "join\nroom" });
    using _tracing = trace();
    batch(() => [room.set("hall"), cell.set(2)]);
    expect(log.mock.calls).toEqual([
      ['effect "join room" ran: signal "room" changed from "lobby" to "hall"; structure changed'],
    ]);
  });

  test.each([
    [{ id: 1, delay: 5 }, { id: 1, delay: 20 }, "{delay: 5, …} to {delay: 20, …}"],
    [
      undefined,
      { a: 1, b: "x", c: {}, d: [], e: 5 },
      'undefined to {a: 1, b: "x", c: an object, d: an array, …}',
    ],
    [[], [1, 2, 3, 4, 5], "[] to [1, 2, 3, 4, …]"],
    [
      new Map(),
      Object.defineProperty({}, "lazy", { enumerable: true, get: () => fail("ran") }),
      "an object to {}",
    ],
  ])("that line shows what differs in a row, and runs no getter (%#)", (before, after, words) => {
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    onTestFinished(() => log.mockRestore());
    const row = signal(before);
    effect(() => void row.get());
    using _tracing = trace();
    row.set(after);
    expect(log.mock.calls).toEqual([[`effect ran: signal changed from ${words}`]]);
  });

  test("stops with its owner, whose onError takes its errors, and disturbs no other", () => {
    const count = signal(0);
    const onError = vi.fn();
    effect(() => count.get());
    const stop = scope(() => trace(() => fail("listener")), { onError });
    const runs = traced();
    count.set(1);
    stop();
    count.set(2);
    expect([onError.mock.calls, runs.length]).toEqual([[[new Error("listener")]], 2]);
  });

  test("what a listener reads subscribes nothing", () => {
    const [count, cell] = [signal(0), new Cell(0)];
    effect(() => count.get());
    using _tracing = trace(() => cell.get());
    count.set(1);
    expect(cell.isWatched).toBe(false);
  });

  test("refuses a bad listener, and an effect refuses a bad name before it runs", () => {
    expect(() => trace(1)).toThrow(new TypeError("trace: listener must be a function, got 1"));
    expect(() => effect(() => fail("ran"), { name: 1 })).toThrow(
      new TypeError("effect: name must be a string, got 1"),
    );
  });

  test("effect can still be passed to map", () => {
    const body = vi.fn();
    [body, body].map(effect);
    expect(body).toHaveBeenCalledTimes(2);
  });
});

describe("graphOf", () => {
  test("draws each value once, with an arrow from each source", () => {
    const price = signal(1, { name: "price" });
    const tax = computed(() => price.get() / 5, { name: "tax" });
    const total = computed(() => price.get() + tax.get());
    expect(graphOf(total, tax).split("\n  ")).toEqual([
      "flowchart LR",
      'n0["computed"]',
      'n1["computed #quot;tax#quot;"]',
      'n2["signal #quot;price#quot;"]',
      "n2 --> n0",
      "n1 --> n0",
      "n2 --> n1",
    ]);
  });

  test("subscribes neither what it draws nor the effect that calls it", () => {
    const cell = new Cell(1);
    const draw = vi.fn(() => graphOf(computed(() => cell.get())));
    effect(draw);
    cell.set(2);
    expect([cell.isWatched, draw.mock.calls.length]).toEqual([false, 1]);
  });

  test("draws a value that fails, an onDemand, and a chain of any length", () => {
    const count = signal(0);
    expect(graphOf(computed(() => count.get() || fail("zero")))).toContain("n1 --> n0");
    expect(graphOf(onDemand(() => count))).toContain('n0["onDemand"]\n  n1["signal"]\n  n1 --> n0');
    expect(graphOf(chain(count, 20_000)).match(/-->/g)).toHaveLength(20_000);
  });

  test("a name stays text", () => {
    const name = '"]\nn9 --> n0 %% <b>`*_x_*`</b> #35; $$ by_délai 🌱';
    const [, box, ...rest] = graphOf(signal(0, { name })).split("\n");
    const [, caption] = box.match(/^ {2}n0\["((?:[\p{L}\d .,_-]|#\w+;)*)"\]$/u);
    const decode = (_, code) => (code === "quot" ? '"' : String.fromCodePoint(code));
    expect([caption.replace(/#(\w+);/g, decode), rest]).toEqual([`signal "${name}"`, []]);
    expect(caption).toContain("#95;x#95;");
    expect(caption).toContain("by_délai");
  });

  test("refuses a root that is not Tendril's", () => {
    expect(() => graphOf(new Map())).toThrow(
      new TypeError("graphOf: each root must be a Readable or a structure, got an object"),
    );
  });
});

test("a bundle holds none of the inspector, onDemand or when unless it imports them", () => {
  const marks = /flowchart|tracers|keepFor|setTimeout|AbortError/;
  expect(bundle('export { signal, computed, effect } from "./index.js";')).not.toMatch(marks);
  expect(bundle('export * from "./inspect.js";')).toMatch(marks);
});
