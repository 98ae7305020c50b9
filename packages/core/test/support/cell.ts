import { flush, noteWrite, onUndo, Probe, ReadableValue } from "@tendril/core/internal";

/** The least structure that joins the graph by a probe, in the way that a table's key does. */
export class Cell extends ReadableValue {
  isWatched = false;
  #value;
  #probe = new Probe({
    hasChanged: (seen) => seen !== this.#value,
    onWatch: () => (this.isWatched = true),
    onUnwatch: () => (this.isWatched = false),
  });

  constructor(value) {
    super();
    this.#value = value;
  }

  get [Symbol.toStringTag]() {
    return "Cell";
  }

  get() {
    this.#probe.track(this.#value);
    return this.#value;
  }

  set(value) {
    const previous = this.#value;
    if (value === previous) return;
    onUndo(() => this.#store(previous));
    this.#store(value);
    flush();
  }

  #store(value) {
    this.#value = value;
    if (this.isWatched) this.#probe.notify();
    else noteWrite();
  }
}
