/** Each slot's new number, or -1 for one that has gone. The slots that stay keep their order. */
export type Renumbering = Int32Array;

/** Something that holds slots, and so must follow when its space closes up the holes. */
export interface HoldsSlots {
  renumber(moved: Renumbering): void;
}
