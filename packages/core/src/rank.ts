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

/** Gives the lowest rank first. Mostly it holds one item, which then never enters the heap. */
export class RankQueue<T extends { readonly rank: Rank }> {
  first: T | undefined = undefined;
  /** A binary heap of all but the first. */
  private readonly rest: T[] = [];

  push(item: T): void {
    if (this.first === undefined) this.first = item;
    else this.pushBeside(this.first, item);
  }

  dropFirst(): void {
    this.first = this.rest.length === 0 ? undefined : this.takeNext();
  }

  private pushBeside(first: T, newcomer: T): void {
    const { rest } = this;
    const isFirst = precedes(newcomer.rank, first.rank);
    const item = isFirst ? first : newcomer;
    if (isFirst) this.first = newcomer;
    let place = rest.length;
    while (place > 0) {
      const parent = (place - 1) >> 1;
      if (!precedes(item.rank, rest[parent].rank)) break;
      rest[place] = rest[parent];
      place = parent;
    }
    rest[place] = item;
  }

  private takeNext(): T {
    const { rest } = this;
    const next = rest[0];
    const item = rest.pop() as T;
    if (rest.length === 0) return next;
    let place = 0;
    for (let child = 1; child < rest.length; child = 2 * place + 1) {
      if (child + 1 < rest.length && precedes(rest[child + 1].rank, rest[child].rank)) child++;
      if (!precedes(rest[child].rank, item.rank)) break;
      rest[place] = rest[child];
      place = child;
    }
    rest[place] = item;
    return next;
  }
}
