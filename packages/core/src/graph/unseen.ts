import { epoch } from "./marking.js";
import { Flag, type Link } from "./nodes.js";

/** What a link holds in place of a value that its reader did not see. */
export class Unseen {
  constructor(
    /** A probe counts as unchanged while this is the epoch. Other sources always differ. */
    readonly since: number,
  ) {}
}

/** Every source differs from it, at any time. */
export const NOTHING: Unseen = /* @__PURE__ */ new Unseen(-1);

/** Makes a link wait for the next change, as if its reader had just read the source. */
export function catchUp(link: Link): void {
  // Only a read gets an answer from a probe, so any later write has to count as a change.
  link.seen = link.source.flags & Flag.Probe ? new Unseen(epoch) : link.source.current;
}
