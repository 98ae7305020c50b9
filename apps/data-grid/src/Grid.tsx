import { useVirtualizer } from "@tanstack/react-virtual";
import { memo, type ReactNode, useEffect, useRef } from "react";
import type { Place } from "./read-places";

export interface Sort {
  column: keyof Place;
  order: "ascending" | "descending";
}

/** A line of the grid. The position of its place counts from the end when it is negative. */
export interface Line {
  index: number;
  position: number;
}

const ROW_HEIGHT = 36;
const titles = { zip: "ZIP", city: "City", county: "County", state: "State" };
const columns = ["zip", "city", "county", "state"] as const;

interface GridProps {
  /** Names the search. When it changes, the grid goes back to its first row. */
  question?: string;
  count: number;
  sort: Sort;
  onSort(sort: Sort): void;
  drawRows(lines: Line[]): ReactNode;
}

/** A table that draws only the rows that are in sight. */
export function Grid({ question, count, sort, onSort, drawRows }: GridProps) {
  const scroller = useRef<HTMLDivElement>(null);
  const list = useVirtualizer({
    count,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 4,
  });
  const isAscending = sort.order === "ascending";
  const lines = list
    .getVirtualItems()
    .map(({ index }) => ({ index, position: isAscending ? index : -1 - index }));

  useEffect(() => {
    if (list.scrollOffset) list.scrollToOffset(0);
  }, [question, sort]);

  function sortOn(column: keyof Place): void {
    onSort({ column, order: column === sort.column && isAscending ? "descending" : "ascending" });
  }

  return (
    <div className="grid" ref={scroller}>
      <table aria-label="Places" aria-rowcount={count + 1}>
        <thead>
          <tr aria-rowindex={1}>
            {columns.map((column) => (
              <th key={column} aria-sort={column === sort.column ? sort.order : undefined}>
                <button type="button" onClick={() => sortOn(column)}>
                  {titles[column]}
                </button>
              </th>
            ))}
          </tr>
        </thead>
        <tbody style={{ height: list.getTotalSize() }}>{drawRows(lines)}</tbody>
      </table>
      {count === 0 && <p>No place matches.</p>}
    </div>
  );
}

interface RowProps {
  index: number;
  place: Place | undefined;
  onOpen?(place: Place): void;
}

export const Row = memo(function Row({ index, place, onOpen }: RowProps) {
  if (!place) return null;
  return (
    <tr aria-rowindex={index + 2} style={{ top: index * ROW_HEIGHT }}>
      <td>
        <button type="button" aria-label={`Edit ${place.zip}`} onClick={() => onOpen?.(place)}>
          {place.zip}
        </button>
      </td>
      <td>{place.city}</td>
      <td>{place.county}</td>
      <td>{place.state}</td>
    </tr>
  );
});
