import { detached, scope } from "@tendril/core";
import { onTransactionEnd, onUndo } from "@tendril/core/internal";
import { fromText } from "../encoding/text.js";
import { cannotLoad, cannotSave } from "../messages.js";
import type { Delta, TextRow } from "../stores/store.js";
import { Backlog, type Unsaved } from "./backlog.js";
import { keyedMap, keyFromText, keyToText } from "./keys.js";
import { attempt, type Rows } from "./rows.js";
import { Spellings } from "./spellings.js";

/** A stored row, ready to be set. */
export interface LoadedRow {
  readonly key: unknown;
  readonly value: unknown;
  readonly text: TextRow;
}

/** One source's part of a write, already in text. */
export interface Draft {
  /** The change to the store. Ask inside the transaction, once other tabs' spellings are known. */
  delta(): Delta;
  /** Says that the last delta is durable. */
  settle(): void;
}

/** Ties one source to its name in the store. */
export class Binding {
  readonly rows: Rows;
  readonly backlog: Backlog;
  readonly spellings: Spellings | undefined;
  readonly #stopFollowing: () => void;
  #stopListening: (() => void) | undefined;
  /** The rows that it held when it was stopped, if it may have to seed the store with them. */
  #lastRows: Unsaved[] | undefined;
  /** The change that last could not be stored. */
  #refused: Unsaved | undefined;

