import { autorun, compareShallow, computed, observable, runInAction } from "mobx";
import { topTen } from "../rows.js";
import type { Query } from "../trials.js";

/** One computed. A shallow array is a single dependency, where a map would be one for each row. */
export const query: Query = (rows, show) => {
  const table = observable.array(rows, { deep: false });
  const top = computed(() => topTen(table), { equals: compareShallow });
  autorun(() => show(top.get()));
  return (row) => {
    runInAction(() => {
      table[row.id as number] = row;
    });
  };
};
