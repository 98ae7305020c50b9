import { inspect } from "node:util";
import { signal } from "@tendril/core";
import { accessor, bits, lens, property } from "@tendril/property";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { watch } from "./watch.js";

const layout = { enabled: [0, 1], mode: [4, 3] };

describe("bit fields", () => {
  it.each([
    ["number", 32, Number],
    ["bigint", 100, BigInt],
  ])("agree with editing the digits of a %s", (_, length, convert) => {
    const word = fc.bigInt({ min: 0n, max: 2n ** BigInt(length) - 1n });
    const ends = fc.uniqueArray(fc.nat(length), { minLength: 2, maxLength: 2 });
    const digitsOf = (value) => value.toString(2).padStart(length, "0");
    const parse = (digits) => convert(`0b${digits}`);
    fc.assert(
      fc.property(word, word, ends, (before, donor, pair) => {
        const [start, end] = pair.sort((a, b) => a - b);
        const [old, inserted] = [digitsOf(before), digitsOf(donor).slice(start, end)];
        const source = signal(convert(before));
        const fields = bits(source, { part: [length - end, end - start] });
        expect(fields.get()).toEqual({ part: parse(old.slice(start, end)) });
        fields.set({ part: parse(inserted) });
        expect(source.get()).toBe(parse(old.slice(0, start) + inserted + old.slice(end)));
      }),
    );
  });

  it("write the source once, and wake only for the bits that were read", () => {
    const source = signal(0x80);
    const fields = bits(source, layout);
    const mode = lens(fields, "mode");
    const [words, records, modes] = [source, fields, mode].map((part) => watch(() => part.get()));
    fields.set({ enabled: 1, mode: 2 });
    source.set(0x21);
    source.set(0x20);
    expect(words).toEqual([0x80, 0xa1, 0x21, 0x20]);
    expect([records.length, modes]).toEqual([3, [0, 2]]);
    expect(inspect(fields)).toBe("Bits { enabled: 0, mode: 2 }");
  });

  it("read a device once and write it once to set one field, and are never stale", () => {
    let register = 0;
    const device = {
      get: vi.fn(() => register),
      set: vi.fn((value) => {
        register = value;
      }),
    };
    const mode = lens(bits(accessor(device), layout), "mode");
    register = 0x101;
    mode.set(7);
    expect([device.get.mock.calls.length, device.set.mock.calls]).toEqual([1, [[0x171]]]);
    watch(() => mode.get());
    register = 0x10;
    expect([mode.get(), watch(() => mode.get())]).toEqual([1, [1]]);
  });

  it("take a negative source as two's complement", () => {
    const [number, bigint] = [signal(1 << 31), signal(-1n)];
    bits(number, { low: [0, 1] }).set({ low: 1 });
    bits(bigint, { low: [0, 1] }).set({ low: 0n });
    expect([number.get(), bigint.get()]).toEqual([0x8000_0001, -2n]);
  });

  it.each([
    [{ mode: 8 }, RangeError, "bits: mode must be an integer from 0 to 7, got 8"],
    [{ mode: -1 }, RangeError, "got -1"],
    [{ mode: 0.5 }, RangeError, "got 0.5"],
    [{ mode: Number.NaN }, RangeError, "got NaN"],
    [{ mode: 1n }, TypeError, "bits: mode must be a number, got 1n"],
    [{}, TypeError, "bits: mode must be a number, got undefined"],
    [{ mode: 1, speed: 1 }, TypeError, 'bits: there is no field "speed"'],
  ])("refuse %o, and write nothing", (values, kind, message) => {
    const source = signal(0);
    const write = () => bits(source, layout).set({ enabled: 1, ...values });
    expect(write).toThrow(kind);
    expect(write).toThrow(message);
    expect(source.get()).toBe(0);
  });

  it.each([
    [{ a: [0, 4], b: [3, 1] }, RangeError, "bits: a and b overlap"],
    [{ a: [30, 3] }, RangeError, "bits: a lies beyond the 32 bits of a number"],
    [{ a: [-1, 3] }, RangeError, "the offset of a must be a non-negative integer, got -1"],
    [{ a: [0, 0] }, RangeError, "the width of a must be a positive integer, got 0"],
    [{ a: 3 }, TypeError, "bits: a must be [offset, width], got 3"],
    [null, TypeError, "bits: layout must be a plain object, got null"],
  ])("refuse the layout %j", (bad, kind, message) => {
    expect(() => bits(signal(0), bad)).toThrow(kind);
    expect(() => bits(signal(0), bad)).toThrow(message);
  });

  it("refuse a source whose bits they would lose", () => {
    expect(() => bits(signal(2 ** 32), layout).get()).toThrow(RangeError);
    expect(() => bits(signal("1"), layout).get()).toThrow(TypeError);
    const late = property();
    const wide = bits(late, { a: [0, 40] });
    late.set(1);
    expect(() => wide.get()).toThrow("beyond the 32 bits");
  });
});
