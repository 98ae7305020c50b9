import type { Case, Trial, Workload } from "../harness/workload.js";

type Listener = (a: number, b: number) => void;

/** What all the contenders have in common. */
interface Bus {
  on(name: string, listener: Listener): unknown;
  emit(name: string, a: number, b: number): unknown;
}

/** The floor: arrays of functions, with no thought for errors or for changes during an emit. */
function byHand(): Bus {
  const lists: Record<string, Listener[]> = {};
  return {
    on(name, listener) {
      lists[name] = [...(lists[name] ?? []), listener];
    },
    emit(name, a, b) {
      for (const listener of lists[name]) listener(a, b);
    },
  };
}

const buses: Record<string, () => Promise<Bus>> = {
  tendril: async () =>
    new (await import("@tendril/observer")).Emitter<Record<string, [number, number]>>(),
  eventemitter3: async () => new (await import("eventemitter3")).EventEmitter(),
  "node:events": async () => new (await import("node:events")).EventEmitter(),
  nanoevents: async () => (await import("nanoevents")).createNanoEvents(),
  "by hand": async () => byHand(),
};

interface Tally {
  total: number;
}

/** Listeners of five different bodies, as in a program, so that no call site sees only one. */
function listenersOf(tally: Tally, count: number): Listener[] {
  const bodies: (() => Listener)[] = [
    () => (a, b) => {
      tally.total = (tally.total + a + b) | 0;
    },
    () => (a, b) => {
      tally.total ^= a - b;
    },
    () => (a) => {
      tally.total = (tally.total - a) | 0;
    },
    () => (a, b) => {
      tally.total = (tally.total + (a & b)) | 0;
    },
    () => (_, b) => {
      tally.total = (tally.total + b) | 0;
    },
  ];
  return Array.from({ length: count }, (_, index) => bodies[index % bodies.length]());
}

const NAMES = ["open", "data", "move", "tick", "save", "drop", "idle", "done"];

function emitOneName(bus: Bus, size: number): void {
  for (let index = 0; index < size; index++) bus.emit("tick", index, 7);
}

function emitEachName(bus: Bus, size: number): void {
  for (let index = 0; index < size; index++) bus.emit(NAMES[index % NAMES.length], index, 7);
}

function emitting(name: string, listeners: number, emitAll: typeof emitOneName): Case {
  const trial = (bus: Bus, size: number): Trial & { run(): number } => {
    const tally = { total: 0 };
    for (const event of NAMES) {
      for (const listener of listenersOf(tally, listeners)) bus.on(event, listener);
    }
    return {
      operations: size,
      run() {
        tally.total = 0;
        emitAll(bus, size);
        return tally.total;
      },
    };
  };
  return {
    name,
    unit: "emit",
    size: { full: 50_000, tiny: 100 },
    contenders: Object.fromEntries(
      Object.entries(buses).map(([library, load]) => [
        library,
        async (size: number) => trial(await load(), size),
      ]),
    ),
    expected: (size) => trial(byHand(), size).run(),
  };
}

const oneName = [
  emitting("1 listener", 1, emitOneName),
  emitting("3 listeners", 3, emitOneName),
  emitting("10 listeners", 10, emitOneName),
];
const cases = oneName.map(({ name }) => name);

export default {
  title: "Emitter",
  cases: [...oneName, emitting("8 names in turn, 3 listeners each", 3, emitEachName)],
  targets: [
    { name: "Emit", cases, peers: ["eventemitter3", "node:events"] },
    { name: "Emit", cases, peers: ["nanoevents"] },
  ],
} satisfies Workload;
