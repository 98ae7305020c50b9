import "../../../packages/core/test/support/react-page.js";
import { createRequire } from "node:module";
import { transformSync } from "@babel/core";
import { useLive, useValue } from "@tendril/core/react";
import { field, model } from "@tendril/property";
import { act, createElement as h } from "react";
import { expect, test } from "vitest";
import { airport, idsOf } from "../../../packages/core/test/support/flights.js";
import { page } from "../../../packages/core/test/support/react-page.js";

const require = createRequire(import.meta.url);

class Task extends model({ title: field() }) {}

/** A component with this body, as the React Compiler leaves it. */
function compile(props, body) {
  const { code } = transformSync(`function View({ ${props} }) { ${body} }`, {
    plugins: [require.resolve("babel-plugin-react-compiler")],
    filename: "View.js",
    sourceType: "script",
    configFile: false,
  });
  // It skips what it cannot compile, and renames the props of what it can.
  expect(code).toContain("function View(t0)");
  const names = { require, useValue, useLive, idsOf };
  return new Function(...Object.keys(names), `${code}; return View`)(...Object.values(names));
}

/** What is shown once the prop has moved to a model with the same title, and both are then renamed. */
function titleAfterSwap(View) {
  const [first, second] = [new Task({ title: "same" }), new Task({ title: "same" })];
  for (const task of [first, second]) page.show(h(View, { task }));
  act(() => {
    first.title = "first";
    second.title = "second";
  });
  return page.text;
}

test.each([
  "useValue(task, (task) => task.title)",
  "useValue(task).title",
  "useLive((task) => () => task.title, [task])",
])("%s follows the new model", (call) => {
  expect(titleAfterSwap(compile("task", `return ${call};`))).toBe("second");
});

test("a function that closes over the model goes on following the old one, as the manual warns", () => {
  const View = compile("task", "return useValue(() => task.title);");
  const [first, second] = [new Task({ title: "same" }), new Task({ title: "same" })];
  for (const task of [first, second]) page.show(h(View, { task }));
  act(() => void Object.assign(second, { title: "second" }));
  expect(page.text).toBe("same");
});

test("useLive follows its deps and its rows", () => {
  const { flights, from, views } = airport();
  const View = compile("from, origin", "return idsOf(useLive((at) => from(at), [origin]));");
  for (const origin of ["SFO", "ORD", "ORD"]) page.show(h(View, { from, origin }));
  act(() => void flights.delete(1));
  expect([page.text, views.length]).toEqual(["3", 2]);
});
