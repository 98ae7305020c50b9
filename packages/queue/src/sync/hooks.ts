import { OwedCalls } from "@tendril/core/internal";

type Hook<T> = ((item: T) => void) | undefined;

/** The calls of `onEnter` and `onLeave` that a queue owes. */
export class Hooks<T> extends OwedCalls {
  constructor(
    subject: string,
    private readonly onEnter: Hook<T>,
    private readonly onLeave: Hook<T>,
  ) {
    super(`${subject}: cycle: onEnter or onLeave keeps changing the queue`);
  }

  enter(item: T): void {
    if (this.onEnter !== undefined) this.add(this.onEnter.bind(undefined, item));
  }

  leave(item: T): void {
    if (this.onLeave !== undefined) this.add(this.onLeave.bind(undefined, item));
  }
}
