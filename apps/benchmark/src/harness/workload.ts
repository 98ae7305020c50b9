/** A family of jobs, and what Tendril aims for in them. The default export of a workload's file. */
export interface Workload {
  title: string;
  /** What a reader of the figures should know, in Markdown. The docs show it above them. */
  notes?: string;
  cases: Case[];
  targets: Target[];
  memory?: MemoryTarget[];
  /** Why it cannot run on this machine, if it cannot: "it needs a PostgreSQL server". */
  skip?(): string | undefined | Promise<string | undefined>;
}

/** One job, which every contender does in its own best idiom. */
export interface Case {
  name: string;
  /** What one operation is, in the singular: "update", "item". */
  unit: string;
  /** The size of the job in a measured run, and in a run that only checks results. */
  size: { full: number; tiny: number };
  /** By name. Ours is "tendril"; the same job with no reactivity is "by hand". */
  contenders: Record<string, Contender>;
  /** The right result, worked out plainly, after a trial has done `operations` in all. */
  expected(size: number, operations: number, contender: string): unknown;
  /** How many processes each contender gets, one after another. Fewer where set-up is slow. */
  launches?: number;
  /** Contenders that get one process only: those far from any close call, or shown just for scale. */
  launchedOnce?: string[];
  /** How many times the usual warm-up it needs: more, where there is much code to compile. */
  warmUps?: number;
  /** Also weigh the heap and array buffers that one `run` leaves. `size` must count rows. */
  heap?: boolean;
}

/** Sets a trial up, untimed, in a process of its own. It imports its library when called. */
export type Contender = (size: number) => Trial | Promise<Trial>;

/** A job that is ready to be timed, any number of times. */
export interface Trial {
  /** How many operations one `run` does. Enough to take 0.1 ms, so that the clock costs nothing. */
  operations: number;
  /**
   * Anything to keep alive. When the last object of a shape is collected, the engine drops the code
   * compiled for it, so a trial whose `prepare` discards everything keeps one used instance here.
   */
  resident?: unknown;
  /** Untimed, before each `run`. */
  prepare?(): unknown;
  /** The timed work. It returns (or promises) a result that depends on all of that work. */
  run(): unknown;
  /** Untimed. If present, this is checked in place of what `run` returned. */
  result?(): unknown;
}

/** A ratio to reach: the peer's cost over the subject's, so that above 1 is better. */
export interface Target {
  name: string;
  /** The geometric mean is taken over these cases. By default, over all of the workload's. */
  cases?: string[];
  /** The best of these counts. */
  peers: string[];
  /** "tendril" by default. */
  subject?: string;
  /** "time" by default. */
  metric?: "time" | "heap";
  /** Turns the ratio over: the subject may cost at most this many times what the peer does. */
  atMost?: boolean;
  must?: number;
  goal?: number;
}

/** The most bytes that Tendril should hold for each row of a case, whose size is its rows. */
export interface MemoryTarget {
  name: string;
  /** It must set `heap`. */
  case: string;
  must?: number;
  goal?: number;
}
