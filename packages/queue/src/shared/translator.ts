import { untracked } from "@tendril/core";
import { isTracking, mustBe, requireFunction } from "@tendril/core/internal";
import { readNumber, upTo } from "../arguments.js";
import { type Codec, isLengthPrefixed, LARGEST_SLOT } from "./codecs.js";
import { wordsFor } from "./shared-ring.js";

/** The size of a codec's slot. Throws if it is not a codec. */
export function readSlotBytes(subject: string, codec: Codec<unknown>): number {
  if (typeof codec !== "object" || codec === null) {
    throw new TypeError(mustBe(subject, "codec", "an object", codec));
  }
  requireFunction(subject, "codec.write", codec.write);
  requireFunction(subject, "codec.read", codec.read);
  return readNumber(subject, "codec.byteLength", codec.byteLength, upTo(LARGEST_SLOT));
}

/**
 * Runs a codec on memory of this thread's own, never on a slot. A codec that throws, stalls or
 * writes out of bounds then cannot harm the ring.
 */
export class Translator<T> {
  /** The bytes of the item that was last encoded, or is about to be decoded. */
  readonly payload: Int32Array;
  /** How many words of the payload that begins at `start` are in use. */
  readonly lengthAt: (words: Int32Array, start: number) => number;
  private readonly view: DataView;
  private isBusy = false;

  constructor(
    private readonly subject: string,
    private readonly codec: Codec<T>,
    slotBytes: number,
  ) {
    const slotWords = wordsFor(slotBytes);
    this.payload = new Int32Array(slotWords);
    this.view = new DataView(this.payload.buffer, 0, slotBytes);
    // The other side may have another codec of the same size, so a prefix is not trusted.
    this.lengthAt = isLengthPrefixed(codec)
      ? (words, start) => Math.min(1 + wordsFor(words[start]), slotWords)
      : () => slotWords;
  }

  /** Throws if the codec is running, since there is one payload and it is in use. */
  requireIdle(): void {
    if (this.isBusy) throw new Error(`${this.subject}: a codec must not send or receive on it`);
  }

  /** Fills `payload`, and returns how many of its words are in use. */
  encode(item: T): number {
    if (isTracking()) return this.encodeUntracked(item);
    this.isBusy = true;
    try {
      this.codec.write(this.view, 0, item);
    } finally {
      this.isBusy = false;
    }
    return this.lengthAt(this.payload, 0);
  }

  decode(): T {
    if (isTracking()) return untracked(this.decode.bind(this));
    this.isBusy = true;
    try {
      return this.codec.read(this.view, 0);
    } finally {
      this.isBusy = false;
    }
  }

  private encodeUntracked(item: T): number {
    return untracked(() => this.encode(item));
  }
}
