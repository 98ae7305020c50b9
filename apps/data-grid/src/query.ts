import { computed, onDemand } from "@tendril/core";
import { aggregate, between, count, filter, sortBy } from "@tendril/hashtable";
import { indexes, type Places, sorted } from "./indexes";
import { places } from "./places";
import type { Place } from "./read-places";

// Built now, so that the first keystroke does not wait for them.
const searched = { zip: indexes.zip.get().all, city: sorted(places, "city") };
const allCounts = countsOf(places);

function countsOf(source: Places) {
  const counts = aggregate(source, (place) => place.state, { places: count() });
  return sortBy(counts, (_counts, state) => state);
}

/** The views of one search. Each is built when it is first read. */
function search(text: string, keepFor: number) {
  const live = <T>(build: () => T) => onDemand(build, { keepFor });
  const field = /^\d/.test(text) ? "zip" : "city";
  const rows = live(() => between(searched[field], { from: text, to: `${text}\uffff` }));
  const by = (column: keyof Place) =>
    column === field ? rows : live(() => sorted(rows.get(), column));
  return {
    rows,
    sorted: { zip: by("zip"), city: by("city"), county: by("county"), state: by("state") },
    counts: live(() => countsOf(rows.get())),
  };
}

/** What a search has found, or `undefined` if there is no search. */
type Found = ReturnType<typeof search> | undefined;

const byInitial = new Map<string, Found>();

/** The places whose code or city starts with the text. They are neighbours in an index. */
export function startingWith(text: string): Found {
  if (text.length > 1) return search(text, 1000);
  if (text && !byInitial.has(text)) byInitial.set(text, search(text, Infinity));
  return byInitial.get(text);
}

/** The rows of the grid. An empty state means all of them. */
export function rowsOf(found: Found, state: string, column: keyof Place) {
  if (found) {
    if (!state) return found.sorted[column];
    const isInState = (place: Place) => place.state === state;
    return onDemand(() => sorted(filter(found.rows.get(), isInState), column));
  }
  return computed(() => {
    const { all, byState } = indexes[column].get();
    return state ? byState.get(state) : all;
  });
}

export const countByState = (found: Found) => (found ? found.counts.get() : allCounts);
