import type { Airport, BoardLine, Flight } from "./records.js";

/** The same board as `liveBoard`, worked out from nothing with plain arrays. */
export function recomputeBoard(
  flights: Iterable<Flight>,
  airports: ReadonlyMap<string, Airport>,
  threshold: number,
): BoardLine[] {
  const delaysByOrigin = new Map<string, number[]>();
  for (const { origin, delay } of flights) {
    if (delay < threshold) continue;
    const delays = delaysByOrigin.get(origin);
    if (delays) delays.push(delay);
    else delaysByOrigin.set(origin, [delay]);
  }
  return [...delaysByOrigin]
    .sort(([codeA, a], [codeB, b]) => b.length - a.length || (codeA < codeB ? -1 : 1))
    .slice(0, 10)
    .map(([code, delays]) => ({
      code,
      city: airports.get(code)?.city,
      flights: delays.length,
      meanDelay: delays.reduce((total, delay) => total + delay) / delays.length,
      worstDelay: delays.reduce((worst, delay) => Math.max(worst, delay)),
    }));
}
