import type { Library } from "./libraries.js";

/** Builds a graph over one source, and returns the nodes that effects are to watch. */
export type Shape = (library: Library, source: unknown, size: number) => unknown[];

const times = <T>(length: number, make: (index: number) => T): T[] =>
  Array.from({ length }, (_, index) => make(index));

/** Each node reads the one before it. */
const chain: Shape = ({ computed, read }, source, size) => {
  let last = source;
  for (let depth = 0; depth < size; depth++) {
    const previous = last;
    last = computed(() => read(previous) + 1);
  }
  return [last];
};

/** Every node reads the source, and has an effect of its own. */
const fanOut: Shape = ({ computed, read }, source, size) =>
  times(size, (index) => computed(() => read(source) + index));

/** The path splits in four and meets again, over and over. */
const diamonds: Shape = ({ computed, read }, source, size) => {
  let last = source;
  for (let made = 0; made < size; made += 5) {
    const top = last;
    const [a, b, c, d] = times(4, (index) => computed(() => read(top) + index));
    last = computed(() => (read(a) + read(b) + read(c) + read(d)) >> 2);
  }
  return [last];
};

/** Layers of twenty, in which each node reads two of the layer above. */
const grid: Shape = ({ computed, read }, source, size) => {
  const width = 20;
  let layer = times(width, (index) => computed(() => read(source) * (index + 1)));
  for (let made = width; made < size; made += width) {
    const above = layer;
    layer = above.map((left, index) => {
      const right = above[(index + 1) % width];
      return computed(() => (read(left) + read(right)) >> 1);
    });
  }
  return layer;
};

/** At every write, each node drops two of its dependencies and takes two others. */
const changing: Shape = ({ signal, computed, read }, source, size) => {
  const inputs = times(16, (index) => signal(index * index));
  return times(size, (index) =>
    computed(() => {
      const choice = read(source) + index;
      return choice * 1000 + read(inputs[choice % 16]) + read(inputs[(choice + 5) % 16]);
    }),
  );
};

/** The graphs through which a write is timed. Each has about `size` computeds. */
export const shapes: Record<string, Shape> = {
  "deep chain": chain,
  "wide fan-out": fanOut,
  diamonds,
  "layered grid": grid,
  "changing dependencies": changing,
};
