// The bytes of logical replication: the "Streaming Replication Protocol" and version 1 of the
// "Logical Replication Message Formats" in PostgreSQL's manual. That version sends a transaction
// only once it has committed, and never mixes two.

/** A row in the stream. `undefined` stands for a large value that an update did not touch. */
export type Tuple = (string | null | undefined)[];

/** A table as the stream describes it, before its first change and after it is altered. */
export interface Relation {
  oid: number;
  schema: string;
  name: string;
  /** As `pg_class.relreplident`. */
  identity: string;
  columns: { name: string; type: number; modifier: number; isIdentity: boolean }[];
}

/** Takes what the stream says. Tables are given by their OIDs. */
export interface Listener {
  /** The server has sent everything up to this place in its log. */
  keepalive(position: bigint): void;
  relation(relation: Relation): void;
  insert(table: number, row: Tuple): void;
  /** `old` is given if the key has changed, and perhaps otherwise. It has at least the key. */
  update(table: number, old: Tuple | undefined, row: Tuple): void;
  delete(table: number, old: Tuple): void;
  truncate(table: number): void;
  message(prefix: string, content: Buffer): void;
  commit(): void;
}

/** Two places in the log and a clock, which come before each change. */
const HEADER_LENGTH = 24;

const SHORT_TEXT = 8;

/** Milliseconds from 1970 to 2000, when PostgreSQL's clock starts. */
const EPOCH = Date.UTC(2000, 0, 1);

/** Reads one message of the stream, and tells the listener. */
export function readMessage(bytes: Buffer, listener: Listener): void {
  const reader = new Reader(bytes);
  if (reader.letter() === "k") listener.keepalive(bytes.readBigUInt64BE(1));
  else readChange(reader.skip(HEADER_LENGTH), listener);
}

/** Tells the server that it may discard its log up to `position`. */
export function statusUpdate(position: bigint, wantsReply: boolean): Buffer {
  const bytes = Buffer.alloc(34);
  bytes.write("r");
  // Written, flushed and applied.
  for (const offset of [1, 9, 17]) bytes.writeBigUInt64BE(position, offset);
  bytes.writeBigInt64BE(BigInt(Date.now() - EPOCH) * 1000n, 25);
  bytes.writeUInt8(Number(wantsReply), 33);
  return bytes;
}

/** A begin, an origin and a type say nothing that is needed. */
function readChange(reader: Reader, listener: Listener): void {
  switch (reader.letter()) {
    case "I":
      listener.insert(reader.oid(), readTuple(reader.skip(1)));
      break;
    case "U": {
      const table = reader.oid();
      const old = reader.letter() === "N" ? undefined : readTuple(reader);
      listener.update(table, old, readTuple(old === undefined ? reader : reader.skip(1)));
      break;
    }
    case "D":
      listener.delete(reader.oid(), readTuple(reader.skip(1)));
      break;
    case "T": {
      const count = reader.int32();
      reader.skip(1);
      for (let index = 0; index < count; index++) listener.truncate(reader.oid());
      break;
    }
    case "R":
      listener.relation(readRelation(reader));
      break;
    case "M":
      // Its flags and its place in the log come first.
      listener.message(reader.skip(9).name(), reader.skip(4).rest());
      break;
    case "C":
      listener.commit();
  }
}

function readRelation(reader: Reader): Relation {
  return {
    oid: reader.oid(),
    schema: reader.name(),
    name: reader.name(),
    identity: reader.letter(),
    columns: Array.from({ length: reader.int16() }, () => ({
      isIdentity: reader.letter() === "\x01",
      name: reader.name(),
      type: reader.oid(),
      modifier: reader.int32(),
    })),
  };
}

function readTuple(reader: Reader): Tuple {
  const tuple: Tuple = new Array(reader.int16());
  for (let column = 0; column < tuple.length; column++) {
    const kind = reader.letter();
    tuple[column] = kind === "t" ? reader.text(reader.int32()) : kind === "n" ? null : undefined;
  }
  return tuple;
}

class Reader {
  #offset = 0;

  constructor(private readonly bytes: Buffer) {}

  skip(length: number): this {
    this.#offset += length;
    return this;
  }

  letter(): string {
    return String.fromCharCode(this.bytes[this.#take(1)]);
  }

  int16(): number {
    return this.bytes.readInt16BE(this.#take(2));
  }

  int32(): number {
    return this.bytes.readInt32BE(this.#take(4));
  }

  oid(): number {
    return this.bytes.readUInt32BE(this.#take(4));
  }

  text(length: number): string {
    const start = this.#take(length);
    // Most values are a few ASCII characters, which cost less than a call into Node's decoder.
    if (length <= SHORT_TEXT) {
      let text = "";
      for (let at = start; at < this.#offset && this.bytes[at] < 0x80; at++) {
        text += String.fromCharCode(this.bytes[at]);
      }
      if (text.length === length) return text;
    }
    return this.bytes.toString("utf8", start, this.#offset);
  }

  /** Text that ends in a NUL. */
  name(): string {
    const name = this.text(this.bytes.indexOf(0, this.#offset) - this.#offset);
    this.skip(1);
    return name;
  }

  rest(): Buffer {
    return this.bytes.subarray(this.#offset);
  }

  #take(length: number): number {
    this.#offset += length;
    return this.#offset - length;
  }
}
