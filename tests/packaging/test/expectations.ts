import { copyFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bundle } from "../src/bundle.js";
import type { Project } from "../src/project.js";
import { repository } from "../src/tarballs.js";
import { typeErrors } from "../src/type-check.js";

export const programs = ["by-import.mjs", "by-require.cjs", "by-both.mjs"];
export const react = ["react@19.3.1", "react-dom@19.3.1"];

/** What fixtures/scenario.cjs prints. A second copy of core would warn on stderr. */
export const rightOutput = {
  stdout: "ORD\nSFO ORD\nSFO\nQueueFullError, 2 flights\n0 listeners\n",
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

  test("React renders a value", async () => {
    expect(await project.run("node", "with-react.mjs")).toEqual({
      stdout: "<b>42</b>\n",
      stderr: "",
    });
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
