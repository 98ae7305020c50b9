import type { Readable } from "@tendril/core";
import { useValue } from "@tendril/core/react";
import type { SortedView } from "@tendril/hashtable";
import { type Line, Row } from "./Grid";
import type { Place } from "./read-places";

interface LiveRowsProps {
  query: Readable<SortedView<string, Place> | undefined>;
  lines: Line[];
  onOpen?(place: Place): void;
}

/** Subscribes to the positions that are in sight, and to no others. */
export function LiveRows({ query, lines, onOpen }: LiveRowsProps) {
  const shown = useValue(query, (rows) => lines.map(({ position }) => rows?.at(position)));
  return lines.map(({ index }, n) => (
    <Row key={index} index={index} place={shown[n]} onOpen={onOpen} />
  ));
}
