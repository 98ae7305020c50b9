import { readFileSync, writeFileSync } from "node:fs";
import type { Options } from "tsup";

const REACT_ENTRY = /\breact([\\/]index)?\.c?js$/;

/**
 * Marks the React entry as client code, for frameworks with server components. It is done to the
 * written files, because Rollup drops directives, and on the first line, so that source maps hold.
 */
export const clientDirective: NonNullable<Options["plugins"]>[number] = {
  name: "client-directive",
  buildEnd({ writtenFiles }) {
    for (const { name } of writtenFiles) {
      if (REACT_ENTRY.test(name)) writeFileSync(name, `"use client";${readFileSync(name, "utf8")}`);
    }
  },
};
