import { filter, HashTable } from "@tendril/hashtable";

/** A small table, and a query on it that keeps count of what is built and what still runs. */
export function airport() {
  const flights = new HashTable([
    [1, { origin: "ORD" }],
    [2, { origin: "SFO" }],
    [3, { origin: "ORD" }],
  ]);
  const views = [];
  let calls = 0;
  return {
    flights,
    /** A weak reference to each view that has been built. */
    views,
    from(origin) {
      const view = filter(flights, (flight) => ++calls > 0 && flight.origin === origin);
      views.push(new WeakRef(view));
      return view;
    },
    /** How many views run their callback for a new row. */
    running() {
      calls = 0;
      flights.set(0, { origin: "nowhere" });
      flights.delete(0);
      return calls;
    },
  };
}

export const idsOf = (rows) => rows.map(([id]) => id).join();
