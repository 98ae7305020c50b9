import { sourcesChanged } from "./checking.js";
import type { Link, Reader } from "./nodes.js";

/**
 * Remembers what a computed read in its last run, whatever runs it makes later.
 *
 * @returns A function that says whether any of that differs now. Its caller is inside a computed.
 */
export function rememberReads(computed: object): () => boolean {
  const links: Link[] = [];
  for (let link = (computed as Reader).firstSource; link !== undefined; link = link.nextSource) {
    links.push(link);
  }
  // A reader that watches nothing and never runs: it has only its list of sources.
  const witness = { firstSource: undefined } as Reader;
  for (const { source, seen } of links.reverse()) {
    witness.firstSource = {
      source,
      seen,
      reader: witness,
      nextSource: witness.firstSource,
    } as Link;
  }
  return () => sourcesChanged(witness);
}
