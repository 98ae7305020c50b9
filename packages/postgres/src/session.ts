import { routeChanges } from "./changes.js";
import { Connection, inGoodTime, quoteName } from "./connection.js";
import { OutOfStep, SqlState } from "./errors.js";
import type { Mirror } from "./mirror.js";
import type { Settings } from "./options.js";
import { type Listener, readMessage, statusUpdate } from "./pgoutput.js";
import { checkServer, configure, createSlot, openSender } from "./server.js";
import { readSnapshot } from "./snapshot.js";
import { findSources, type Source } from "./sources.js";

/** Milliseconds between two heartbeats. */
const HEARTBEAT = 2500;

/** A connection that gives no sign of life for this many heartbeats is lost. */
const PATIENCE = 6;

/** The replica, as its sessions see it. */
export interface Subscriber {
  readonly settings: Settings;
  /** The name of its slot, which no other replica has. It is also the prefix of its markers. */
  readonly slot: string;
  /** One for each target, in their order. */
  readonly mirrors: readonly Mirror[];
  /** The mirrors hold a snapshot, and the stream has started. */
  onSnapshot(): void;
  /** The mirrors hold one more transaction. */
  onCommit(): void;
  /** Everything that was committed before this marker has been given to `onCommit`. */
  onMarker(marker: number): void;
}

/**
 * One snapshot and the stream that follows it, until anything goes wrong. It has two connections.
 * The sender makes the slot, reads the snapshot and then streams. The monitor writes markers, and
 * asks whether a sender that has gone quiet is still at work.
 */
export class Session {
  readonly #subscriber: Subscriber;
  readonly #sender: Connection;
  readonly #monitor: Connection;
  #heartbeat: NodeJS.Timeout | undefined;
  #onEnd: ((reason: unknown) => void) | undefined;
  /** The sender's row in `pg_stat_activity`, as SQL, once it is connected. */
  #senderActivity: string | undefined;
  /** How far the server has sent its log, once the stream has started. */
  #position: bigint | undefined;
  #wantedMarker = 0;
  #isMarking = false;

  constructor(subscriber: Subscriber) {
    this.#subscriber = subscriber;
    this.#sender = new Connection(subscriber.settings.connection, "database", this.end);
    this.#monitor = new Connection(subscriber.settings.connection, "false", this.end);
  }

  /** Follows the database. Rejects as soon as that is over, and `disconnect` must then be called. */
  run(): Promise<never> {
    return new Promise((_resolve, reject) => {
      this.#onEnd = reject;
      this.#heartbeat = setInterval(() => this.#beat(), HEARTBEAT);
      this.#follow().catch(this.end);
    });
  }

