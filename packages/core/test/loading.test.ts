import { createContext, runInContext } from "node:vm";
import * as core from "@tendril/core";
import * as inspect from "@tendril/core/inspect";
import * as react from "@tendril/core/react";
import * as vue from "@tendril/core/vue";
import { expect, test, vi } from "vitest";
import { bundle } from "./support/bundle.js";

test("exports the public names and no others", () => {
  expect(Object.keys(core).sort().join(" ")).toBe(
    "UndoStack batch compare computed detached effect onCleanup onDemand scope signal transaction untracked when",
  );
  expect(Object.keys(react).sort()).toEqual(["useLive", "useValue"]);
  expect(Object.keys(vue).sort()).toEqual(["useLive", "useValue"]);
  expect(Object.keys(inspect).sort()).toEqual(["graphOf", "trace"]);
});

test("warns once when more copies load, and says how to find the second", () => {
  const warn = vi.fn();
  const realm = createContext({ console: { warn } });
  const copy = bundle('import { signal } from "./index.js"; signal(0);');
  runInContext(copy, realm);
  expect(warn).not.toHaveBeenCalled();
  runInContext(copy, realm);
  runInContext(copy, realm);
  expect(warn.mock.calls).toEqual([[expect.stringContaining("npm ls @tendril/core")]]);
});

test("runs without Symbol.dispose or any global of Node, and a compiled using still works", () => {
  const log = [];
  const realm = createContext({ log });
  // The real property cannot be deleted, so the realm gets a Symbol that never had it.
  const hide = `{
    const real = Symbol;
    Symbol = Object.assign((name) => real(name), { for: real.for, toStringTag: real.toStringTag });
  }`;
  const program = `
    import { effect, signal } from "./index.js";
    const count = signal(1);
    {
      using stop = effect(() => log.push(count.get()));
      count.set(2);
    }
    count.set(3);
    log.push(Symbol.dispose);`;
  runInContext(hide + bundle(program), realm);
  expect(log).toEqual([1, 2, undefined]);
});

test("a bundle that imports only compare holds none of the graph", () => {
  const script = bundle('import { compare } from "./index.js"; compare(1, 2);');
  expect(script).toContain("natural order");
  expect(script).not.toContain("firstReader");
});

test("a bundle that does not import UndoStack holds none of it", () => {
  const script = (names) => bundle(`export { ${names} } from "./index.js";`, { format: "esm" });
  for (const word of ["canUndo", "netChanges", "stateOf", "withRecorder"]) {
    expect(script("UndoStack")).toContain(word);
    expect(script("signal, computed, effect, transaction")).not.toContain(word);
  }
});