  constructor(
    readonly name: string,
    follow: () => Rows,
    private readonly onChange: () => void,
  ) {
    let rows!: Rows;
    this.#stopFollowing = unowned(() => {
      rows = follow();
    });
    this.rows = rows;
    this.backlog = new Backlog(rows.strategy);
    this.spellings = rows.strategy && new Spellings(rows.strategy);
    this.listen();
  }

  /** Notes the changes that are made from now on. */
  listen(): void {
    this.#stopListening = unowned(() =>
      this.rows.listen((type, key, content) => {
        this.backlog.note(type, key, content);
        this.onChange();
      }),
    );
    // If an open transaction fails, the undoing of its earlier writes would look like new changes.
    onUndo(() =>
      onTransactionEnd(() => {
        this.pause();
        this.listen();
      }),
    );
  }

  pause(): void {
    this.#stopListening?.();
  }

  stop(isLoading: boolean): void {
    if (isLoading) this.#lastRows = this.#allRows();
    this.pause();
    this.#stopFollowing();
  }

  /** The unsaved changes. It throws if one cannot be stored. */
  draft(): Draft {
    // While one row holds up the rest, each new attempt should not encode them all before it fails.
    const refused = this.#refused;
    if (refused !== undefined && this.backlog.get(refused.key) === refused) this.#encode(refused);
    this.#refused = undefined;
    return this.#draftOf(this.backlog.list(), false);
  }

  /** All the rows, for a store that has never held this source. */
  seed(): Draft {
    return this.#draftOf(this.#lastRows ?? this.#allRows(), true);
  }

  /** Turns stored rows into keys and values, without touching the source. */
  decode(stored: readonly TextRow[]): LoadedRow[] {
    const { rows } = this;
    return stored.map((text) => {
      try {
        const key = keyFromText(text.key, rows.strategy);
        return { key, value: rows.decode(fromText(text.value), key), text };
      } catch (error) {
        throw cannotLoad(this.name, text.key, error);
      }
    });
  }

  /** Replaces the source's contents with stored rows, under the changes that were made meanwhile. */
  load(stored: readonly LoadedRow[]): void {
    const { rows, backlog } = this;
    const kept = keyedMap(rows.strategy);
    for (const { key, isDeleted } of backlog.list()) if (!isDeleted) kept.set(key, rows.get(key));
    rows.clear();
    this.#deleteWhatIsEvicted(stored, kept);
    for (const row of stored) {
      const change = backlog.size === 0 ? undefined : backlog.get(row.key);
      if (change === undefined) this.#set(row);
      else if (change.deletion === undefined && this.#keyText(change.key) === row.text.key) {
        rows.set(change.key, kept.get(change.key));
      }
    }
    for (const [key, value] of kept) rows.set(key, value);
  }

  /** Plays another tab's changes. A row that is unsaved here is left, since its write will come later. */
  receive({ complete, deleted, written }: Delta): void {
    const { rows, backlog } = this;
    const keyOf = (text: string): unknown => keyFromText(text, rows.strategy);
    const gone = complete ? this.#keysBesides(written) : deleted.map(keyOf);
    for (const key of gone) if (backlog.get(key) === undefined) rows.delete(key);

    // A row that is the same already keeps its object, and wakes nobody.
    const isNews = (text: TextRow): boolean => {
      const key = attempt(() => keyOf(text.key));
      if (backlog.get(key) !== undefined) return false;
      return !rows.has(key) || attempt(() => rows.textOf(rows.contentOf(key))) !== text.value;
    };
    const news = this.decode(written.filter(isNews));
    this.#deleteWhatIsEvicted(news, rows);
    for (const row of news) this.#set(row);
  }

  /** A cache makes room for stored rows while nobody listens, and the store must lose the same rows. */
  #deleteWhatIsEvicted(added: readonly LoadedRow[], held: Pick<Rows, "keys">): void {
    if (!this.rows.evicts || added.length === 0) return;
    let keys = [...held.keys(), ...added.map(({ key }) => key)];
    onUndo(() => {
      keys = [];
    });
    onTransactionEnd(() => {
      for (const key of keys.filter((key) => !this.rows.has(key))) {
        this.backlog.note("delete", key, undefined);
        this.onChange();
      }
    });
  }

  #set({ key, value, text }: LoadedRow): void {
    try {
      this.rows.set(key, value);
    } catch (error) {
      throw cannotLoad(this.name, text.key, error);
    }
  }

  /** The source's keys that are not among the stored ones, in the same spelling. */
  #keysBesides(stored: readonly TextRow[]): unknown[] {
    const texts = new Set<string | undefined>(stored.map(({ key }) => key));
    return [...this.rows.keys()].filter((key) => !texts.has(this.#keyText(key)));
  }

  #allRows(): Unsaved[] {
    return Array.from(this.rows.keys(), (key) => ({
      key,
      content: this.rows.contentOf(key),
      isDeleted: false,
      deletion: undefined,
    }));
  }

  #draftOf(changes: readonly Unsaved[], complete: boolean): Draft {
    const { backlog, spellings } = this;
    const settled = complete ? backlog.list() : changes;
    const texts = changes.map((change) => (change.isDeleted ? undefined : this.#encode(change)));
    const written = texts.filter((text) => text !== undefined);
    let delta: Delta;
    return {
      delta: () => {
        const deleted = complete ? [] : this.#textsToDelete(changes, texts);
        delta = { source: this.name, complete, deleted, written };
        return delta;
      },
      settle() {
        backlog.settle(settled);
        spellings?.follow(delta);
      },
    };
  }

  /** The stored keys of the rows that were deleted, or that have another spelling now. */
  #textsToDelete(changes: readonly Unsaved[], texts: readonly (TextRow | undefined)[]): string[] {
    const deleted: string[] = [];
    changes.forEach(({ key, deletion }, index) => {
      const text = texts[index]?.key;
      const stored = this.spellings ? this.spellings.of(key) : (text ?? this.#keyText(key));
      if (stored !== undefined && (deletion !== undefined || stored !== text)) deleted.push(stored);
    });
    return deleted;
  }

  #encode(change: Unsaved): TextRow {
    const { rows } = this;
    try {
      return { key: keyToText(change.key, rows.strategy), value: rows.textOf(change.content) };
    } catch (error) {
      this.#refused = change;
      throw cannotSave(this.name, change.key, error);
    }
  }

  /** A key's text, if it can be stored at all. */
  #keyText(key: unknown): string | undefined {
    const text = attempt(() => keyToText(key, this.rows.strategy));
    return typeof text === "string" ? text : undefined;
  }
}

/** Runs `start`, and returns the only way to stop what it made. */
function unowned(start: () => void): () => void {
  return detached(() => scope(start));
}
