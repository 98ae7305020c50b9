import { onDemand } from "@tendril/core";
import { groupBy, mapValues, type ReadonlyTable, sortBy } from "@tendril/hashtable";
import { places } from "./places";
import type { Place } from "./read-places";

export type Places = ReadonlyTable<string, Place>;

export function sorted(source: Places, column: keyof Place) {
  return sortBy(source, (place) => place[column].toLowerCase());
}

const states = groupBy(places, (place) => place.state);

function indexOn(column: keyof Place) {
  const build = () => ({
    all: sorted(places, column),
    byState: mapValues(states, (group) => sorted(group, column)),
  });
  return onDemand(build, { keepFor: Infinity });
}

/** The places in the order of each column. An index is built at its first use, and then kept. */
export const indexes = {
  zip: indexOn("zip"),
  city: indexOn("city"),
  county: indexOn("county"),
  state: indexOn("state"),
};
