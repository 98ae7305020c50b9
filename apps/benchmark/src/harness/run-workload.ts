import { loadWorkload } from "./discover.js";
import { measure, type Plan, type Samples } from "./measure.js";
import { type Figure, quartiles, ratio } from "./statistics.js";
import { judge, judgeMemory, type MemoryResult, type TargetResult } from "./verdict.js";
import type { Case } from "./workload.js";

/** What one contender cost in one case. */
export interface ContenderResult {
  name: string;
  nanoseconds: Figure;
  bytes?: Figure;
  /** Its time over Tendril's. */
  ratio?: Figure;
}

/** The figures of one case. */
export interface CaseResult {
  name: string;
  unit: string;
  size: number;
  contenders: ContenderResult[];
}

/** The figures and verdicts of one workload. */
export interface WorkloadResult {
  name: string;
  title: string;
  notes?: string;
  /** Why nothing was measured. */
  skipped?: string;
  cases: CaseResult[];
  targets: TargetResult[];
  memory?: MemoryResult[];
}

/** What to run of a workload, and how. */
export interface RunOptions {
  plan: Plan;
  includes(caseName: string): boolean;
  /** The only contenders to run. Targets are then not judged. */
  only?: string[];
  onCase(result: CaseResult): void;
}

/** Measures a workload's cases, and judges each target whose cases were all measured. */
export async function runWorkload(name: string, options: RunOptions): Promise<WorkloadResult> {
  const { plan, only } = options;
  const workload = await loadWorkload(name);
  const { title, notes } = workload;
  const skipped = await workload.skip?.();
  if (skipped) return { name, title, skipped, cases: [], targets: [] };

  const samples = new Map<string, Record<string, Samples>>();
  const cases: CaseResult[] = [];

  for (const job of workload.cases.filter((job) => options.includes(job.name))) {
    const contenders = Object.entries(job.contenders).filter(
      ([key]) => only?.includes(key) ?? true,
    );
    if (contenders.length === 0) continue;
    const chosen = { ...job, contenders: Object.fromEntries(contenders) };
    const measured = await measure(name, chosen, plan).catch((error: Error) => {
      throw new Error(`${job.name}: ${error.message}`);
    });
    const result = describe(job, plan, measured);
    samples.set(job.name, measured);
    cases.push(result);
    options.onCase(result);
  }

  function caseOf(target: { name: string }, caseName: string): Case {
    const job = workload.cases.find((job) => job.name === caseName);
    if (!job) throw new Error(`Target "${target.name}" names no case: "${caseName}"`);
    return job;
  }

  const targets = workload.targets.flatMap((target) => {
    const needed = target.cases?.map((caseName) => caseOf(target, caseName)) ?? workload.cases;
    const measured = needed.map((job) => samples.get(job.name)).filter((one) => !!one);
    return only || measured.length < needed.length ? [] : [judge(target, measured)];
  });
  const memory = workload.memory?.flatMap((target) => {
    const job = caseOf(target, target.case);
    const measured = samples.get(job.name);
    return only || !measured ? [] : [judgeMemory(target, measured, job.size[plan.size])];
  });
  return { name, title, notes, cases, targets, memory };
}

function describe(job: Case, plan: Plan, samples: Record<string, Samples>): CaseResult {
  const contenders = Object.entries(samples).map(([name, { time, heap }]) => ({
    name,
    nanoseconds: quartiles(time),
    bytes: job.heap ? quartiles(heap) : undefined,
    ratio: name !== "tendril" && samples.tendril ? ratio(time, samples.tendril.time) : undefined,
  }));
  return { name: job.name, unit: job.unit, size: job.size[plan.size], contenders };
}
