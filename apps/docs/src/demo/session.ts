import { reactive, ref, shallowReactive, shallowRef, watch } from "vue";
import { type Answer, type Dashboard, EVERYTHING, type Range } from "./dashboard.js";
import { type Columns, Feed } from "./feed.js";
import { withArrays } from "./with-arrays.js";
import { withTendril } from "./with-tendril.js";

const ARRIVALS_PER_TICK = 50;
const TIMES_KEPT = 40;

const ways = { Tendril: withTendril, "Plain arrays": withArrays };

export type Way = keyof typeof ways;

/** The latest times of each kind of work, in milliseconds, oldest first. */
export type Times = Record<"move" | "arrival" | "load", number[]>;

const noTimes = (): Times => ({ move: [], arrival: [], load: [] });

/** The state of the page. Only the chosen way runs, and all that it does is timed. */
export class Session {
  readonly way = ref<Way>("Tendril");
  readonly ranges = shallowReactive<Range[]>([
    EVERYTHING,
    { from: 500, to: 1500 },
    { from: 15 * 60, to: 21 * 60 },
  ]);
  readonly times = reactive<Record<Way, Times>>({ Tendril: noTimes(), "Plain arrays": noTimes() });
  readonly answer = shallowRef<Answer>({ histograms: [], matches: 0, list: [] });
  readonly total = ref(0);
  readonly #feed: Feed;
  #dashboard!: Dashboard;

  constructor(columns: Columns) {
    this.#feed = new Feed(columns);
    watch(this.way, (_way, _previous, onCleanup) => onCleanup(this.#load()), { immediate: true });
  }

  select(field: number, range: Range): void {
    this.ranges[field] = range;
    this.#time("move", () => this.#dashboard.select(field, range));
  }

  tick(): void {
    const { arriving, leaving } = this.#feed.advance(ARRIVALS_PER_TICK);
    this.#time("arrival", () => this.#dashboard.update(arriving, leaving));
  }

  #load(): () => void {
    this.#time("load", () => {
      this.#dashboard = ways[this.way.value](this.#feed.flights, this.ranges);
    });
    return this.#dashboard.stop;
  }

  /** The clock runs until the answer has been read, because either way may leave its work till then. */
  #time(kind: keyof Times, change: () => void): void {
    const start = performance.now();
    change();
    const answer = this.#dashboard.read();
    const elapsed = performance.now() - start;

    const times = this.times[this.way.value];
    times[kind] = [...times[kind], elapsed].slice(-TIMES_KEPT);
    this.answer.value = answer;
    this.total.value = this.#feed.flights.length;
  }
}
