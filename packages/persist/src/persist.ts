import { onCleanup, scope } from "@tendril/core";
import {
  mustBe,
  type NumberRule,
  readNumber,
  readOptions,
  requireFunction,
} from "@tendril/core/internal";
import type { StoredData } from "./migration.js";
import { Saver } from "./saver.js";
import { checkSource, type Source } from "./sources/source.js";
import { connectorOf, type Store } from "./stores/store.js";
import { Trouble } from "./trouble.js";

const VERSION: NumberRule = {
  expected: "a positive integer",
  allows: (value) => Number.isSafeInteger(value) && value > 0,
};

/** The options of {@link persist}. */
export interface PersistOptions {
  /** The version of your data's shape: a positive integer, 1 by default. */
  version?: number;
  /**
   * Brings the rows of a store at the lower version `from` up to date. It runs again if another tab
   * writes meanwhile. If it throws, the store is untouched.
   */
  migrate?: (data: StoredData, from: number) => StoredData | PromiseLike<StoredData>;
  /** Told once when saving starts to fail. By default, a warning goes to the console. */
  onError?: (error: Error) => void;
}

/** Sources that have been loaded, and are being saved. */
export interface Persistence extends AsyncDisposable {
  /** How many rows are not durable yet. Its readers wake when that number changes. */
  readonly unsaved: number;
  /** Why saving is failing, or `undefined`. Its readers wake when the reason changes. */
  readonly error: Error | undefined;
  /** Resolves when all changes so far are durable. Rejects if they cannot be, and keeps them. */
  flush(): Promise<void>;
  /**
   * Stops following the sources, and flushes, as `await using` and the end of its owner do. If it
   * rejects, calling it again tries again. It leaves a SQLite database open.
   */
  close(): Promise<void>;
}

/**
 * Loads tables, sets and writable values from a store, and then saves their changes in the
 * background. Saving costs what changed, and a crash leaves the state after some whole batch.
 *
 * What is stored replaces what a source held. A source that the store has never held keeps its
 * contents, and they are saved. If loading fails, the promise rejects and nothing has changed.
 *
 * @param sources - What to keep, each under the name by which it is stored.
 * @param store - Where to keep it: an `indexedDbStore` or a `sqliteStore`.
 * @param options - The data's version, how to migrate to it, and whom to tell of failures.
 * @example
 * ```ts
 * const saved = await persist({ tasks, theme }, indexedDbStore("planner"));
 * tasks.set(1, { title: "Pack" }); // saved in the background
 * await saved.flush(); // now it is on disk
 * ```
 */
export async function persist<Values>(
  sources: { [Name in keyof Values]: Source<Values[Name]> },
  store: Store,
  options: PersistOptions = {},
): Promise<Persistence> {
  const checked = checkSources(sources);
  const connect = connectorOf(store);
  if (connect === undefined) {
    throw new TypeError(mustBe("persist", "store", "from indexedDbStore or sqliteStore", store));
  }
  const { version, migrate, onError } = checkOptions(options);

  const trouble = new Trouble(onError);
  const saver = new Saver(checked, connect, version, trouble);
  const loaded = saver.load(migrate);
  // An owner has nobody to reject to, and the failure has gone to `onError`.
  const leaveOwner = scope(() => onCleanup(() => void saver.close().catch(() => {})));
  const close = (): Promise<void> => {
    leaveOwner();
    return saver.close();
  };

  try {
    await loaded;
  } catch (error) {
    leaveOwner();
    throw error;
  }
  const asyncDispose: typeof Symbol.asyncDispose =
    Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose");
  return {
    get unsaved() {
      return saver.unsaved.get();
    },
    get error() {
      return trouble.error.get();
    },
    flush: () => saver.flush(),
    close,
    [asyncDispose as typeof Symbol.asyncDispose]: close,
  };
}

function checkSources(sources: object): [string, ReturnType<typeof checkSource>][] {
  // A table that is passed by itself has no fields, and so would be taken for no sources at all.
  if (Object.prototype.toString.call(sources) !== "[object Object]") {
    const expected = "an object that names each source, such as { tasks }";
    throw new TypeError(mustBe("persist", "sources", expected, sources));
  }
  const names = new Map<unknown, string>();
  return Object.entries(sources).map(([name, source]) => {
    // SQLite would store two such names as one.
    if (/[\0\p{Surrogate}]/u.test(name)) {
      throw new TypeError(mustBe("persist", "a source's name", "well-formed text", name));
    }
    const follow = checkSource(name, source);
    // The rows under the second name would replace those under the first at each load.
    const target = "decode" in source ? source.table : source;
    if (names.has(target)) {
      const both = [names.get(target), name].map((one) => JSON.stringify(one)).join(" and ");
      throw new TypeError(`persist: ${both} are the same source. Give it one name`);
    }
    names.set(target, name);
    return [name, follow];
  });
}

function checkOptions(options: PersistOptions): PersistOptions & { version: number } {
  const { version = 1, migrate, onError } = readOptions("persist", options);
  if (migrate !== undefined) requireFunction("persist", "migrate", migrate);
  if (onError !== undefined) requireFunction("persist", "onError", onError);
  return { version: readNumber("persist", "version", version, VERSION), migrate, onError };
}
