import { randomIntegers } from "../../harness/random.js";

/** One row of the table. */
export interface Player {
  id: number;
  team: number;
  score: number;
}

export const TEAMS = 8;
export const LIMIT = 50;

/** Players in random teams. No two have the same score, so no rule for ties is needed. */
export function makePlayers(count: number): Player[] {
  const random = randomIntegers();
  return Array.from({ length: count }, (_, id) => ({
    id,
    team: random(TEAMS),
    // An odd multiplier gives each id a score of its own.
    score: Math.imul(id, 0x2545f491) & 0x3fffffff,
  }));
}

/** Opens a live query of a team's best players, which calls `show`. Returns what closes it. */
export type Open = (team: number, show: (best: readonly Player[]) => void) => () => void;

/** Loads the players. */
export type Load = (players: Player[]) => Open | Promise<Open>;
