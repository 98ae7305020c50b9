import { inspect, isDeepStrictEqual } from "node:util";
import { ContenderProcess } from "./contender-process.js";
import { saveProfile } from "./profile.js";
import type { Case } from "./workload.js";

/** How long and how often a case is run. Times are in milliseconds. */
export interface Plan {
  size: "full" | "tiny";
  /** Two processes may compile the same code differently, so each contender gets several. */
  launches: number;
  warmUp: number;
  round: number;
  /** Rounds per launch. It stops at `fewest` when a single run is much longer than a round. */
  rounds: { fewest: number; most: number };
  /** How long to go on after the rounds, under the CPU profiler. */
  profile?: number;
}

/** The plan that gives figures. */
export const fullPlan: Plan = {
  size: "full",
  launches: 3,
  warmUp: 150,
  round: 30,
  rounds: { fewest: 2, most: 5 },
};

/** The plan that shows where the time goes. */
export const profilePlan: Plan = { ...fullPlan, launches: 1, profile: 2000 };

/** The plan that only checks results. */
export const tinyPlan: Plan = {
  size: "tiny",
  launches: 1,
  warmUp: 0,
  round: 0,
  rounds: { fewest: 1, most: 1 },
};

/** Nanoseconds per operation in each round, and bytes in each launch. Rivals' indexes match. */
export type Samples = Record<"time" | "heap", number[]>;

/** Measures each contender of a case. Throws if one fails or gives a wrong result. */
export async function measure(
  workload: string,
  job: Case,
  plan: Plan,
): Promise<Record<string, Samples>> {
  const size = job.size[plan.size];
  const names = Object.keys(job.contenders);
  const samples = Object.fromEntries<Samples>(names.map((name) => [name, { time: [], heap: [] }]));

  for (let launch = 0; launch < Math.min(plan.launches, job.launches ?? Infinity); launch++) {
    const rivals = names
      .filter((name) => launch === 0 || !job.launchedOnce?.includes(name))
      .map((name) => new ContenderProcess(workload, job.name, name, size));
    try {
      await Promise.all(rivals.map((rival) => rival.ready()));
      for (const rival of rivals) {
        if (job.heap) samples[rival.name].heap.push(await rival.call("weigh"));
        await rival.call("warmUp", plan.warmUp * (job.warmUps ?? 1));
      }
      await alternate(rivals, plan, samples);
      for (const rival of rivals) {
        if (plan.profile) {
          const profile = await rival.call("profile", plan.profile);
          saveProfile(`${workload} ${job.name} ${rival.name}`, profile);
        }
        await check(rival, job, size);
      }
    } finally {
      await Promise.all(rivals.map((rival) => rival.stop()));
    }
  }
  return samples;
}

async function alternate(
  rivals: ContenderProcess[],
  { round, rounds }: Plan,
  samples: Record<string, Samples>,
): Promise<void> {
  const deadline = performance.now() + 2 * round * rounds.most * rivals.length;
  for (let done = 0; done < rounds.most; done++) {
    if (done >= rounds.fewest && performance.now() > deadline) return;
    for (const rival of done % 2 === 0 ? rivals : rivals.toReversed()) {
      samples[rival.name].time.push(await rival.call("time", round));
    }
  }
}

async function check(rival: ContenderProcess, job: Case, size: number): Promise<void> {
  const { result, operations } = await rival.call("outcome");
  const expected = await job.expected(size, operations, rival.name);
  if (expected === undefined) throw new Error("The case expects no result, so nothing is checked");
  if (!isDeepStrictEqual(result, expected)) {
    throw new Error(`${rival.name} gave ${inspect(result)}, but should give ${inspect(expected)}`);
  }
}
