/** A view's place in the order of refreshing: the ranks of the views that made it, then its own. */
export type Rank = readonly number[];

/**
 * Views are refreshed in the order in which they were made, since a view can hardly read one that
 * does not exist yet. One made by another's callback comes just before its maker, which may read it.
 */
export function precedes(a: Rank, b: Rank): boolean {
  for (let level = 0; level < a.length && level < b.length; level++) {
    if (a[level] !== b[level]) return a[level] < b[level];
  }
  return a.length > b.length;
}

/** A binary heap that gives the lowest rank first. */
export class RankQueue<T extends { readonly rank: Rank }> {
  private readonly items: T[] = [];

  get first(): T | undefined {
    return this.items.length > 0 ? this.items[0] : undefined;
  }

  push(item: T): void {
    const items = this.items;
    let place = items.length;
    while (place > 0) {
      const parent = (place - 1) >> 1;
      if (!precedes(item.rank, items[parent].rank)) break;
      items[place] = items[parent];
      place = parent;
    }
    items[place] = item;
  }

  dropFirst(): void {
    const items = this.items;
    const item = items.pop() as T;
    if (items.length === 0) return;
    let place = 0;
    for (let child = 1; child < items.length; child = 2 * place + 1) {
      if (child + 1 < items.length && precedes(items[child + 1].rank, items[child].rank)) child++;
      if (!precedes(items[child].rank, item.rank)) break;
      items[place] = items[child];
      place = child;
    }
    items[place] = item;
  }
}
