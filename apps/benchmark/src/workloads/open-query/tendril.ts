import { effect, scope } from "@tendril/core";
import { sortBy, take } from "@tendril/hashtable";
import { tableOf } from "../live-query/contenders/tendril.js";
import { LIMIT, type Load } from "./players.js";

/** Every query reads one shared index. */
export const load: Load = (players) => {
  const byScore = sortBy(tableOf(players), (player) => player.score, { descending: true });
  return (team, show) =>
    scope(() => {
      const best = take(byScore, { limit: LIMIT, where: (player) => player.team === team });
      effect(() => show(best.toArray()));
    });
};
