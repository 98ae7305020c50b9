import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { bundle } from "../src/bundle.js";
import { Project } from "../src/project.js";
import { packageNames, repository, tarballOf } from "../src/tarballs.js";
import {
  entriesOutput,
  fakeIndexedDb,
  frameworks,
  persistOutput,
  programs,
  rightOutput,
  testInstallation,
} from "./expectations.js";

const structurePackages = ["core", "hashtable", "observer", "property", "queue"];
const project = await Project.create();
const tool = (name) => fileURLToPath(new URL(`../node_modules/.bin/${name}`, import.meta.url));

beforeAll(async () => {
  await project.install(
    ...packageNames.map(tarballOf),
    ...frameworks,
    fakeIndexedDb,
    "bun@1.5.0",
    "deno@2.9.6",
  );
  await project.addFixtures();
}, 600_000);
afterAll(() => project.remove());

testInstallation(project);

describe.each([
  ["bun", "--no-install"],
  ["deno", "run", "--allow-read", "--allow-env"],
])("%s", (runtime, ...args) => {
  const binary = join(project.folder, "node_modules/.bin", runtime);

  test.each(programs)("runs %s on one graph", async (program) => {
    expect(await project.run(binary, ...args, program)).toEqual(rightOutput);
  });

  test("saves and loads a table", async () => {
    expect(await project.run(binary, ...args, "with-persist.mjs", "import")).toEqual(persistOutput);
  });

  test("runs React, Vue and the inspector, and ends though a query is kept", async () => {
    expect(await project.run(binary, ...args, "with-entries.mjs", "import")).toEqual(entriesOutput);
  });
});

describe.each(packageNames)("@tendril/%s", (name) => {
  const folder = join(project.folder, "node_modules/@tendril", name);
  const read = (path) => readFileSync(join(folder, path), "utf8");

  test("passes publint", async () => {
    const { stdout } = await project.run(tool("publint"), "--strict", tarballOf(name));
    expect(stdout).not.toMatch(/Errors|Warnings/);
  });

  test("passes Are the Types Wrong", async () => {
    const { stdout } = await project.run(tool("attw"), "--no-definitely-typed", tarballOf(name));
    expect(stdout).toContain("No problems found");
  });

  test("offers each entry under the same conditions, in the same order", () => {
    const { "./package.json": _, ...entries } = JSON.parse(read("package.json")).exports;
    for (const [path, conditions] of Object.entries(entries)) {
      const stem = `./dist/${path === "." ? "index" : path.slice(2)}`;
      const esm = { types: `${stem}.d.ts`, default: `${stem}.js` };
      const cjs = { types: `${stem}.d.cts`, default: `${stem}.cjs` };
      expect(Object.entries(conditions)).toEqual([
        ["module-sync", esm],
        ["module", esm],
        // Its bundler sets no "module", and its test runner cannot load one.
        ["react-native", cjs],
        ["import", esm],
        ["require", cjs],
      ]);
    }
  });

  test("holds its build, its README and the licence, and nothing else", () => {
    const files = readdirSync(folder).filter((file) => file !== "CHANGELOG.md");
    expect(files.sort()).toEqual(["LICENSE", "README.md", "dist", "package.json"]);
    expect(read("LICENSE")).toBe(readFileSync(join(repository, "LICENSE"), "utf8"));
  });

  test("has a README with no relative link, which would be dead once installed", () => {
    expect(read("README.md").match(/\]\((?!https:|#).*?\)/g)).toBeNull();
  });

  if (structurePackages.includes(name)) {
    test("depends on nothing but a caret range of core", () => {
      const { dependencies = {}, version } = JSON.parse(read("package.json"));
      expect(dependencies).toEqual(name === "core" ? {} : { "@tendril/core": `^${version}` });
    });
  } else {
    test("depends on caret ranges of Tendril, and on what an install from git gets too", () => {
      const { dependencies, version } = JSON.parse(read("package.json"));
      const root = JSON.parse(readFileSync(join(repository, "package.json"), "utf8"));
      expect(dependencies).toHaveProperty(["@tendril/core"]);
      for (const [other, range] of Object.entries(dependencies)) {
        const wanted = other.startsWith("@tendril/") ? `^${version}` : root.dependencies?.[other];
        expect(range, other).toBe(wanted);
      }
    });
  }

  test.each([".js", ".cjs"])("maps its %s files to TypeScript that is in the map", (extension) => {
    const files = readdirSync(join(folder, "dist")).filter((file) => file.endsWith(extension));
    const maps = files.map((file) => read(`dist/${file}.map`));
    const sources = maps
      .map((map) => JSON.parse(map))
      .flatMap(({ sources, sourcesContent }) =>
        sources.filter((source, index) => source.endsWith(".ts") && sourcesContent[index]),
      );
    expect(sources).not.toEqual([]);
    expect(maps.filter((map) => map.includes(repository))).toHaveLength(0);
  });
});

describe("tree-shaking", () => {
  const definitions = (code) =>
    code.match(/(?<=\bfunction )[\w$]+|[\w$]+(?==(class\b|\(.*?\)=>|[\w$]+=>))/g) ?? [];

  test.each(["observer", "property", "queue"])("can drop all of @tendril/%s", async (name) => {
    // Given as source, it lacks `"sideEffects": false`, so each statement must prove harmless.
    const file = join(project.folder, "node_modules/@tendril", name, "dist/index.js");
    const source = readFileSync(file, "utf8");
    const shake = (code) => bundle(project, code, { external: ["@tendril/core"] });
    expect(definitions(await shake(source))).not.toEqual([]);
    expect(definitions(await shake(source.replace(/^export \{[^}]*\};$/m, "")))).toEqual([]);
  });

  // These two each keep a base that nearly all of their exports need.
  test.each([
    ["core", "signal", ["computed", "scope", "transaction", "compare"]],
    [
      "hashtable",
      "HashTable",
      ["HashSet", "TypedMap", "CacheTable", "hashOf", "ViewFace", "sortBy", "sum"],
    ],
  ])("keeps of @tendril/%s only what %s needs", async (name, used, others) => {
    const kept = async (names) => {
      const code = await bundle(project, `export ${names} from "@tendril/${name}"`);
      return others.filter((other) => definitions(code).includes(other));
    };
    expect(await kept("*")).toEqual(others);
    expect(await kept(`{ ${used} }`)).toEqual([]);
  });
});
