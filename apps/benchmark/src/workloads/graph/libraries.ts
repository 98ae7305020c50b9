/**
 * What the graphs need of a signals library. A process loads only one, so each of these calls has
 * a single target and is inlined: no node is wrapped.
 */
export interface Library<Source = unknown, Derived = unknown> {
  signal(initial: number): Source;
  computed(compute: () => number): Derived;
  read(node: Source | Derived): number;
  write(source: Source, value: number): void;
  /** Returns what `stop` takes. */
  effect(run: () => void): unknown;
  stop(effect: unknown): void;
}

const call = (stop: () => void): void => stop();

/** Loads each library, by its name as a contender. */
export const libraries: Record<string, () => Promise<Library>> = {
  async tendril() {
    const { signal, computed, effect } = await import("@tendril/core");
    type Node = ReturnType<typeof signal<number>>;
    const read = (node: Node): number => node.get();
    const write = (node: Node, value: number): void => node.set(value);
    return { signal, computed, effect, read, write, stop: call };
  },

  async "alien-signals"() {
    const { signal, computed, effect } = await import("alien-signals");
    const read = (node: () => number): number => node();
    const write = (node: (value: number) => void, value: number): void => node(value);
    return { signal, computed, effect, read, write, stop: call };
  },

  async "@preact/signals-core"() {
    const { signal, computed, effect } = await import("@preact/signals-core");
    return { signal, computed, effect, read: readValue, write: writeValue, stop: call };
  },

  async "@vue/reactivity"() {
    const { shallowRef, computed, effect, stop } = await import("@vue/reactivity");
    return { signal: shallowRef, computed, effect, read: readValue, write: writeValue, stop };
  },
};

function readValue(node: { value: number }): number {
  return node.value;
}

function writeValue(node: { value: number }, value: number): void {
  node.value = value;
}
