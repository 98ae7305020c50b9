import { describe, expect, test } from "vitest";
import { runSample } from "../src/runner.js";
import { expectedOutput, findSamples } from "../src/samples.js";
import { createTypeChecker } from "../src/type-checker.js";

const fence = (info, ...lines) => [`\`\`\`${info}`, ...lines, "```", ""].join("\n");
const read = (...parts) => findSamples({ path: "page.md", markdown: parts.join("") });
const sampleOf = (...lines) => read(fence("ts", ...lines)).samples[0];

describe("finding samples", () => {
  test("finds blocks inside lists and quotes, and passes over what is not code", () => {
    const { samples, faults } = read("- a\n  ```ts\n  1\n  ```\n\n> ~~~ts\n> 2\n\n", fence("sh"));
    expect(samples.map(({ entry }) => entry.code)).toEqual(["1\n", "2\n"]);
    expect(faults).toEqual([]);
  });

  test.each([
    [fence("js"), 'the language "js"'],
    [fence("typescript"), 'the language "typescript"'],
    [fence(""), 'the language ""'],
    ["    indented();\n", 'the language ""'],
    [fence("ts [../a.ts]"), "is not a file name"],
    [fence("ts [a.ts]") + fence("tsx [a.tsx]"), "already has a file"],
    [fence("ts [a.ts]", 'import "./b"') + fence("ts [b.ts]", 'import "./a"'), "no sample reaches"],
  ])("refuses %j", (markdown, fault) => {
    expect(read(markdown).faults[0]).toContain(fault);
  });

  test("takes the expected lines from the arrow comments, in order", () => {
    const sample = sampleOf("a(); // → 1", "// other", "// →", "// →   indented");
    expect(expectedOutput(sample)).toEqual(["1", "", "  indented"]);
  });
});

test("a type error is reported at its line of the page", async () => {
  const { samples } = read(
    fence("ts", 'import { signal } from "@tendril/core";', 'signal(1).set("2");'),
    fence("ts", "export const loose = (value) => value;"),
    fence("ts", "[1].toSorted();"),
    fence("ts", 'import { scope } from "@tendril/core";', "using signal = scope(() => {});"),
  );
  expect(samples.map(await createTypeChecker(samples))).toEqual([
    [expect.stringMatching(/^page.md:3: .*'string'/)],
    [expect.stringMatching(/^page.md:6: .*implicitly/)],
    [expect.stringMatching(/^page.md:9: .*toSorted/)],
    [],
  ]);
});

test("a type error in the template of a component is reported", async () => {
  const script = 'import { signal } from "@tendril/core"; const count = signal(1);</script>';
  const { samples } = read(
    fence("vue", `<script setup lang="ts">${script}`, "<template>{{ count.nope }}</template>"),
    fence("svelte", `<script lang="ts">${script}`, "{$count.nope}"),
  );
  expect(samples.map(await createTypeChecker(samples))).toEqual([
    [expect.stringMatching(/^page.md:1: .*'nope'.*Writable/)],
    [expect.stringMatching(/^page.md:5: .*'nope'.*number/)],
  ]);
});

describe.concurrent("running a sample", () => {
  test("joins the files that it imports or starts as a worker", async () => {
    const { samples } = read(
      fence("ts [word.ts]", 'export const word: string = "hello";'),
      fence("ts [worker.ts]", 'import { word } from "./word.js";', "console.log(word);"),
      fence(
        "ts [main.ts]",
        'import { Worker } from "node:worker_threads";',
        'new Worker(new URL("./worker.js", import.meta.url));',
      ),
    );
    expect(samples).toHaveLength(1);
    expect((await createTypeChecker(samples))(samples[0])).toEqual([]);
    expect(await runSample(samples[0])).toEqual(["hello"]);
  });

  test("fails if it throws, warns or hangs", async () => {
    await expect(runSample(sampleOf('throw new Error("no")'))).rejects.toThrow("Error: no");
    await expect(runSample(sampleOf('console.warn("hm")'))).rejects.toThrow("stderr");
    await expect(runSample(sampleOf("setInterval(() => {})"), 200)).rejects.toThrow("did not end");
  });
});
