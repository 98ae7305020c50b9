import { Signal } from "../signal.js";
import { onUndo } from "../undo-log.js";
import type { Change } from "./change.js";

/** What one undo or redo takes back. It has at least one change. */
export interface Step {
  readonly changes: readonly Change[];
  readonly label: string | undefined;
}

/** A stack of steps that can be watched, and that a failed transaction restores. The caller flushes. */
export class Steps {
  readonly hasAny: Signal<boolean>;
  readonly topLabel: Signal<string | undefined>;
  #steps: Step[] = [];

  constructor(subject: string, action: "Undo" | "Redo") {
    this.hasAny = new Signal(false, { subject, key: `can${action}` });
    this.topLabel = new Signal<string | undefined>(undefined, {
      subject,
      key: `${action.toLowerCase()}Label`,
    });
  }

  get size(): number {
    return this.#steps.length;
  }

  get top(): Step | undefined {
    return this.#steps.at(-1);
  }

  /** The label of each step, from the top down. */
  labels(): (string | undefined)[] {
    return this.#steps.map((step) => step.label).reverse();
  }

  push(step: Step): void {
    this.#steps.push(step);
    this.#changed(() => this.#steps.pop());
  }

  pop(): Step | undefined {
    const step = this.#steps.pop();
    if (step !== undefined) this.#changed(() => this.#steps.push(step));
    return step;
  }

  dropOldest(): void {
    const step = this.#steps.shift() as Step;
    this.#changed(() => this.#steps.unshift(step));
  }

  clear(): void {
    const steps = this.#steps;
    this.#steps = [];
    this.#changed(() => {
      this.#steps = steps;
    });
  }

  #changed(takeBack: () => void): void {
    this.#announce();
    onUndo(() => {
      takeBack();
      this.#announce();
    });
  }

  // With `overwrite`, or another stack that is recording would take these signals for places.
  #announce(): void {
    this.hasAny.overwrite(this.size > 0);
    this.topLabel.overwrite(this.top?.label);
  }
}
