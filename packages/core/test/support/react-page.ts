import "./dom.js";
import { act, Component } from "react";
import { createRoot, hydrateRoot } from "react-dom/client";
import { afterEach, beforeEach, expect, vi } from "vitest";

/** A React root for each test, under fake timers. Anything that React complains of fails the test. */
export const page = {
  container: undefined,
  root: undefined,
  complaints: undefined,
  get text() {
    return page.container.textContent;
  },
  show: (element) => act(() => page.root.render(element)),
  hydrate(html, element) {
    act(() => page.root.unmount());
    page.container.innerHTML = html;
    act(() => {
      page.root = hydrateRoot(page.container, element, { onRecoverableError: console.error });
    });
  },
};

/** Shows the error of a child in its place. */
export class Boundary extends Component {
  state = {};
  static getDerivedStateFromError = (error) => ({ error });
  render() {
    return this.state.error ? String(this.state.error) : this.props.children;
  }
}

beforeEach(() => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"] });
  page.container = document.createElement("div");
  page.root = createRoot(page.container);
  page.complaints = vi.spyOn(console, "error").mockImplementation(() => {});
});

afterEach(() => {
  act(() => page.root.unmount());
  vi.runAllTimers();
  vi.useRealTimers();
  const calls = [...page.complaints.mock.calls];
  page.complaints.mockRestore();
  expect(calls).toEqual([]);
});
