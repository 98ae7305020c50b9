import { detached, type Readable } from "@tendril/core";
import { compareBy, dispose, label, ReadableValue, readOptions } from "@tendril/core/internal";
import { Aggregation } from "../engine/aggregation.js";
import { RecordReducer } from "../reducers/record.js";
import type { Reducers } from "../reducers/reducer.js";
import { type ReadonlyTable, sourceTable } from "../tables/readonly-table.js";
import { type View, ViewFace, type ViewOptions } from "../tables/view.js";

/** One live record for all the rows of a table. */
export interface Summary<R> extends Readable<R>, Disposable {
  /** Lets go of the source, and keeps the last record. A summary also stops with its owner. */
  stop(): void;
}

class SummaryFace<R> extends ReadableValue<R> {
  readonly #view: View<undefined, R>;
  readonly #reducer: RecordReducer<never, R>;
  #empty: R | undefined = undefined;

  constructor(view: View<undefined, R>, reducer: RecordReducer<never, R>) {
    super();
    this.#view = view;
    this.#reducer = reducer;
    compareBy(this, this.get);
  }

  get [Symbol.toStringTag](): string {
    return "Summary";
  }

  get(): R {
    return this.#view.get(undefined) ?? this.#ofNoRows();
  }

  stop(): void {
    this.#view.stop();
  }

  /** One that was made and stopped in a failed transaction is left with no record of its own. */
  #ofNoRows(): R {
    this.#empty ??= detached(() => this.#reducer.result(this.#reducer.start()));
    return this.#empty;
  }
}

/**
 * A `Readable` of one record, with a result for each reducer over all the rows. Its readers wake
 * when a result changes. A changed row costs what it does in {@link aggregate}.
 *
 * @param source The table or view to summarize.
 * @param reducers A reducer, such as `count()`, under the name of each result.
 * @param options A name for error messages.
 */
export function summarize<K, V, R>(
  source: ReadonlyTable<K, V>,
  reducers: Reducers<V, R>,
  options?: ViewOptions,
): Summary<R> {
  const subject = label("summarize", readOptions("summarize", options).name);
  const table = sourceTable(subject, "source", source);
  const reducer = new RecordReducer<V, R>(subject, reducers);
  const view = new ViewFace(
    new Aggregation<K, V, undefined, R>(subject, table, undefined, undefined, reducer),
  );
  const summary = new SummaryFace(view, reducer);
  // On the instance, because a class with a computed key is never dropped from a bundle. It is one
  // function for all summaries, or no two would be equal in Jest.
  return Object.defineProperty(summary, dispose, { value: summary.stop }) as SummaryFace<R> &
    Disposable;
}
