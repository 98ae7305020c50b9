import { computed, onDemand } from "@tendril/core";
import { compile } from "svelte/compiler";
import * as runtime from "svelte/internal/server";
import { render } from "svelte/server";
import { expect, onTestFinished, test, vi } from "vitest";
import { airport } from "../../../packages/core/test/support/flights.js";

// The manual's own test mounts components in a document. This one renders on the server.
test("$rows over an onDemand renders its rows, and leaves nothing running a second later", () => {
  const source = "<script>const { rows } = $props();</script>{#each $rows as [id]}{id};{/each}";
  const { code } = compile(source, { generate: "server" }).js;
  const body = code.replace(/^import .*$/m, "").replace("export default", "return");
  const component = new Function("$", body)(runtime);

  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const { from, running } = airport();
  const late = onDemand(() => from("ORD"));
  const rows = computed(() => late.get().toJSON());
  expect(render(component, { props: { rows } }).body.replace(/<!--.*?-->/g, "")).toBe("1;3;");
  expect(running()).toBe(1);
  vi.advanceTimersByTime(1000);
  expect(running()).toBe(0);
});
