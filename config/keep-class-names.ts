import type { Options } from "tsup";

/** esbuild writes a class that mentions itself as `Queue = class _Queue`, a name that users see. */
export const keepClassNames: NonNullable<Options["plugins"]>[number] = {
  name: "keep-class-names",
  renderChunk(code, { path }) {
    if (!/\.c?js$/.test(path)) return;
    const renamed = new Set(code.match(/(?<=\b(\w+) = class )_\1\b/g));
    return { code: code.replace(/\b_\w+/g, (word) => (renamed.has(word) ? word.slice(1) : word)) };
  },
};
