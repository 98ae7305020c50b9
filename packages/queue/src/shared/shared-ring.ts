// A bounded ring for many producers and consumers, after Dmitry Vyukov's: each slot has a stamp that
// says whose turn it is, so threads agree by one compare-and-swap and never take a lock.
//
// Memory, in 32-bit words. The parts that different threads write are a cache line apart.
//
//    0   format mark, capacity, bytes in a slot   written once, before the buffer is shared
//   16   tail: the position of the next send      its low bit says "closed"
//   32   head: the position of the next receive
//   48   the gate of receivers, that of senders   see gate.ts
//   64   slots: [stamp, payload…] × capacity
//
// A position is [lap | index | 0]. After the last index it goes to index 0 of the next lap, so any
// capacity is exact. Laps overflow harmlessly, since positions are only ever compared for equality.
// A stamp is [lap | 0 | filled], and goes round this cycle:
//
//   lap L, free ──a send──▶ lap L, filled ──a receive──▶ lap L + 1, free
//
// A send finds the tail's slot free for the tail's lap, claims the position by swapping the tail for
// the next, copies the payload in, and stamps the slot filled. A receive does the same with the
// head: it finds the slot filled, claims it, copies the payload out, and stamps it free.
//
// Why that is right:
// - Once each: only one swap from a given position succeeds, so a position has one sender and one
//   receiver. Only they write its stamp, each in its turn.
// - No torn item: the payload is plain memory, but its writer stores the stamp after it, and its
//   reader loads that stamp before it. The same holds between a reader and the next lap's writer.
// - In order: a thread's sends claim rising positions, and receives claim positions one by one.
// - Closing sets a bit in the tail itself, so a racing send either claimed its position before, or
//   fails its swap. The ring is drained only when the head has reached the closed tail, so every
//   claimed position is received, even if it is filled after the close.
// - No user code runs between a claim and its stamp. A thread that stalls there delays the others
//   at that slot, which looks empty or full to them. One that is killed there blocks it for good.
// - A swap could be fooled only if its thread stalled just before it while the position went round
//   all its 31 bits, which takes over a billion items, and then stood at exactly the same value.

import { mustBe } from "@tendril/core/internal";
import { Gate } from "./gate.js";

/** Changes whenever the layout does. */
const FORMAT = 0x54_51_00_01;

enum Word {
  Format = 0,
  Capacity = 1,
  SlotBytes = 2,
  Tail = 16,
  Head = 32,
  ItemGate = 48,
  RoomGate = 49,
  Slots = 64,
}

const CLOSED = 1;
const FREE = 0;
const FILLED = 1;
/** What a failed claim gives. It is odd, and so no position. */
const NO_POSITION = -1;

export const LARGEST_CAPACITY = 2 ** 24;
const LARGEST_BUFFER = 2 ** 31 - 1;
/** Up to this many words, a loop copies faster than `set`. */
const SHORT_COPY = 32;

export const wordsFor = (bytes: number): number => (bytes + 3) >>> 2;

const bufferBytes = (capacity: number, slotBytes: number): number =>
  4 * (Word.Slots + capacity * (1 + wordsFor(slotBytes)));

/** The difference between the positions of one slot in two laps. */
const lapStepOf = (capacity: number): number => 2 << (32 - Math.clz32(capacity - 1));

/** One thread's view of the ring. It moves words, and knows nothing of items. */
export class SharedRing {
  readonly capacity: number;
  /** Opens when an item comes, or the ring closes. */
  readonly itemGate: Gate;
  /** Opens when a slot is freed, or the ring closes. */
  readonly roomGate: Gate;
  private readonly words: Int32Array;
  private readonly stride: number;
  private readonly lapStep: number;
  // Where this thread last saw each end. A guess costs no atomic load, and the swap checks it.
  private tailGuess: number;
  private headGuess: number;

  private constructor(readonly buffer: SharedArrayBuffer) {
    const words = new Int32Array(buffer);
    this.words = words;
    this.capacity = words[Word.Capacity];
    this.stride = 1 + wordsFor(words[Word.SlotBytes]);
    this.lapStep = lapStepOf(this.capacity);
    this.itemGate = new Gate(words, Word.ItemGate);
    this.roomGate = new Gate(words, Word.RoomGate);
    this.tailGuess = Atomics.load(words, Word.Tail);
    this.headGuess = Atomics.load(words, Word.Head);
  }

  /** By default the laps wrap after the second, so that wrapping is never a rare event. */
  static create(subject: string, capacity: number, slotBytes: number, firstLap = -2): SharedRing {
    requireSharedMemory(subject);
    const bytes = bufferBytes(capacity, slotBytes);
    if (bytes > LARGEST_BUFFER) {
      throw new RangeError(mustBe(subject, "the bytes of all its slots", "under 2 GiB", bytes));
    }
    const buffer = new SharedArrayBuffer(bytes);
    const words = new Int32Array(buffer);
    const start = Math.imul(firstLap, lapStepOf(capacity));
    words[Word.Capacity] = capacity;
    words[Word.SlotBytes] = slotBytes;
    words[Word.Tail] = words[Word.Head] = start;
    const stride = 1 + wordsFor(slotBytes);
    for (let slot = Word.Slots; slot < words.length; slot += stride) words[slot] = start;
    Atomics.store(words, Word.Format, FORMAT);
    return new SharedRing(buffer);
  }

