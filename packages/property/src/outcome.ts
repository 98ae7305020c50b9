import type { Readable } from "@tendril/core";

/**
 * What a value gives or else what it throws, for telling later whether it has changed. A computed
 * keeps its error, so both compare by identity. It subscribes the reader.
 */
export function outcomeOf(source: Readable<unknown>): unknown {
  try {
    return source.get();
  } catch (error) {
    return error;
  }
}
