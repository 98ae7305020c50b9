import { type Answer, type Dashboard, LIST_LENGTH, type Range } from "./dashboard.js";
import { barCount, barOf, type Flight, fields } from "./fields.js";

/** One loop over an array, which works out the whole answer again. */
export function withArrays(initial: readonly Flight[], initialRanges: readonly Range[]): Dashboard {
  const flights = [...initial];
  const ranges = [...initialRanges];
  return {
    select(field, range) {
      ranges[field] = range;
    },
    update(arriving, leaving) {
      flights.splice(0, leaving.length);
      flights.push(...arriving);
    },
    read: () => recompute(flights, ranges),
    stop() {},
  };
}

function recompute(flights: Flight[], [delays, distances, times]: Range[]): Answer {
  const histograms = fields.map((field) => new Array<number>(barCount(field)).fill(0));
  const list: Flight[] = [];
  let matches = 0;

  for (const flight of flights) {
    const { delay, distance, time } = flight;
    const inDelays = delay >= delays.from && delay < delays.to;
    const inDistances = distance >= distances.from && distance < distances.to;
    const inTimes = time >= times.from && time < times.to;
    if (inDistances && inTimes) histograms[0][barOf(fields[0], delay)]++;
    if (inDelays && inTimes) histograms[1][barOf(fields[1], distance)]++;
    if (inDelays && inDistances) histograms[2][barOf(fields[2], time)]++;
    if (!(inDelays && inDistances && inTimes)) continue;

    matches++;
    // Keeping the few longest delays is far cheaper than sorting all the matches.
    if (list.length === LIST_LENGTH && delay <= list[LIST_LENGTH - 1].delay) continue;
    list.splice(list.findLastIndex((other) => other.delay >= delay) + 1, 0, flight);
    list.length = Math.min(list.length, LIST_LENGTH);
  }
  return { histograms, matches, list };
}
