import { Cursor, type Part, pick } from "./cursor.js";
import { ABSENT, type Maybe } from "./edit.js";
import type { SlotStore } from "./slot-store.js";

/** The slots that a compaction closed up. Only cursors from before it hold one of these. */
export interface Layout {
  holes?: number[];
  next?: Layout;
}

/** Walks a {@link SlotStore}, and keeps its place through writes and compactions. */
export class SlotCursor<K, V> extends Cursor {
  private slot = 0;

  constructor(
    private store: SlotStore<K, V> | undefined,
    private layout: Layout,
    private readonly part: Part,
  ) {
    super();
  }

  next(): IteratorResult<unknown> {
    let value: unknown;
    if (this.store !== undefined) {
      if (this.layout.next !== undefined) this.followCompactions();
      if (this.slot === 0) this.slot = this.store.firstSlot();
      const entries = this.store.entries;
      let slot = this.slot;
      let key: Maybe<K> = ABSENT;
      while (key === ABSENT && slot < entries.length) key = entries.keyAt(slot++);
      this.slot = slot;
      if (key !== ABSENT) {
        value = pick(this.part, key, entries.valueAt(slot - 1));
      } else {
        this.store = undefined;
        this.layout = {};
      }
    }
    // One place that makes the result, so that the optimiser can do without it.
    return { value, done: this.store === undefined } as IteratorResult<unknown>;
  }

  private followCompactions(): void {
    for (; this.layout.next !== undefined; this.layout = this.layout.next) {
      const holes = this.layout.holes as number[];
      let passed = 0;
      while (passed < holes.length && holes[passed] < this.slot) passed++;
      this.slot -= passed;
    }
  }
}
