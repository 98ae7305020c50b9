import { computed, onDemand, type Readable } from "@tendril/core";
import { aggregate, between, count, filter, sortBy } from "@tendril/hashtable";
import { indexes, type Places, sorted } from "./indexes";
import { places } from "./places";
import type { Place } from "./read-places";

// Built now, so that the first keystroke does not wait for them.
const byZip = indexes.zip.get().all;
const byCity = sorted(places, "city");

/** What a search has found, or `undefined` if there is no search. */
type Found = Readable<Places> | undefined;

/** The places whose code or city starts with the text. They are neighbours in an index. */
export function startingWith(text: string): Found {
  if (!text) return undefined;
  const index = /^\d/.test(text) ? byZip : byCity;
  return onDemand(() => between(index, { from: text, to: `${text}\uffff` }));
}

/** The rows of the grid. An empty state means all of them. */
export function rowsOf(found: Found, state: string, column: keyof Place) {
  if (found) {
    const isInState = (place: Place) => place.state === state;
    return onDemand(() => sorted(state ? filter(found.get(), isInState) : found.get(), column));
  }
  return computed(() => {
    const { all, byState } = indexes[column].get();
    return state ? byState.get(state) : all;
  });
}

function countsOf(source: Places) {
  const counts = aggregate(source, (place) => place.state, { places: count() });
  return sortBy(counts, (_counts, state) => state);
}

const allCounts = countsOf(places);

export const countByState = (found: Found) => (found ? countsOf(found.get()) : allCounts);
