import { SuperJSON } from "superjson";
import { mayHaveEscapes, restoreNames } from "./field-names.js";
import { packTypedArray, unpackTypedArray } from "./typed-arrays.js";
import { Walk } from "./walk.js";

/** What a text from superjson starts with. No JSON does. */
const RICH = "#";

let instance: SuperJSON | undefined;

/** An instance of our own, since the user may have registered classes on the shared one. */
function superjson(): SuperJSON {
  if (instance === undefined) {
    instance = new SuperJSON();
    instance.registerCustom(
      {
        isApplicable: ArrayBuffer.isView,
        serialize: packTypedArray,
        deserialize: unpackTypedArray,
      },
      "bytes",
    );
  }
  return instance;
}

/**
 * A key or a value as it is stored: JSON where that is exact, and superjson where it is not.
 *
 * @throws TypeError, with a path that starts at `root`, if it would come back changed.
 */
export function toText(value: unknown, root: "key" | "value"): string {
  const walk = new Walk(root);
  const copy = walk.copy(value);
  if (walk.isJson) return JSON.stringify(copy);
  const { json, meta } = superjson().serialize(copy);
  // A row is found by its key's text, so the parts and their order are fixed here.
  return RICH + JSON.stringify({ json, meta: meta?.values && { values: meta.values, v: meta.v } });
}

/** The key or value that a text stands for. It throws if the text is damaged. */
export function fromText(text: unknown): unknown {
  if (typeof text !== "string") throw new Error("it is not text");
  if (!text.startsWith(RICH)) return JSON.parse(text);
  const payload = JSON.parse(text.slice(1));
  if (payload?.json === undefined) throw new Error("it holds no value");
  const value = superjson().deserialize(payload, { inPlace: true });
  return mayHaveEscapes(text) ? restoreNames(value) : value;
}
