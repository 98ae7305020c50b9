import { setTimeout } from "node:timers/promises";
import { batch, effect } from "@tendril/core";
import logUpdate from "log-update";

const STEPS_PER_FRAME = 160;
export const FRAME_MILLISECONDS = 33;

/** Takes the steps at a pace that people can follow, and redraws when what `draw` read changes. */
export async function animate(steps: Iterator<unknown>, draw: () => string): Promise<void> {
  const stop = effect(() => logUpdate(draw()));
  // However many changes a frame holds, the effect runs once, when the batch ends.
  while (batch(() => playFrame(steps))) await setTimeout(FRAME_MILLISECONDS);
  stop();
  logUpdate.done();
}

/** Takes one frame's worth of steps. Returns whether there may be steps left. */
export function playFrame(steps: Iterator<unknown>): boolean {
  for (let step = 0; step < STEPS_PER_FRAME; step++) {
    if (steps.next().done) return false;
  }
  return true;
}
