import { mustBe } from "@tendril/core/internal";
import { readNumber, upTo } from "../arguments.js";

/** Turns the items of a `SharedQueue` into bytes, and back. */
export interface Codec<T> {
  /** The size of a slot: the most bytes that an item takes. */
  readonly byteLength: number;
  /**
   * Writes an item at `offset`. If it throws, the send fails and nothing is sent.
   *
   * @param view The memory to write to.
   * @param offset Where the item's `byteLength` bytes start in `view`.
   * @param value The item to encode.
   */
  write(view: DataView, offset: number, value: T): void;
  /**
   * Reads the item at `offset`. The bytes are used again afterwards, so it must copy them.
   *
   * @param view The memory to read from.
   * @param offset Where the item's `byteLength` bytes start in `view`.
   */
  read(view: DataView, offset: number): T;
}

export const LARGEST_SLOT = 2 ** 30;
const PREFIX_BYTES = 4;

/** The codecs whose bytes start with the count of those that follow. The rest need not be copied. */
const prefixed = new WeakSet<object>();

export function isLengthPrefixed(codec: object): boolean {
  return prefixed.has(codec);
}

/** Carries numbers, exactly, in 8 bytes. Anything else is a `TypeError`. */
export const float64Codec: Codec<number> = {
  byteLength: 8,
  write(view, offset, value) {
    if (typeof value !== "number") {
      throw new TypeError(mustBe("float64Codec", "an item", "a number", value));
    }
    view.setFloat64(offset, value, true);
  },
  read: (view, offset) => view.getFloat64(offset, true),
};

/**
 * Carries byte arrays of up to `maxBytes`. A longer one is a `RangeError`. Receivers get a copy.
 *
 * @param maxBytes The length of the longest array. Every slot of the queue has room for it.
 */
export function bytesCodec(maxBytes: number): Codec<Uint8Array> {
  return prefixedCodec<Uint8Array>(
    "bytesCodec",
    maxBytes,
    (value, room) => {
      // Not `instanceof`, since an array may come from another realm.
      if (value?.[Symbol.toStringTag] !== "Uint8Array") {
        throw new TypeError(mustBe("bytesCodec", "an item", "a Uint8Array", value));
      }
      if (value.length <= room.length) room.set(value);
      return value.length;
    },
    (bytes) => bytes.slice(),
  );
}

/**
 * Carries what `JSON.stringify` can write, in up to `maxBytes` of UTF-8. More is a `RangeError`, and
 * a value with no JSON form, such as `undefined`, is a `TypeError`.
 *
 * @param maxBytes The size of the longest JSON text. Every slot of the queue has room for it.
 */
export function jsonCodec<T>(maxBytes: number): Codec<T> {
  const encoder = new TextEncoder();
  const decoder = new TextDecoder();
  return prefixedCodec<T>(
    "jsonCodec",
    maxBytes,
    (value, room) => {
      const text: string | undefined = JSON.stringify(value);
      if (text === undefined) {
        throw new TypeError(mustBe("jsonCodec", "an item", "a value that JSON can hold", value));
      }
      const { read, written } = encoder.encodeInto(text, room);
      return read === text.length ? written : encoder.encode(text).length;
    },
    (bytes) => JSON.parse(decoder.decode(bytes)),
  );
}

/** `encode` returns the number of bytes that the value needs, even if they did not fit. */
function prefixedCodec<T>(
  subject: string,
  maxBytes: number,
  encode: (value: T, room: Uint8Array) => number,
  decode: (bytes: Uint8Array) => T,
): Codec<T> {
  readNumber(subject, "maxBytes", maxBytes, upTo(LARGEST_SLOT - PREFIX_BYTES));
  // The ring reads the prefix as a word of a typed array, which is in the machine's byte order.
  const isLittleEndian = new DataView(Uint32Array.of(1).buffer).getUint32(0, true) === 1;
  const body = (view: DataView, offset: number, length: number): Uint8Array =>
    new Uint8Array(view.buffer, view.byteOffset + offset + PREFIX_BYTES, length);
  const codec: Codec<T> = {
    byteLength: PREFIX_BYTES + maxBytes,
    write(view, offset, value) {
      const length = encode(value, body(view, offset, maxBytes));
      if (length > maxBytes) {
        throw new RangeError(mustBe(subject, "an item", `at most ${maxBytes} bytes`, length));
      }
      view.setUint32(offset, length, isLittleEndian);
    },
    read: (view, offset) => decode(body(view, offset, view.getUint32(offset, isLittleEndian))),
  };
  prefixed.add(codec);
  return codec;
}
