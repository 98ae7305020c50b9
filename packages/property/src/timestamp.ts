import { transaction, untracked } from "@tendril/core";
import {
  type Places,
  recorder,
  Signal,
  signalPlaces,
  type Traits,
  unrecorded,
} from "@tendril/core/internal";
import { type Stored, UNSET } from "./rules.js";

type Stamped = readonly [value: unknown, time: number | undefined];

/** When a property last changed. To an `UndoStack`, the value and its time are one place. */
export class Timestamp<T> implements Places<undefined, Stamped> {
  readonly #stored: Signal<Stored<T>>;
  readonly #time: Signal<number | undefined>;
  readonly #clock: () => number;

  constructor(stored: Signal<Stored<T>>, clock: () => number, traits: Traits<number | undefined>) {
    this.#stored = stored;
    this.#time = new Signal(stored.peek() === UNSET ? undefined : untracked(clock), traits);
    this.#clock = clock;
  }

  get(): number | undefined {
    return this.#time.get();
  }

  /** Writes the property, and takes the time if that is a change. */
  store(next: Stored<T>): void {
    // Only storing tells whether it is a change, and the clock may throw after that.
    transaction(() =>
      this.#writeAsOne(() => {
        const before = this.#stored.current;
        this.#stored.set(next);
        if (!Object.is(before, this.#stored.current)) this.#time.set(untracked(this.#clock));
      }),
    );
  }

  stateOf(): Stamped {
    return [this.#stored.peek(), this.#time.peek()];
  }

  isSame([older]: Stamped, [newer]: Stamped): boolean {
    return signalPlaces.isSame(older, newer, this.#stored as Signal<unknown>);
  }

  restore(_key: undefined, [value, time]: Stamped): void {
    this.#writeAsOne(() => {
      signalPlaces.restore(this.#stored as Signal<unknown>, value);
      this.#time.set(time);
    });
  }

  #writeAsOne(write: () => void): void {
    recorder?.(undefined, this);
    unrecorded(write);
  }
}
