import { randomIntegers } from "../harness/random.js";
import type { Trial, Workload } from "../harness/workload.js";

const UPDATES = 2000;

/** Gives every key a watcher that reads it, then times updates to random keys. */
function trial(
  size: number,
  table: { get(key: number): number | undefined; set(key: number, value: number): unknown },
  watch: (run: () => void, key: number) => unknown,
): Trial {
  let runs = 0;
  let latest: number | undefined;
  for (let key = 0; key < size; key++) {
    table.set(key, 0);
    watch(() => {
      runs++;
      latest = table.get(key);
    }, key);
  }
  const random = randomIntegers();
  let value = 0;
  return {
    operations: UPDATES,
    run() {
      for (let done = 0; done < UPDATES; done++) table.set(random(size), ++value);
    },
    result: () => ({ runs, latest }),
  };
}

export default {
  title: "Watched keys",
  cases: [
    {
      name: "an effect on each key",
      unit: "update",
      size: { full: 10_000, tiny: 50 },
      contenders: {
        async tendril(size) {
          const { effect } = await import("@tendril/core");
          const { HashTable } = await import("@tendril/hashtable");
          return trial(size, new HashTable<number, number>(), (run) => effect(run));
        },
        async mobx(size) {
          const { autorun, configure, observable } = await import("mobx");
          configure({ enforceActions: "never" });
          const table = observable.map<number, number>(undefined, { deep: false });
          return trial(size, table, (run) => autorun(run));
        },
        async "@vue/reactivity"(size) {
          const { effect, shallowReactive } = await import("@vue/reactivity");
          return trial(size, shallowReactive(new Map<number, number>()), (run) => effect(run));
        },
        "by hand"(size) {
          const values = new Map<number, number>();
          const watchers = new Map<number, () => void>();
          const table = {
            get: (key: number) => values.get(key),
            set(key: number, value: number) {
              values.set(key, value);
              watchers.get(key)?.();
            },
          };
          return trial(size, table, (run, key) => {
            watchers.set(key, run);
            run();
          });
        },
      },
      expected: (size, operations) => ({ runs: size + operations, latest: operations }),
    },
  ],
  targets: [{ name: "Watched keys: update", peers: ["mobx", "@vue/reactivity"] }],
} satisfies Workload;
