import { createSchema, createWasmStore, number, table } from "@rindle/wasm";
import { LIMIT, type Load } from "./players.js";

const player = table("player")
  .columns({ id: number(), team: number(), score: number() })
  .primaryKey("id");

/** The fastest form that we found. Ordering by team first, to seek to it, is much slower. */
export const load: Load = async (players) => {
  const store = await createWasmStore(createSchema({ tables: [player] }));
  await store.write((writes) => {
    for (const row of players) writes.add("player", row);
  });
  return (team, show) => {
    const best = store.query.player.where
      .team(team)
      .orderBy("score", "desc")
      .limit(LIMIT)
      .materialize();
    best.subscribe(show);
    return () => best.destroy();
  };
};
