import { batch, type Stop } from "@tendril/core";
import { dispose, label, readOptions, requireFunction } from "@tendril/core/internal";
import type { Startable } from "../engine/window.js";
import type { KeyStrategy } from "../keys/keying.js";
import type { Table } from "../tracking/table.js";
import { type ReadonlyTable, sourceTable, TableFace } from "./readonly-table.js";

/**
 * A read-only table that is derived from others, and kept current row by row. If a callback throws
 * for a row, reading the view throws that error until the row is mended or removed.
 */
export interface View<K, V> extends ReadonlyTable<K, V>, Disposable {
  /** Lets go of the sources, and keeps the last contents. A view also stops with its owner. */
  stop(): void;
  /** The `[key, value]` pairs, as `HashTable`'s constructor takes them. Its readers wake on any change. */
  toJSON(): [K, V][];
}

/** The options that every view takes. */
export interface ViewOptions {
  /** A name for error messages. */
  name?: string;
}

/** The options of a view that makes new keys. */
export interface KeyedViewOptions<K> extends ViewOptions {
  /** How the new keys are told apart. By default, as in `Map`. */
  keys?: KeyStrategy<K>;
}

export class ViewFace<K, V> extends TableFace<K, V> implements View<K, V> {
  readonly #stops: Stop[] = [];
  // A method with a computed name would keep this class in every bundle.
  declare [Symbol.dispose]: () => void;

  constructor(operator: Startable<K, V>) {
    super(operator.output);
    try {
      batch(() => operator.start(this.#stops));
    } catch (error) {
      // A callback's write woke an effect, which threw. The caller will have no view to stop.
      this.stop();
      throw error;
    }
    // One function for all views, or no two would be equal in a test.
    this[dispose] = this.stop;
  }

  override get [Symbol.toStringTag](): string {
    return "View";
  }

  stop(): void {
    batch(() => {
      for (const stop of this.#stops.splice(0)) stop();
    });
  }
}

/** Checks the arguments that views share: a source, a callback called `what`, and options. */
export function readArguments<K, V, Options extends ViewOptions>(
  kind: string,
  source: ReadonlyTable<K, V>,
  what: string,
  callback: unknown,
  options: Options | undefined,
): Partial<Options> & { subject: string; table: Table<K, V> } {
  const given = readOptions(kind, options);
  const subject = label(kind, given.name);
  const table = sourceTable(subject, "source", source);
  requireFunction(subject, what, callback);
  return { ...given, subject, table };
}
