const NAMES = /^(Uint8Clamped|(Int|Uint)(8|16|32)|Float(16|32|64)|Big(Int|Uint)64)Array$/;

/** Few enough to pass as the arguments of one call. */
const CHUNK = 0x2000;

/** Whether a built-in class is a kind of typed array. */
export function namesTypedArray(name: string): boolean {
  return NAMES.test(name);
}

/** A typed array as its class and its bytes in base 64, which keeps `-0` and bigints as they are. */
export function packTypedArray(array: ArrayBufferView): [name: string, bytes: string] {
  const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
  let binary = "";
  for (let start = 0; start < bytes.length; start += CHUNK) {
    binary += String.fromCharCode(...bytes.subarray(start, start + CHUNK));
  }
  return [array.constructor.name, btoa(binary)];
}

export function unpackTypedArray([name, base64]: [string, string]): ArrayBufferView {
  const Kind = namesTypedArray(name) ? Reflect.get(globalThis, name) : undefined;
  if (Kind === undefined) throw new Error(`there is no typed array called ${name} here`);
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return new Kind(bytes.buffer);
}
