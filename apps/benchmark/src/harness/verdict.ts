import type { Samples } from "./measure.js";
import { type Figure, geometricMean, quartiles, ratio } from "./statistics.js";
import type { MemoryTarget, Target } from "./workload.js";

/** Where a figure stands against its bounds. */
export type Verdict =
  "misses the must" | "meets the must" | "meets the goal" | "below the goal" | "";

/** How a target came out. */
export interface TargetResult extends Pick<Target, "name" | "must" | "goal" | "atMost"> {
  /** The best of the target's peers. */
  peer: string;
  ratio: Figure;
  verdict: Verdict;
}

/** How a memory target came out. */
export interface MemoryResult extends Pick<MemoryTarget, "name" | "must" | "goal"> {
  bytesPerRow: number;
  verdict: Verdict;
}

/** Places a value against its must and its goal. */
export function verdictOf(
  value: number,
  { must, goal, atMost }: Pick<Target, "must" | "goal" | "atMost">,
): Verdict {
  const meets = (bound: number): boolean => (atMost ? value <= bound : value >= bound);
  if (must !== undefined && !meets(must)) return "misses the must";
  if (goal !== undefined && meets(goal)) return "meets the goal";
  if (must !== undefined) return "meets the must";
  return goal === undefined ? "" : "below the goal";
}

/** Judges a target by the samples of each of its cases. */
export function judge(target: Target, cases: Record<string, Samples>[]): TargetResult {
  const { name, must, goal, atMost, subject = "tendril", metric = "time" } = target;
  const against = (peer: string): Figure =>
    geometricMean(
      cases.map((samples) => {
        const [ours, theirs] = [subject, peer].map((contender) => {
          if (samples[contender]?.[metric].length) return samples[contender][metric];
          throw new Error(`Target "${name}" needs the ${metric} of "${contender}" in every case`);
        });
        return atMost ? ratio(ours, theirs) : ratio(theirs, ours);
      }),
    );
  const [hardest] = target.peers
    .map((peer) => ({ peer, ratio: against(peer) }))
    .sort((a, b) => (a.ratio.median - b.ratio.median) * (atMost ? -1 : 1));
  return { name, must, goal, atMost, ...hardest, verdict: verdictOf(hardest.ratio.median, target) };
}

/** Judges a memory target by the samples of its case, which had that many rows. */
export function judgeMemory(
  { name, must, goal }: MemoryTarget,
  samples: Record<string, Samples>,
  rows: number,
): MemoryResult {
  const heap = samples.tendril?.heap;
  if (!heap?.length) throw new Error(`Target "${name}" needs the heap of "tendril"`);
  const bytesPerRow = quartiles(heap.map((bytes) => bytes / rows)).median;
  const verdict = verdictOf(bytesPerRow, { must, goal, atMost: true });
  return { name, must, goal, bytesPerRow, verdict };
}
