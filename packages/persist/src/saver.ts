import { signal } from "@tendril/core";
import { afterBatch, shielded, writeUnheard } from "./graph.js";
import { deltasFor, followSpellings, load } from "./loading.js";
import type { Migrate } from "./migration.js";
import { Binding, type Draft } from "./sources/binding.js";
import type { Rows } from "./sources/rows.js";
import type { Connect, Connection, Reading } from "./stores/store.js";
import type { Trouble } from "./trouble.js";

/** Why a turn's changes are not durable, if they are not. */
type Outcome = Promise<Error | undefined>;

/**
 * Keeps some sources and a store in step. It uses the store in turns, one at a time: the load, then
 * saves, and reads of what other tabs wrote. A turn starts from a microtask, when no batch is open,
 * so what it finds in the backlogs is whole batches.
 */
export class Saver {
  readonly unsaved = signal(0);
  readonly #connection: Connection;
  #bindings: readonly Binding[];
  #phase: "loading" | "running" | "stopped" = "loading";
  #changesHeard = 0;
  /** The state of the store that the sources reflect, and whether it may have moved on. */
  #mark: unknown;
  #isBehind = false;
  /** Set for good once another tab has migrated the store. */
  #superseded: Error | undefined;
  #lastTurn: Promise<unknown> = Promise.resolve();
  /** The turns that have not started yet, which later requests can share. */
  #nextSave: Outcome | undefined;
  #nextRead: Outcome | undefined;

  constructor(
    sources: readonly (readonly [name: string, follow: () => Rows])[],
    connect: Connect,
    private readonly version: number,
    private readonly trouble: Trouble,
  ) {
    this.#connection = connect(() => this.#catchUp());
    const onChange = (): void => this.#heardChange();
    this.#bindings = sources.map(([name, follow]) => new Binding(name, follow, onChange));
  }

  load(migrate: Migrate | undefined): Promise<void> {
    return this.#takeTurn(async () => {
      try {
        const { mark, isBehind } = await load({
          connection: this.#connection,
          bindings: this.#bindings,
          version: this.version,
          migrate,
          isStopped: () => this.#phase === "stopped",
        });
        this.#mark = mark;
        if (this.#phase === "loading") this.#phase = "running";
        if (isBehind) this.#catchUp();
        this.#count();
      } catch (error) {
        this.#stop(false);
        this.#bindings = [];
        throw error;
      }
    });
  }

  async flush(): Promise<void> {
    const error = await this.#save();
    if (error !== undefined) throw error;
  }

  async close(): Promise<void> {
    await new Promise<void>((resolve) =>
      afterBatch(
        () => this.#changesHeard,
        () => resolve(this.#stop(this.#phase === "loading")),
      ),
    );
    await this.flush();
    this.#bindings = [];
  }

  #stop(keepsSeeds: boolean): void {
    if (this.#phase === "stopped") return;
    this.#phase = "stopped";
    for (const binding of this.#bindings) binding.stop(keepsSeeds);
    this.trouble.cancelRetry();
  }

  #heardChange(): void {
    this.#changesHeard++;
    this.#count();
    this.#save();
  }

  #count(): void {
    let count = 0;
    for (const { backlog } of this.#bindings) count += backlog.size;
    shielded(() => this.unsaved.set(count));
  }

  #save(): Outcome {
    this.#nextSave ??= this.#takeTurn(() => {
      this.#nextSave = undefined;
      let drafts: Draft[];
      try {
        if (this.#superseded !== undefined && this.unsaved.peek() > 0) throw this.#superseded;
        drafts = this.#bindings.filter(({ backlog }) => backlog.size > 0).map((one) => one.draft());
      } catch (error) {
        // Waiting would not help, so there is no timer.
        this.trouble.cancelRetry();
        return this.trouble.report(error);
      }
      return this.#exchange(drafts);
    });
    return this.#nextSave;
  }

  /** A turn of its own, so that a tab which cannot write still sees the others' changes. */
  #catchUp(): void {
    this.#isBehind = true;
    this.#nextRead ??= this.#takeTurn(() => {
      this.#nextRead = undefined;
      return this.#exchange([]);
    });
  }

  /** Writes the drafts, and takes in what other tabs wrote before them. */
  async #exchange(drafts: readonly Draft[]): Outcome {
    const writes = drafts.length > 0;
    const reads = this.#isBehind && this.#phase === "running" && this.#superseded === undefined;
    if (!writes && !reads) return undefined;
    const bindings = this.#bindings;
    let news: Reading | undefined;
    let isDurable = false;
    this.#isBehind = false;
    try {
      const mark = await this.#connection.exchange({
        since: this.#mark,
        sources: bindings.map(({ name }) => name),
        writes,
        plan: (heard) => {
          news = heard;
          this.#requireOwnVersion(heard);
          followSpellings(bindings, heard);
          return writes ? { deltas: drafts.map((draft) => draft.delta()) } : undefined;
        },
      });
      isDurable = true;
      try {
        // First, while the rows that were just written still count as unsaved, and so are left.
        this.#receive(news);
        this.#mark = mark;
      } finally {
        for (const draft of drafts) draft.settle();
        this.#count();
      }
      if (writes || this.unsaved.peek() === 0) this.trouble.end();
      return undefined;
    } catch (thrown) {
      this.#isBehind = true;
      if (this.#phase === "running" && this.#superseded === undefined) {
        this.trouble.retryLater(() => this.#save());
      }
      const error = this.trouble.report(thrown);
      return writes && !isDurable ? error : undefined;
    }
  }

  #requireOwnVersion(news: Reading | undefined): void {
    if (news === undefined || news.head?.version === this.version) return;
    this.#superseded = new Error(
      `persist: the store has been migrated to version ${news.head?.version}, so this code, at version ${this.version}, has stopped saving`,
    );
    throw this.#superseded;
  }

  #receive(news: Reading | undefined): void {
    if (news === undefined || this.#phase !== "running") return;
    writeUnheard(this.#bindings, () => {
      for (const [binding, delta] of deltasFor(this.#bindings, news.deltas)) binding.receive(delta);
    });
  }

  #takeTurn<T>(run: () => T | Promise<T>): Promise<T> {
    const turn = this.#lastTurn.then(async () => {
      try {
        return await run();
      } finally {
        if (this.#phase === "stopped") this.#connection.close();
      }
    });
    this.#lastTurn = turn.catch(() => {});
    return turn;
  }
}
