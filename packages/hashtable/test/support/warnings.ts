import { onTestFinished, vi } from "vitest";

/** The warnings that are printed from now until the test ends. */
export function warnings() {
  const printed = [];
  const warn = vi.spyOn(console, "warn").mockImplementation((text) => printed.push(text));
  onTestFinished(() => warn.mockRestore());
  return printed;
}
