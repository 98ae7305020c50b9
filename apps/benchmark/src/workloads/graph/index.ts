import type { Case, Trial, Workload } from "../../harness/workload.js";
import { type Library, libraries } from "./libraries.js";
import { type Shape, shapes } from "./shapes.js";

const WRITES = 20;

function propagate(library: Library, shape: Shape, size: number): Trial {
  const { signal, effect, read, write } = library;
  const source = signal(WRITES);
  let seen = 0;
  for (const node of shape(library, source, size)) {
    effect(() => {
      seen = (seen + read(node)) | 0;
    });
  }
  return {
    operations: WRITES,
    run() {
      seen = 0;
      for (let value = 1; value <= WRITES; value++) write(source, value);
      return seen;
    },
  };
}

/** What the effects should see: the shape worked out afresh, on plain numbers, for each write. */
function recompute(shape: Shape, size: number): number {
  const same = (value: number): number => value;
  const plain = { signal: same, read: same, computed: (compute: () => number) => compute() };
  let seen = 0;
  for (let value = 1; value <= WRITES; value++) {
    for (const node of shape(plain as Library, value, size)) seen = (seen + Number(node)) | 0;
  }
  return seen;
}

function create({ signal, computed, effect, read, stop }: Library, size: number): Trial {
  return {
    operations: size,
    run() {
      let seen = 0;
      const effects: unknown[] = [];
      for (let index = 0; index < size; index++) {
        const source = signal(index);
        const double = computed(() => read(source) * 2);
        effects.push(
          effect(() => {
            seen += read(double);
          }),
        );
      }
      for (const made of effects) stop(made);
      return seen;
    },
  };
}

function contenders(setUp: (library: Library, size: number) => Trial): Case["contenders"] {
  return Object.fromEntries(
    Object.entries(libraries).map(([name, load]) => [
      name,
      async (size: number) => setUp(await load(), size),
    ]),
  );
}

const size = { full: 500, tiny: 40 };

export default {
  title: "Graph",
  notes: `Five cases write to the one source of about 500 computeds. "Creation" also stops its effects.
The ratio to each peer is the geometric mean of all six.`,
  cases: [
    ...Object.entries(shapes).map(([name, shape]) => ({
      name,
      unit: "write",
      size,
      contenders: contenders((library, size) => propagate(library, shape, size)),
      expected: (size: number) => recompute(shape, size),
    })),
    {
      name: "creation",
      unit: "signal, computed and effect",
      size: { full: 2000, tiny: 40 },
      contenders: contenders(create),
      expected: (size) => size * (size - 1),
    },
  ],
  targets: [
    { name: "Graph", peers: ["alien-signals"] },
    { name: "Graph", peers: ["@preact/signals-core"] },
    { name: "Graph", peers: ["@vue/reactivity"] },
  ],
} satisfies Workload;
