/** Differs in each process, so that nobody can prepare keys that collide. */
export const SEED: number = /* @__PURE__ */ Math.floor(/* @__PURE__ */ Math.random() * 2 ** 30);

/** Folds a 32-bit word into a running hash. */
export function absorb(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

/** Spreads a running hash over 30 bits, which every engine stores without boxing. */
export function finish(hash: number): number {
  const mixed = Math.imul(hash, 0x85ebca6b);
  return (mixed ^ (mixed >>> 14)) & 0x3fffffff;
}

const float = /* @__PURE__ */ new Float64Array(1);
const words = /* @__PURE__ */ new Int32Array(float.buffer);

export function hashNumber(value: number): number {
  // This takes -0 too, which is the same key as 0.
  if ((value | 0) === value) return finish(absorb(SEED, value));
  // NaN has many bit patterns, and is one key.
  if (Number.isNaN(value)) return 0;
  float[0] = value;
  return finish(absorb(absorb(SEED, words[0]), words[1]));
}

export function hashString(value: string): number {
  let hash = SEED ^ 1;
  for (let index = 0; index < value.length; index++) hash = absorb(hash, value.charCodeAt(index));
  return finish(hash);
}

const identities = /* @__PURE__ */ new WeakMap<WeakKey, number>();
let lastIdentity = 0;

function hashReference(value: WeakKey): number {
  let hash = identities.get(value);
  if (hash === undefined) {
    hash = hashNumber(++lastIdentity);
    identities.set(value, hash);
  }
  return hash;
}

function hashSymbol(value: symbol): number {
  try {
    return hashReference(value);
  } catch {
    // A registered symbol cannot be held weakly, and in older engines no symbol can.
    return hashString(value.description ?? "");
  }
}

/** A hash that agrees with the way `Map` compares keys. */
export function hashIdentity(value: unknown): number {
  if (typeof value === "number") return hashNumber(value);
  if (typeof value === "string") return hashString(value);
  if (value === null || value === undefined) return value === null ? 1 : 2;
  if (typeof value === "boolean") return value ? 3 : 4;
  if (typeof value === "bigint") return hashString(value.toString(32));
  return typeof value === "symbol" ? hashSymbol(value) : hashReference(value);
}

/** Whether `Map` takes two values for the same key. */
export function isIdentical(a: unknown, b: unknown): boolean {
  return a === b || (Number.isNaN(a) && Number.isNaN(b));
}

/** A key as `Map` stores it: -0 becomes 0. */
export function normalize<K>(key: K): K {
  return key === 0 ? (0 as K) : key;
}
