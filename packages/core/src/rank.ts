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

/** A binary heap, with the earliest in rank at index 0. */
export type RankQueue<T> = (T & { readonly rank: Rank })[];

export function addByRank<T>(heap: RankQueue<T>, item: RankQueue<T>[number]): void {
  let place = heap.length;
  for (let parent = (place - 1) >> 1; place > 0; parent = (place - 1) >> 1) {
    if (!precedes(item.rank, heap[parent].rank)) break;
    heap[place] = heap[parent];
    place = parent;
  }
  heap[place] = item;
}

export function dropFirst<T>(heap: RankQueue<T>): void {
  const item = heap.pop();
  if (item === undefined || heap.length === 0) return;
  let place = 0;
  for (let child = 1; child < heap.length; child = 2 * place + 1) {
    if (child + 1 < heap.length && precedes(heap[child + 1].rank, heap[child].rank)) child++;
    if (!precedes(heap[child].rank, item.rank)) break;
    heap[place] = heap[child];
    place = child;
  }
  heap[place] = item;
}
