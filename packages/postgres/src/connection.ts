import pg, { type ClientConfig, type QueryArrayResult } from "pg";

/** A row as the server writes it: the text of each column, or `null`. */
export type Texts = (string | null)[];

/** Turns a column's text into its value. */
export type Parser = (text: string) => unknown;

/** What `pg` has, and its types leave out. */
type Client = pg.Client & {
  connectionParameters: object;
  connection: { sendCopyFromChunk(chunk: Buffer): void };
};

export const quoteName: (name: string) => string = pg.escapeIdentifier;
export const quoteText: (text: string) => string = pg.escapeLiteral;

const AS_TEXT = { getTypeParser: () => (text: string) => text };

/** How long the server is given to end a connection in good order, in milliseconds. */
const GRACE = 1000;

/** One connection to the server. Its queries take turns, and are answered in text. */
export class Connection {
  /** How many heartbeats have passed since the server last gave a sign of life here. */
  quietBeats = 0;
  readonly #client: Client;
  readonly #ended: Promise<boolean>;
  #phase: "new" | "opening" | "open" | "closed" = "new";
  #latestQuery: Promise<unknown> = Promise.resolve();

  constructor(
    config: string | ClientConfig,
    replication: "database" | "false",
    onLost: (error: Error) => void,
  ) {
    const client = new pg.Client(config) as Client;
    // Set afterwards, since a URL would win over the config. The stream is a query that never ends.
    Object.assign(client.connectionParameters, {
      replication,
      query_timeout: 0,
      fallback_application_name: "tendril",
    });
    this.#client = client.on("error", onLost);
    this.#ended = new Promise((resolve) => client.once("end", () => resolve(true)));
  }

  async open(): Promise<void> {
    this.#requireUnclosed();
    this.#phase = "opening";
    await this.#client.connect();
    this.#requireUnclosed();
    this.#phase = "open";
    this.#client.connection.stream.on("data", () => {
      this.quietBeats = 0;
    });
  }

  /** Runs one statement. A replication connection takes no parameters, so there are none. */
  query(text: string): Promise<QueryArrayResult<Texts>> {
    const result = this.#latestQuery.then(() => {
      this.#requireUnclosed();
      return this.#client.query<Texts>({ text, rowMode: "array", types: AS_TEXT });
    });
    // Neither the rows nor the error are kept.
    this.#latestQuery = result.then(ignore, ignore);
    return result;
  }

  /** Runs a `SELECT` for our own use. It comes as JSON, which the user's parsers cannot change. */
  async select<Row>(text: string): Promise<Row[]> {
    const { rows } = await this.query(`SELECT to_json(found) FROM (${text}) found`);
    return rows.map(([json]) => JSON.parse(json as string));
  }

  /** What this connection's `types` make of a column of this type. */
  parserOf(type: number): Parser {
    return this.#client.getTypeParser(type, "text");
  }

  /**
   * Runs a command that turns the connection into a stream, and settles when that ends. A message's
   * bytes are overwritten once `onMessage` has returned.
   */
  async stream(
    command: string,
    onStart: () => void,
    onMessage: (message: Buffer) => void,
  ): Promise<void> {
    this.#client.connection
      .once("replicationStart", onStart)
      .on("copyData", ({ chunk }: { chunk: Buffer }) => onMessage(chunk));
    await this.query(command);
  }

  /** Hears what the server says from now on without failing a command, such as a warning. */
  onNotice(listener: (notice: { code: string | undefined }) => void): void {
    this.#client.on("notice", listener);
  }

  /** Sends a message up the stream. */
  send(message: Buffer): void {
    if (this.#phase === "open") this.#client.connection.sendCopyFromChunk(message);
  }

  /** Ends the connection. Gives `false` if it had to be cut, so that the server may not know. */
  async close(): Promise<boolean> {
    const { connection } = this.#client;
    const wasOpen = this.#phase === "open";
    this.#phase = "closed";
    // The client's own `end` cuts a connection that has a query, and so could not wait for the slot
    // to go: the server drops that before it closes its side.
    if (wasOpen) connection.end();
    const isOrderly = !wasOpen || (await inGoodTime(this.#ended)) === true;
    connection.stream.destroy();
    return isOrderly;
  }

  #requireUnclosed(): void {
    if (this.#phase === "closed") throw new Error("replicate: the connection is closed");
  }
}

/** What a last request gives, or `undefined` if it fails or keeps us waiting. */
export function inGoodTime<T>(request: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, GRACE, undefined);
    request.then(resolve, () => resolve(undefined)).finally(() => clearTimeout(timer));
  });
}

function ignore(): void {}
