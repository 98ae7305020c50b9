import { effect } from "@tendril/core";

/** The results of `read`, one for each run of an effect that calls it. */
export function watch<T>(read: () => T): T[] {
  const seen: T[] = [];
  effect(() => void seen.push(read()));
  return seen;
}
