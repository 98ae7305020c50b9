/** A median, between its lower and upper quartiles. */
export interface Figure {
  median: number;
  low: number;
  high: number;
}

function figure(valueAt: (part: keyof Figure, fraction: number) => number): Figure {
  const rounded = (part: keyof Figure, fraction: number): number =>
    Number(valueAt(part, fraction).toPrecision(4));
  return { median: rounded("median", 0.5), low: rounded("low", 0.25), high: rounded("high", 0.75) };
}

/** The median and quartiles of some samples. */
export function quartiles(samples: number[]): Figure {
  const sorted = samples.toSorted((a, b) => a - b);
  return figure((_, fraction) => {
    const position = (sorted.length - 1) * fraction;
    const below = sorted[Math.floor(position)];
    return below + (sorted[Math.ceil(position)] - below) * (position % 1);
  });
}

/**
 * Divides round by round, so that a slow moment of the machine slows both sides alike. Rounds that
 * only one side ran are left out.
 */
export function ratio(numerators: number[], denominators: number[]): Figure {
  const shared = numerators.slice(0, denominators.length);
  return quartiles(shared.map((numerator, round) => numerator / denominators[round]));
}

/** The geometric mean of the medians, and of each quartile. */
export function geometricMean(figures: Figure[]): Figure {
  return figure((part) => figures.reduce((all, one) => all * one[part], 1) ** (1 / figures.length));
}
