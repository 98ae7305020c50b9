import { randomIntegers } from "../harness/random.js";
import type { Case, Trial, Workload } from "../harness/workload.js";

interface Cache {
  get(key: string): number | undefined;
  set(key: string, value: number): unknown;
}

const REQUESTS_PER_ENTRY = 10;
const AN_HOUR = 3_600_000;

/** Keys drawn evenly from twice as many as fit, so that about half of them hit. */
function requestsFor(capacity: number): string[] {
  const random = randomIntegers();
  const names = Array.from({ length: capacity * 2 }, (_, id) => `/items/${random(1e6)}/${id}`);
  // Parsing gives flat strings, as a server's requests would be. Joined ones would be ropes.
  const keys: string[] = JSON.parse(JSON.stringify(names));
  return Array.from({ length: capacity * REQUESTS_PER_ENTRY }, () => keys[random(keys.length)]);
}

/** Gets each key, and sets it after a miss. The sum of the hits depends on every eviction. */
function serve(cache: Cache, requests: string[]): number {
  let total = 0;
  for (let index = 0; index < requests.length; index++) {
    const key = requests[index];
    const value = cache.get(key);
    if (value === undefined) cache.set(key, key.length);
    else total += value;
  }
  return total;
}

/** Every run starts with a full cache, which holds the last keys of the same requests. */
function trial(cache: Cache, capacity: number): Trial {
  const requests = requestsFor(capacity);
  serve(cache, requests);
  return { operations: requests.length, run: () => serve(cache, requests) };
}

/** The textbook form, which is slow: a `Map` whose keys move to the end when they are used. */
function plainCache(capacity: number): Cache {
  const entries = new Map<string, number>();
  const oldest = entries.keys();
  return {
    get(key) {
      const value = entries.get(key);
      if (value !== undefined && entries.delete(key)) entries.set(key, value);
      return value;
    },
    set(key, value) {
      if (entries.set(key, value).size > capacity) entries.delete(oldest.next().value as string);
    },
  };
}

function caseOf(name: string, full: number, ttl?: number): Case {
  return {
    name,
    unit: "request",
    size: { full, tiny: 50 },
    contenders: {
      async tendril(capacity) {
        const { CacheTable } = await import("@tendril/hashtable");
        return trial(new CacheTable<string, number>(null, { capacity, ttl }), capacity);
      },
      async "lru-cache"(max) {
        const { LRUCache } = await import("lru-cache");
        return trial(new LRUCache<string, number>({ max, ttl }), max);
      },
    },
    expected: (capacity) => trial(plainCache(capacity), capacity).run(),
  };
}

export default {
  title: "CacheTable",
  notes:
    "Each request gets a string key, and sets it after a miss. About half are hits. With a `ttl`, " +
    "Tendril reads the clock at every call, and lru-cache at most once a millisecond for its gets.",
  cases: [
    caseOf("1,000 entries", 1000),
    caseOf("100,000 entries", 100_000),
    caseOf("1,000 entries with a ttl", 1000, AN_HOUR),
  ],
  targets: [{ name: "CacheTable", peers: ["lru-cache"], must: 0.5, goal: 1 }],
} satisfies Workload;
