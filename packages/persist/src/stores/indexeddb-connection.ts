import { type IDBPDatabase, openDB } from "idb";
import { unref } from "../unref.js";
import {
  damagedHead,
  FORMAT,
  type Head,
  headFromText,
  headToText,
  laterFormat,
  wasDeleted,
} from "./head.js";
import {
  createLayout,
  type Layout,
  OBJECT_STORES,
  readChanges,
  readSources,
  type State,
  type Transaction,
  writeChanges,
} from "./indexeddb-layout.js";
import type { Connection, Exchange, Reading } from "./store.js";

type Mark = State | undefined;

/**
 * IndexedDB runs the writes of all tabs one at a time, so the database itself says what happened and
 * in which order. The channel between tabs carries no data: it only says "look".
 */
export class IndexedDbConnection implements Connection<Mark> {
  readonly #subject: string;
  #database: IDBPDatabase<Layout> | undefined;
  #channel: BroadcastChannel | undefined;
  #hasOpened = false;

  constructor(
    private readonly name: string,
    private readonly onNews: () => void,
  ) {
    this.#subject = `indexedDbStore ${JSON.stringify(name)}`;
  }

  read(choose: (head: Head) => readonly string[]): Promise<Reading & { mark: Mark }> {
    return this.#transact("readonly", async (transaction, mark) => {
      if (mark === undefined) {
        if ((await transaction.objectStore("rows").count()) > 0) throw damagedHead(this.#subject);
        return { head: undefined, deltas: [], mark };
      }
      const head = headFromText(this.#subject, mark.head);
      return { head, deltas: await readSources(transaction, choose(head)), mark };
    });
  }

  exchange({ since, sources, writes, plan }: Exchange<Mark>): Promise<Mark> {
    return this.#transact(writes ? "readwrite" : "readonly", async (transaction, state) => {
      if (since !== undefined && since.id !== state?.id) throw wasDeleted(this.#subject);
      let news: Reading | undefined;
      if (state !== undefined && state.revision !== since?.revision) {
        const head = headFromText(this.#subject, state.head);
        const deltas = await readChanges(
          transaction,
          sources,
          since?.revision ?? 0,
          state.revision,
        );
        news = { head, deltas };
      }
      const write = plan(news);
      if (write === undefined) return state;

      const next = state ?? { head: "", id: randomId(), revision: 0, nextPosition: 0 };
      if (write.head !== undefined) next.head = headToText(write.head);
      await writeChanges(transaction, next, write.deltas);
      // Before the commit, since this tab may not outlive it. The others' reads wait for it to end.
      this.#tellOthers();
      return next;
    });
  }

  close(): void {
    this.#database?.close();
    this.#channel?.close();
    this.#database = this.#channel = undefined;
  }

  /** `run` must await nothing but its own requests, or the transaction would commit without it. */
  async #transact<T>(
    mode: "readonly" | "readwrite",
    run: (transaction: Transaction, state: Mark) => Promise<T>,
  ): Promise<T> {
    const database = this.#database ?? (await this.#open());
    const options = { durability: "strict" } as const;
    const transaction = database.transaction(OBJECT_STORES, mode as "readwrite", options);
    try {
      const work = async () => run(transaction, await transaction.objectStore("head").get("head"));
      const [result] = await Promise.all([work(), transaction.done]);
      return result;
    } catch (error) {
      try {
        transaction.abort();
      } catch {
        // It has aborted by itself, and knows why better than a request that was cut short.
        throw transaction.error ?? error;
      }
      throw error;
    }
  }

  #tellOthers(): void {
    try {
      this.#channel?.postMessage(null);
    } catch {
      // Deno's channel can throw just after another has closed. The others see this write at their next.
    }
  }

  async #open(): Promise<IDBPDatabase<Layout>> {
    if (typeof indexedDB === "undefined") {
      throw new Error(`${this.#subject}: there is no IndexedDB here. On a server, use sqliteStore`);
    }
    if (this.#channel === undefined) {
      this.#channel = new BroadcastChannel(`@tendril/persist ${this.name}`);
      this.#channel.onmessage = this.onNews;
      unref(this.#channel);
    }

    let isGone = false;
    const letGo = () => {
      this.#database?.close();
      this.#database = undefined;
    };
    const database = await openDB<Layout>(this.name, undefined, {
      upgrade: (created, _from, _to, transaction) => {
        transaction.done.catch(() => {});
        isGone = this.#hasOpened;
        if (isGone) transaction.abort();
        else createLayout(created);
      },
      // Someone wants to delete or upgrade the database, or the browser has dropped the connection.
      blocking: letGo,
      terminated: letGo,
    }).catch((error) => {
      throw isGone ? wasDeleted(this.#subject) : error;
    });

    const isOurs = OBJECT_STORES.every((name) => database.objectStoreNames.contains(name));
    if (!isOurs || database.version > FORMAT) {
      database.close();
      throw isOurs
        ? laterFormat(this.#subject, database.version)
        : new Error(`${this.#subject}: the database of this name holds something else`);
    }
    this.#hasOpened = true;
    this.#database = database;
    return database;
  }
}

/** `crypto.randomUUID` is missing on pages that are not served securely. */
function randomId(): string {
  return Math.random().toString(36).slice(2);
}