  /** From now on the subscriber hears nothing. Only the first reason counts. */
  readonly end = (reason: unknown): void => {
    clearInterval(this.#heartbeat);
    this.#onEnd?.(reason);
    this.#onEnd = undefined;
  };

  async disconnect(): Promise<void> {
    // A server process that waits for a lock does not notice that its client has left.
    if (!(await this.#sender.close()) && this.#senderActivity !== undefined) {
      const terminate = `SELECT pg_terminate_backend(pid, 1000) FROM ${this.#senderActivity}`;
      await inGoodTime(this.#monitor.query(terminate));
    }
    await this.#monitor.close();
  }

  /** Has this marker, or a later one, sent down the stream. Before the stream, it does nothing. */
  mark(marker: number): void {
    this.#wantedMarker = marker;
    if (this.#position !== undefined && !this.#isMarking) this.#writeMarkers().catch(this.end);
  }

  async #writeMarkers(): Promise<void> {
    const { slot } = this.#subscriber;
    this.#isMarking = true;
    for (let written = 0; written < this.#wantedMarker; ) {
      written = this.#wantedMarker;
      await this.#monitor.query(`SELECT pg_logical_emit_message(true, '${slot}', '${written}')`);
    }
    this.#isMarking = false;
  }

  async #follow(): Promise<void> {
    const { settings, slot, mirrors } = this.#subscriber;
    const [sender, monitor] = [this.#sender, this.#monitor];
    await monitor.open();
    await configure(monitor);
    const server = await checkServer(monitor);
    // The server may not have learned that an earlier session's connection is lost.
    await monitor.query(`SELECT pg_terminate_backend(active_pid, 5000)
      FROM pg_replication_slots WHERE slot_name = '${slot}'`);

    await openSender(sender, server);
    await configure(sender);
    const [{ pid }] = await sender.select<{ pid: number }>("SELECT pg_backend_pid() AS pid");
    this.#senderActivity = `pg_stat_get_activity(${pid}) WHERE backend_type = 'walsender'`;

    // Once before the slot, which can take long, to fail early. Then as the snapshot sees them.
    await findSources(sender, server, settings);
    await createSlot(sender, slot, server);
    const sources = await findSources(sender, server, settings);
    for (const [index, source] of sources.entries()) {
      await readSnapshot(sender, source, mirrors[index]);
    }
    await sender.query("COMMIT");
    await this.#stream(sources);
    throw new Error("replicate: the server ended the stream");
  }

  #stream(sources: readonly Source[]): Promise<void> {
    const subscriber = this.#subscriber;
    const { slot, settings, mirrors } = subscriber;
    const listener: Listener = {
      ...routeChanges(sources, mirrors),
      commit: () => subscriber.onCommit(),
      message: (prefix, content) => {
        if (prefix === slot) subscriber.onMarker(Number(content.toString()));
      },
      // The slot is never read again, so whatever has been sent can go, applied or not.
      keepalive: (position) => {
        this.#position = position;
        this.#sender.send(statusUpdate(position, false));
      },
    };
    // From version 18, changes that are made while the publication is missing are skipped, and only
    // a warning says so.
    this.#sender.onNotice(({ code }) => {
      if (code !== SqlState.missingPrerequisite) return;
      this.end(new OutOfStep(`the publication ${quoteName(settings.publication)} went missing`));
    });
    // This is not SQL: a string here has no escapes but the doubled quote.
    const publication = quoteName(settings.publication).replaceAll("'", "''");
    return this.#sender.stream(
      `START_REPLICATION SLOT ${slot} LOGICAL 0/0
        (proto_version '1', publication_names '${publication}', messages 'true')`,
      this.#whileRunning(() => {
        this.#position = 0n;
        subscriber.onSnapshot();
      }),
      this.#whileRunning((message: Buffer) => readMessage(message, listener)),
    );
  }

  /** A handler for the socket, where a throw would end the process. */
  #whileRunning<T = void>(handle: (argument: T) => void): (argument: T) => void {
    return (argument) => {
      try {
        if (this.#onEnd !== undefined) handle(argument);
      } catch (error) {
        this.end(error);
      }
    };
  }

  /** Beats are counted, not time, so that a process that was busy does not blame the server. */
  #beat(): void {
    if (Math.max(++this.#sender.quietBeats, ++this.#monitor.quietBeats) > PATIENCE) {
      const seconds = (PATIENCE * HEARTBEAT) / 1000;
      this.end(new Error(`replicate: the server has been silent for ${seconds} seconds`));
    } else if (this.#senderActivity !== undefined) {
      if (this.#position !== undefined) this.#sender.send(statusUpdate(this.#position, true));
      this.#askAfterSender().catch(this.end);
    }
  }

  /** Waiting for a lock, scanning a table and decoding a long transaction are not silence. */
  async #askAfterSender(): Promise<void> {
    const { rows } = await this.#monitor.query(`SELECT FROM ${this.#senderActivity}
      AND coalesce(wait_event_type, '') NOT IN ('Client', 'Activity')`);
    if (rows.length > 0) this.#sender.quietBeats = 0;
  }
}