  static attach(subject: string, buffer: SharedArrayBuffer, slotBytes: number): SharedRing {
    if (!holdsRing(buffer)) {
      requireSharedMemory(subject);
      throw new TypeError(mustBe(subject, "buffer", "the buffer of a SharedQueue", buffer));
    }
    const actual = new Int32Array(buffer)[Word.SlotBytes];
    if (actual !== slotBytes) {
      const expected = `the queue's slot size, ${actual}`;
      throw new RangeError(mustBe(subject, "the codec's byteLength", expected, slotBytes));
    }
    return new SharedRing(buffer);
  }

  get isClosed(): boolean {
    return (Atomics.load(this.words, Word.Tail) & CLOSED) !== 0;
  }

  /** Whether no item will ever come again. */
  get isDrained(): boolean {
    return Atomics.load(this.words, Word.Tail) === (Atomics.load(this.words, Word.Head) | CLOSED);
  }

  /** The positions that a send has claimed and no receive has. */
  get size(): number {
    const { words, lapStep } = this;
    for (;;) {
      const tail = Atomics.load(words, Word.Tail);
      const head = Atomics.load(words, Word.Head);
      if (Atomics.load(words, Word.Tail) !== tail) continue;
      const isLapAhead = (tail & -lapStep) !== (head & -lapStep);
      return this.indexOf(tail) - this.indexOf(head) + (isLapAhead ? this.capacity : 0);
    }
  }

  /** Sends the first `length` words of `payload`. Returns `false` if it is full or closed. */
  put(payload: Int32Array, length: number): boolean {
    const position = this.claim(Word.Tail, this.tailGuess, FREE);
    if (position === NO_POSITION) return false;
    const slot = this.slotOf(position);
    copy(payload, 0, this.words, slot + 1, length);
    Atomics.store(this.words, slot, (position & -this.lapStep) | FILLED);
    this.tailGuess = this.after(position);
    this.itemGate.open();
    return true;
  }

  /** Receives into `payload`, whose first words tell how many to copy. `false` if it is empty. */
  take(payload: Int32Array, lengthAt: (words: Int32Array, start: number) => number): boolean {
    const position = this.claim(Word.Head, this.headGuess, FILLED);
    if (position === NO_POSITION) return false;
    const slot = this.slotOf(position);
    copy(this.words, slot + 1, payload, 0, lengthAt(this.words, slot + 1));
    Atomics.store(this.words, slot, ((position & -this.lapStep) + this.lapStep) | FREE);
    this.headGuess = this.after(position);
    this.roomGate.open();
    return true;
  }

  /** A copy of each filled slot from the head on, up to one that another thread is busy with. */
  copySlots(): Int32Array[] {
    const { words } = this;
    const copies: Int32Array[] = [];
    let position = Atomics.load(words, Word.Head);
    for (; copies.length < this.capacity; position = this.after(position)) {
      const slot = this.slotOf(position);
      const isFilled = (): boolean =>
        Atomics.load(words, slot) === ((position & -this.lapStep) | FILLED);
      if (!isFilled()) break;
      const copied = words.slice(slot + 1, slot + this.stride);
      // If it was taken meanwhile, the copy may hold part of a later item.
      if (!isFilled()) break;
      copies.push(copied);
    }
    return copies;
  }

  close(): void {
    Atomics.or(this.words, Word.Tail, CLOSED);
    this.itemGate.open();
    this.roomGate.open();
  }

  /** Moves one end past a slot that is in the wanted state, and returns the position passed. */
  private claim(end: Word, guess: number, state: number): number {
    const { words } = this;
    for (let position = guess; (position & CLOSED) === 0; ) {
      const stamp = Atomics.load(words, this.slotOf(position));
      const isReady = stamp === ((position & -this.lapStep) | state);
      const actual = isReady
        ? Atomics.compareExchange(words, end, position, this.after(position))
        : Atomics.load(words, end);
      // The end stood here before the stamp was read and does so now, so the stamp was its own.
      if (actual === position) return isReady ? position : NO_POSITION;
      position = actual;
    }
    return NO_POSITION;
  }

  private indexOf(position: number): number {
    return (position & (this.lapStep - 1)) >> 1;
  }

  private slotOf(position: number): number {
    return Word.Slots + this.indexOf(position) * this.stride;
  }

  private after(position: number): number {
    const isLast = this.indexOf(position) === this.capacity - 1;
    return (isLast ? (position & -this.lapStep) + this.lapStep : position + 2) | 0;
  }
}

function copy(
  source: Int32Array,
  from: number,
  target: Int32Array,
  to: number,
  length: number,
): void {
  if (length > SHORT_COPY) target.set(source.subarray(from, from + length), to);
  else for (let word = 0; word < length; word++) target[to + word] = source[from + word];
}

function holdsRing(buffer: SharedArrayBuffer): boolean {
  if (buffer?.[Symbol.toStringTag] !== "SharedArrayBuffer") return false;
  if (buffer.byteLength < 4 * Word.Slots) return false;
  const header = new Int32Array(buffer, 0, Word.Slots);
  return (
    Atomics.load(header, Word.Format) === FORMAT &&
    buffer.byteLength === bufferBytes(header[Word.Capacity], header[Word.SlotBytes])
  );
}

function requireSharedMemory(subject: string): void {
  if (typeof SharedArrayBuffer !== "undefined") return;
  throw new Error(
    `${subject}: there is no SharedArrayBuffer here. A browser gives it only to a page with cross-origin isolation: serve the page with "Cross-Origin-Opener-Policy: same-origin" and "Cross-Origin-Embedder-Policy: require-corp"`,
  );
}
