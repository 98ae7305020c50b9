import type { Row } from "../rows.js";
import type { Query } from "../trials.js";

/** The floor: running totals, kept in order. It relies on rows never changing group or state. */
export const query: Query = (rows, show) => {
  const table = new Map<Row["id"], Row>();
  const groups: { total: number; rank: number }[] = [];
  for (const row of rows) {
    table.set(row.id, row);
    groups[row.group] ??= { total: 0, rank: 0 };
    if (row.active) groups[row.group].total += row.amount;
  }
  const ranking = groups.toSorted((a, b) => b.total - a.total);
  for (const [rank, group] of ranking.entries()) group.rank = rank;
  const showTop = (): void => show(ranking.slice(0, 10).map((group) => group.total));
  showTop();

  function swap(upper: number): void {
    [ranking[upper], ranking[upper + 1]] = [ranking[upper + 1], ranking[upper]];
    ranking[upper].rank--;
    ranking[upper + 1].rank++;
  }

  return (row) => {
    const previous = table.get(row.id) as Row;
    table.set(row.id, row);
    if (!row.active) return;
    const group = groups[row.group];
    const wasShown = group.rank < 10;
    group.total += row.amount - previous.amount;
    while (group.rank > 0 && ranking[group.rank - 1].total < group.total) swap(group.rank - 1);
    while (ranking[group.rank + 1]?.total > group.total) swap(group.rank);
    if (wasShown || group.rank < 10) showTop();
  };
};
