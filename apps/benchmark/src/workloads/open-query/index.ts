import { perSize } from "../../harness/per-size.js";
import type { Contender, Workload } from "../../harness/workload.js";
import { LIMIT, type Load, makePlayers, type Player, TEAMS } from "./players.js";

// Team 0's query stays open, so no timed query is the same as one that is already there.
const teams = Array.from({ length: TEAMS - 1 }, (_, index) => index + 1);

function contender(library: () => Promise<{ load: Load }>): Contender {
  return async (size) => {
    const open = await (await library()).load(makePlayers(size));
    return {
      operations: teams.length,
      resident: open(0, () => {}),
      run: () =>
        teams.map((team) => {
          let shown: readonly Player[] | undefined;
          const close = open(team, (best) => {
            shown ??= best;
          });
          close();
          return shown;
        }),
    };
  };
}

export default {
  title: "Opening a query",
  notes: `A new live query, the top 50 of one team in eight, is opened, read and closed. The table has
100,000 rows, and a query for another team stays open, so each library can reuse what it built for
that one. Tendril uses \`take\` over a shared \`sortBy\`.`,
  cases: [
    {
      name: "open and close",
      unit: "query",
      size: { full: 100_000, tiny: 1000 },
      warmUps: 3,
      contenders: {
        tendril: contender(() => import("./tendril.js")),
        "@rindle/wasm": contender(() => import("./rindle.js")),
      },
      expected: perSize((size) => {
        const ranked = makePlayers(size).sort((a, b) => b.score - a.score);
        return teams.map((team) => ranked.filter((one) => one.team === team).slice(0, LIMIT));
      }),
    },
  ],
  targets: [{ name: "Open and close a query", peers: ["@rindle/wasm"], must: 5, goal: 50 }],
} satisfies Workload;
