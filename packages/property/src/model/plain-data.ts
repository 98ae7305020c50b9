import { formatPath } from "../errors.js";

type Container = Record<PropertyKey, unknown>;

/** A container whose shallow copy is having its members replaced with copies of their own. */
interface Frame {
  readonly original: unknown;
  readonly copy: Container;
  /** An array has none: its keys are its indices. */
  readonly keys: readonly string[] | undefined;
  readonly length: number;
  next: number;
}

/**
 * A deep copy through arrays, plain objects and whatever `open` turns into a new record. Any other
 * object is kept as it is. What appears twice is copied once. It is a loop, so depth is no limit.
 *
 * @throws TypeError for a cycle.
 */
export function toPlainData(
  subject: string,
  root: object,
  open: (value: object) => Container | undefined,
): unknown {
  const copies = new Map<unknown, Container>();
  const unfinished = new Set<unknown>();
  const frames: Frame[] = [];

  function copyOf(value: unknown): unknown {
    if (typeof value !== "object" || value === null) return value;
    if (unfinished.has(value)) {
      const path = frames.map((frame) => keyAt(frame, frame.next - 1));
      throw new TypeError(`${subject}: cannot snapshot a cycle, at ${formatPath(path)}`);
    }
    const known = copies.get(value);
    if (known !== undefined) return known;
    const copy = open(value) ?? shallowCopy(value);
    if (copy === undefined) return value;
    const keys = Array.isArray(copy) ? undefined : Object.keys(copy);
    copies.set(value, copy);
    unfinished.add(value);
    frames.push({ original: value, copy, keys, length: (keys ?? copy).length as number, next: 0 });
    return copy;
  }

  const result = copyOf(root);
  while (frames.length > 0) {
    const frame = frames[frames.length - 1];
    if (frame.next < frame.length) {
      // The copy already has this key as its own, so even `__proto__` is written as data.
      const key = keyAt(frame, frame.next++);
      frame.copy[key] = copyOf(frame.copy[key]);
    } else {
      unfinished.delete(frame.original);
      frames.pop();
    }
  }
  return result;
}

function keyAt({ keys }: Frame, place: number): PropertyKey {
  return keys === undefined ? place : keys[place];
}

function shallowCopy(value: object): Container | undefined {
  if (Array.isArray(value)) return Array.from(value) as unknown as Container;
  const prototype = Object.getPrototypeOf(value);
  // Not a comparison with Object.prototype, since each realm has its own.
  return prototype === null || Object.getPrototypeOf(prototype) === null ? { ...value } : undefined;
}
