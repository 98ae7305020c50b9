import { untracked, type Writable } from "@tendril/core";
import { describe, mustBe } from "@tendril/core/internal";
import { requireRecord, requireWritable } from "./arguments.js";
import { outcomeOf } from "./outcome.js";
import { Projection } from "./projection.js";

/** Where each field lies, by name. Bit 0 is the least significant. */
export type BitLayout = Readonly<Record<string, readonly [offset: number, width: number]>>;

/** The values of a layout's fields: numbers for a number source, bigints for a bigint source. */
export type BitFields<Layout, Value> = { -readonly [Name in keyof Layout]: Value };

type Word = number | bigint;

interface BitField {
  readonly name: string;
  readonly offset: bigint;
  readonly largest: bigint;
  readonly mask: bigint;
}

const NUMBER_WIDTH = 32;

// The arithmetic is all in bigints, so that one path serves both kinds of source.
class Bits extends Projection<Word, Record<string, Word>> {
  readonly #fields: readonly BitField[];
  readonly #mask: bigint;

  constructor(source: Writable<Word>, fields: readonly BitField[]) {
    super(source);
    this.#fields = fields;
    this.#mask = fields.reduce((all, { mask }) => all | mask, 0n);
  }

  get [Symbol.toStringTag](): string {
    return "Bits";
  }

  protected select(word: Word): Word {
    return like(word, this.#bitsOf(word) & this.#mask);
  }

  protected expand(word: Word): Record<string, Word> {
    const bits = BigInt(word);
    return Object.fromEntries(
      this.#fields.map(({ name, offset, mask }) => [name, like(word, (bits & mask) >> offset)]),
    );
  }

  protected replace(word: Word, values: Record<string, Word>): Word {
    requireRecord("bits", "the value", values);
    const unknown = Object.keys(values).find((key) => !this.#fields.some((f) => f.name === key));
    if (unknown !== undefined) throw new TypeError(`bits: there is no field ${describe(unknown)}`);
    let bits = this.#bitsOf(word) & ~this.#mask;
    for (const { name, offset, largest } of this.#fields) {
      const value = values[name];
      if (typeof value !== typeof word) {
        throw new TypeError(mustBe("bits", name, `a ${typeof word}`, value));
      }
      if (!isIntegerIn(value, 0, largest)) {
        throw new RangeError(mustBe("bits", name, `an integer from 0 to ${largest}`, value));
      }
      bits |= BigInt(value) << offset;
    }
    return like(word, bits);
  }

  #bitsOf(word: Word): bigint {
    if (typeof word === "bigint") return word;
    if (typeof word !== "number") {
      throw new TypeError(mustBe("bits", "the source's value", "a number or a bigint", word));
    }
    // JavaScript's own operators give a negative number when bit 31 is set.
    if (!isIntegerIn(word, -(2 ** 31), 2 ** 32 - 1)) {
      throw new RangeError(mustBe("bits", "the source's value", "a 32-bit integer", word));
    }
    requireFitInNumber(this.#fields);
    return BigInt(word >>> 0);
  }
}

function like(word: Word, bits: bigint): Word {
  return typeof word === "bigint" ? bits : Number(bits);
}

function isIntegerIn(value: Word, least: number, most: Word): boolean {
  return (typeof value === "bigint" || Number.isInteger(value)) && value >= least && value <= most;
}

function isBeyondNumber({ mask }: BitField): boolean {
  return mask >= 2 ** NUMBER_WIDTH;
}

function requireFitInNumber(fields: readonly BitField[]): void {
  const beyond = fields.find(isBeyondNumber);
  if (beyond === undefined) return;
  throw new RangeError(
    `bits: ${beyond.name} lies beyond the ${NUMBER_WIDTH} bits of a number. Use a bigint source`,
  );
}

function readField(name: string, place: unknown): BitField {
  if (!Array.isArray(place) || place.length !== 2) {
    throw new TypeError(mustBe("bits", name, "[offset, width]", place));
  }
  const [offset, width] = place;
  if (!Number.isInteger(offset) || offset < 0) {
    throw new RangeError(mustBe("bits", `the offset of ${name}`, "a non-negative integer", offset));
  }
  if (!Number.isInteger(width) || width < 1) {
    throw new RangeError(mustBe("bits", `the width of ${name}`, "a positive integer", width));
  }
  const largest = (1n << BigInt(width)) - 1n;
  return { name, offset: BigInt(offset), largest, mask: largest << BigInt(offset) };
}

function readLayout(layout: BitLayout): BitField[] {
  requireRecord("bits", "layout", layout);
  const fields: BitField[] = [];
  for (const [name, place] of Object.entries(layout)) {
    const field = readField(name, place);
    const clash = fields.find(({ mask }) => (mask & field.mask) !== 0n);
    if (clash !== undefined) throw new RangeError(`bits: ${clash.name} and ${name} overlap`);
    fields.push(field);
  }
  return fields;
}

/**
 * A `Writable` of the bit fields in a number (32 unsigned bits) or a bigint (any width). A write is
 * one write to the source, and keeps the bits outside the layout. Readers wake only when a bit
 * inside it changes. Over an {@link accessor}, every read and write asks the backend.
 *
 * @param source The number or bigint that holds the bits.
 * @param layout Each field's `[offset, width]`, counted from the least significant bit.
 * @throws RangeError if fields overlap or lie beyond the source. A write throws one if a value does
 * not fit its field.
 * @example
 * ```ts
 * const control = bits(register, { enabled: [0, 1], mode: [4, 3] });
 * lens(control, "mode").set(5);
 * ```
 */
export function bits<Value extends number | bigint, Layout extends BitLayout>(
  source: Writable<Value>,
  layout: Layout,
): Writable<BitFields<Layout, Value extends number ? number : bigint>>;
export function bits(source: Writable<Word>, layout: BitLayout): Writable<Record<string, Word>> {
  requireWritable("bits", "source", source);
  const fields = readLayout(layout);
  // Reading a device can have effects, so the source is asked now only if its kind matters.
  if (fields.some(isBeyondNumber) && typeof untracked(() => outcomeOf(source)) === "number") {
    requireFitInNumber(fields);
  }
  return new Bits(source, fields);
}
