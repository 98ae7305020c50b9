import { computed, effect, scope, signal, transaction, untracked } from "@tendril/core";
import { expect, test } from "vitest";

// A scenario's steps are run once for each call that they make to a user's callback, with that one
// call misbehaving. An undisturbed twin then plays the writes that were accepted, and must agree.

export interface Scenario {
  /** Each is one write, or one batch or transaction. */
  steps: (() => unknown)[];
  /** The whole contents, as plain data. */
  read(): unknown;
  /** The write that a callback makes when it calls back in. */
  write(): unknown;
  /** Set if a step that throws has made its write all the same, as when an effect throws. */
  writesStand?: boolean;
  /** For something derived, which may show the error until this makes it run its callbacks again. */
  mend?(): void;
  /** Set if `write` sends something out, which no transaction takes back. */
  isSentOut?: boolean;
  /** Further assertions, made after each step that leaves it readable. */
  check?(): void;
  /** What a callback calls to stop the very thing that is calling it. */
  stop?(): void;
}

/** Wraps a user's callback, so that any one of its calls can be made to misbehave. */
export type Spy = <F>(callback: F) => F;

export const FAULT = new Error("injected fault");
const GIVE_UP = new Error("the transaction gives up");
const CLEAR_REFUSAL = /must not (write|change)|cycle|changed during iteration/;

let openAbandoned = 0;

/** Runs a transaction that fails. A callback's error may make it fail sooner. */
export function abandoned(run: () => unknown): void {
  try {
    transaction(() => {
      openAbandoned++;
      try {
        run();
      } finally {
        openAbandoned--;
      }
      throw GIVE_UP;
    });
  } catch (error) {
    if (error !== GIVE_UP) throw error;
  }
}

function throwFault(): never {
  throw FAULT;
}

const intrusions = {
  throws: throwFault,
  "throws for the rest of the step": throwFault,
  reads: (scenario) => untracked(scenario.read),
  "reads through a computed": (scenario) => computed(scenario.read).peek(),
  writes: (scenario) => scenario.write(),
  "writes in a transaction that fails": (scenario) => abandoned(scenario.write),
  "stops it": (scenario) => scenario.stop(),
};

const FAILED = "failed";

/** What `run` returns, as text. The only errors allowed are the injected one, and clear refusals. */
function outcome(run: () => unknown): string {
  try {
    return JSON.stringify(run()) ?? "";
  } catch (error) {
    for (const cause of error.errors ?? [error])
      if (cause !== FAULT && cause !== GIVE_UP && !CLEAR_REFUSAL.test(cause.message)) throw error;
    return FAILED;
  }
}

/** Plays the steps, with the `n`-th call misbehaving. */
function disturb(build: (spy: Spy) => Scenario, intrusion: string, n: number) {
  const run = { calls: 0, at: -1, hasWritten: false, threw: [], history: [], final: "" };
  let step = -1;
  const misbehave = () => {
    if (++run.calls === n) run.at = step;
    else if (run.at !== step || !intrusion.includes("rest of the step")) return;
    intrusions[intrusion](scenario);
    run.hasWritten = intrusion === "writes" && openAbandoned === 0;
  };
  const spy = (callback) =>
    function (...args) {
      if (step >= 0) misbehave();
      return callback.apply(this, args);
    };
  let scenario: Scenario;
  let seen: string;
  const stop = scope(() => {
    scenario = build(spy);
    effect(() => {
      seen = outcome(scenario.read);
    });
  });
  scenario.steps.forEach((perform, index) => {
    step = index;
    run.threw.push(outcome(() => void perform()) === FAILED);
    step = -1;
    const contents = outcome(scenario.read);
    run.history.push(contents);
    if (contents !== FAILED) scenario.check?.();
    if (seen !== FAILED && contents !== FAILED) expect(seen, "what an effect saw").toBe(contents);
  });
  scenario.mend?.();
  if (intrusion !== "stops it") scenario.write();
  run.final = outcome(scenario.read);
  expect(seen, "what an effect saw in the end").toBe(run.final);
  stop();
  return run;
}

/** The contents after each step and in the end, had the callback's write come at `place`. */
function replay(build: (spy: Spy) => Scenario, run, place: string): string[] {
  const history: string[] = [];
  scope(() => {
    const twin = build((callback) => callback);
    twin.steps.forEach((perform, index) => {
      if (index === run.at && place === "before") twin.write();
      if (!run.threw[index] || twin.writesStand) perform();
      if (index === run.at && place === "after") twin.write();
      history.push(outcome(twin.read));
    });
    twin.mend?.();
    twin.write();
    history.push(outcome(twin.read));
  })();
  return history;
}

function expectAgreement(build, run, { mend }: Scenario): void {
  const actual = [...run.history, run.final];
  const mayBeUndone = run.threw[run.at];
  const places = run.hasWritten
    ? ["before", "after", ...(mayBeUndone ? ["never"] : [])]
    : ["never"];
  const twins = places.map((place) =>
    replay(build, run, place).map((contents, index) =>
      mend && run.history[index] === FAILED && index >= run.at ? FAILED : contents,
    ),
  );
  expect(actual).toEqual(twins.find((twin) => `${twin}` === `${actual}`) ?? twins[0]);
}

/** From the step after the one that stopped it, nothing changes. */
function expectStillness({ history, at, final }): void {
  expect(new Set([...history.slice(at), final]).size).toBe(1);
}

function expectWorkingGraph(): void {
  const source = signal(1);
  const double = computed(() => source.get() * 2);
  const seen: number[] = [];
  const stop = double.subscribe((value) => seen.push(value));
  abandoned(() => source.set(2));
  source.set(3);
  stop();
  expect(seen).toEqual([2, 6]);
}

/** Declares one test of the scenario for each way in which a callback can misbehave. */
export function injectFaults(title: string, build: (spy: Spy) => Scenario): void {
  let sample: Scenario;
  scope(() => {
    sample = build((callback) => callback);
  })();
  for (const intrusion of Object.keys(intrusions)) {
    if (intrusion === "stops it" && sample.stop === undefined) continue;
    if (intrusion.includes("transaction") && sample.isSentOut) continue;
    test(`${title}: all is well when any one call ${intrusion}`, () => {
      const { calls } = disturb(build, intrusion, 0);
      expect(calls).toBeGreaterThan(0);
      for (let n = 1; n <= calls; n++) {
        try {
          const run = disturb(build, intrusion, n);
          if (intrusion === "stops it") expectStillness(run);
          else expectAgreement(build, run, sample);
          expectWorkingGraph();
        } catch (error) {
          error.message = `At call ${n} of ${calls}: ${error.message}`;
          throw error;
        }
      }
    });
  }
}
