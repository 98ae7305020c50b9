import { detached, type Stop } from "@tendril/core";
import { compareBy, Inspectable, isThenable, requireFunction } from "@tendril/core/internal";
import { ListenerList } from "./listener-list.js";
import { type ListenOptions, readTerms } from "./options.js";
import { SELF } from "./self.js";

/**
 * Listeners that answer. Handlers are ordered, added and removed as the listeners of a `Subject` are,
 * and they too run untracked and with no owner. But one that throws ends the call, and its error goes
 * to the caller, who would otherwise act on answers that were never given.
 *
 * @example
 * ```ts
 * const mayClose = new Hook<[path: string], boolean>();
 * mayClose.tap((path) => !unsaved.has(path));
 * if (mayClose.every("notes.txt")) close("notes.txt");
 * ```
 */
export class Hook<Args extends unknown[] = [], Result = unknown> extends Inspectable {
  declare private readonly [SELF]: this;
  readonly #handlers = new ListenerList();

  /** Makes a hook with no handlers. */
  constructor() {
    super();
    compareBy(this, this.toJSON);
    this[SELF] = this;
  }

  /**
   * Adds a handler. O(1) amortised.
   *
   * @param handler Gets the arguments of each call, and returns its answer.
   * @param options A priority, and a signal that removes the handler.
   * @returns A function that removes it. It is also removed when its owner stops.
   * @throws TypeError if the handler is not a function, or an option has the wrong type, and
   * RangeError for a priority of `NaN`.
   */
  tap(handler: (...args: Args) => Result, options?: ListenOptions): Stop {
    requireFunction("Hook", "handler", handler);
    return this[SELF].#handlers.add(readTerms("Hook", handler, options));
  }

  /**
   * Every handler's answer, in order.
   *
   * @param args What each handler gets.
   */
  call(...args: Args): Result[] {
    const answers: Result[] = [];
    this[SELF].#askUntil(args, (answer) => {
      answers.push(answer);
      return false;
    });
    return answers;
  }

  /**
   * `false` as soon as a handler answers `false`, and the rest are then not asked. Otherwise `true`:
   * no other answer is a veto, not even `undefined` or 0.
   *
   * @param args What each handler gets.
   * @throws TypeError if a handler answers with a promise, which could not veto in time. Use
   * {@link everyAsync} for those.
   */
  every(...args: Args): boolean {
    return this[SELF].#askUntil(args, isVeto) === undefined;
  }

  /**
   * The first answer that is not `undefined`. The handlers after it are not asked.
   *
   * @param args What each handler gets.
   */
  first(...args: Args): Result | undefined {
    return this[SELF].#askUntil(args, (answer) => answer !== undefined);
  }

  /**
   * As {@link call}, but each answer is awaited before the next handler is asked. One that is removed
   * before its turn is not asked, and nor is one that is added meanwhile. Calls may overlap.
   *
   * @param args What each handler gets.
   * @returns A promise of the answers. It rejects as soon as a handler throws or rejects.
   */
  async callAsync(...args: Args): Promise<Awaited<Result>[]> {
    const answers: Awaited<Result>[] = [];
    await this[SELF].#awaitUntil(args, (answer) => {
      answers.push(answer);
      return false;
    });
    return answers;
  }

  /**
   * As {@link every}, with each answer awaited as in {@link callAsync}.
   *
   * @param args What each handler gets.
   */
  async everyAsync(...args: Args): Promise<boolean> {
    return (await this[SELF].#awaitUntil(args, (answer) => answer === false)) === undefined;
  }

  /**
   * As {@link first}, with each answer awaited as in {@link callAsync}.
   *
   * @param args What each handler gets.
   */
  firstAsync(...args: Args): Promise<Awaited<Result> | undefined> {
    return this[SELF].#awaitUntil(args, (answer) => answer !== undefined);
  }

  /** What `JSON.stringify` and `console.log` show. */
  toJSON(): { handlers: number } {
    return { handlers: this[SELF].#handlers.size };
  }

  /** The name that it is printed with. */
  get [Symbol.toStringTag](): string {
    return "Hook";
  }

  /** Asks the handlers in turn, and returns the answer that was final, if one was. */
  #askUntil(args: Args, isFinal: (answer: Result) => boolean): Result | undefined {
    const subscriptions = this.#handlers.inOrder();
    const count = subscriptions.length;
    return detached(() => {
      for (let place = 0; place < count; place++) {
        const handler = subscriptions[place].claim();
        if (handler === undefined) continue;
        const answer = handler(...args) as Result;
        if (isFinal(answer)) return answer;
      }
      return undefined;
    });
  }

  async #awaitUntil(
    args: Args,
    isFinal: (answer: Awaited<Result>) => boolean,
  ): Promise<Awaited<Result> | undefined> {
    for (const subscription of this.#handlers.inOrder().slice()) {
      const handler = subscription.claim();
      if (handler === undefined) continue;
      const answer = await detached(() => handler(...args) as Result);
      if (isFinal(answer)) return answer;
    }
    return undefined;
  }
}

function isVeto(answer: unknown): boolean {
  if (isThenable(answer)) {
    throw new TypeError(
      "Hook: every needs an answer at once, but a handler gave a promise. Use everyAsync instead",
    );
  }
  return answer === false;
}
