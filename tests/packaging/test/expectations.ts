import { copyFile } from "node:fs/promises";
import { join } from "node:path";
import oldestTypeScript from "typescript-oldest";
import { expect, test } from "vitest";
import { bundle } from "../src/bundle.js";
import type { Project } from "../src/project.js";
import { repository } from "../src/tarballs.js";
import { typeErrors } from "../src/type-check.js";

export const programs = ["by-import.mjs", "by-require.cjs", "by-both.mjs"];
export const frameworks = ["react@19.3.1", "react-dom@19.3.1", "vue@3.5.48"];

/** What fixtures/scenario.cjs prints. A second copy of core would warn on stderr. */
export const rightOutput = {
  stdout: "ORD\nSFO ORD\nSFO\nQueueFullError, 2 flights\n0 listeners\n",
  stderr: "",
};

export const fakeIndexedDb = "fake-indexeddb@6.2.9";

/** What fixtures/with-persist.mjs prints. */
export const persistOutput = { stdout: "\nAnn,1\nANN,2\nfunction\n", stderr: "" };

/** What fixtures/with-entries.mjs prints. */
export const entriesOutput = {
  stdout: [
    '"use client"',
    "<b>42 SFO</b>",
    "<i>42 SFO</i>",
    'effect "board" ran: signal "limit" changed from 42 to 0',
    "flowchart LR\n",
  ].join("\n"),
  stderr: "",
};

/** What must hold however the packages were installed. */
export function testInstallation(project: Project) {
  test.each(programs)("Node runs %s on one graph", async (program) => {
    expect(await project.run("node", program)).toEqual(rightOutput);
  });

  test("the CommonJS files serve where require cannot load a module", async () => {
    const flag = "--no-experimental-require-module";
    expect(await project.run("node", flag, "by-require.cjs")).toEqual(rightOutput);
    const { stderr } = await project.run("node", flag, "by-both.mjs");
    expect(stderr.match(/Two copies of @tendril\/core/g)).toHaveLength(1);
  });

  test("a bundler gives import and require one graph", async () => {
    await project.write("bundled.mjs", await bundle(project, 'import "./by-both.mjs"'));
    expect(await project.run("node", "bundled.mjs")).toEqual(rightOutput);
  });

  test("a bundler for React Native gives import and require one graph", async () => {
    const options = { conditions: ["react-native"] };
    await project.write("native.mjs", await bundle(project, 'import "./by-both.mjs"', options));
    expect(await project.run("node", "native.mjs")).toEqual(rightOutput);
  });

  test("React Native's test runner, which cannot require a module, gets CommonJS", async () => {
    const flags = ["--conditions=react-native", "--no-experimental-require-module"];
    expect(await project.run("node", ...flags, "by-both.mjs")).toEqual(rightOutput);
  });

  test("each class has its own name, in both formats", async () => {
    const { stdout } = await project.run(
      "node",
      "--no-experimental-require-module",
      "misnamed.cjs",
    );
    expect(stdout).toBe("[]\n");
  });

  test.each(["import", "require"])("a table is saved and loaded by %s", async (way) => {
    expect(await project.run("node", "with-persist.mjs", way)).toEqual(persistOutput);
  });

  test.each(["import", "require"])("React, Vue and the inspector work by %s", async (way) => {
    const flag = "--no-experimental-require-module";
    expect(await project.run("node", flag, "with-entries.mjs", way)).toEqual(entriesOutput);
  });

  test.each(["import", "require"])("a replica takes a table and calls pg, by %s", async (way) => {
    const flag = "--no-experimental-require-module";
    expect(await project.run("node", flag, "with-postgres.mjs", way)).toEqual({
      stdout: "not today\n",
      stderr: "",
    });
  });

  const bothFormats = { module: "node16", lib: ["ES2022", "DOM"], declaration: true };

  test("a structure that a .cts file makes fits the type that a .mts file imports", () => {
    expect(typeErrors(project, ["taker.mts"], bothFormats)).toEqual([]);
  });

  test("TypeScript 5.6, the oldest that the manual promises, takes the types", () => {
    const files = ["taker.mts", "with-platform.ts", "without-dom.ts", "with-vue.ts"];
    const typeRoots = [join(repository, "node_modules/@types")];
    expect(oldestTypeScript.versionMajorMinor).toBe("5.6");
    expect(typeErrors(project, files, { ...bothFormats, typeRoots }, oldestTypeScript)).toEqual([]);
  });

  test("a replica's types bring those of pg with them", () => {
    expect(typeErrors(project, ["replica.mts"], bothFormats)).toEqual([]);
  });

  const resolutions = [
    { moduleResolution: "bundler", module: "esnext" },
    { moduleResolution: "node16", module: "node16" },
  ];
  const platforms = [
    { fixture: "without-dom", lib: ["ES2022"], types: [] },
    { fixture: "with-platform", lib: ["ES2022", "DOM"], types: [] },
    { fixture: "with-platform", lib: ["ES2022"], types: ["node"] },
  ];
  for (const resolution of resolutions) {
    for (const { fixture, ...platform } of platforms) {
      const globals = [...platform.lib, ...platform.types].join(" and ");
      test(`${fixture}.ts compiles with ${globals}, under ${resolution.moduleResolution}`, async () => {
        const files = [`${fixture}.mts`];
        if (resolution.module === "node16") files.push(`${fixture}.cts`);
        for (const file of files) {
          await copyFile(join(project.folder, `${fixture}.ts`), join(project.folder, file));
        }
        const typeRoots = [join(repository, "node_modules/@types")];
        expect(typeErrors(project, files, { ...resolution, ...platform, typeRoots })).toEqual([]);
      });
    }
  }
}
