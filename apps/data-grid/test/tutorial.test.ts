// Follows docs/tutorial.md: the project that each step leaves is type-checked, built and opened.
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import MarkdownIt from "markdown-it";
import ts from "typescript";
import { build } from "vite";
import { afterAll, expect, test } from "vitest";
import { browse } from "../../docs/test/browser.js";

const read = (path) => fs.readFileSync(path, "utf8");

/** The files as they stand after each step. A block is named by the bold line above it. */
function readTutorial() {
  const tokens = new MarkdownIt().parse(read("../../docs/tutorial.md"), {});
  const steps = [];
  const commands = [];
  const unnamed = [];
  for (const [index, { type, tag, info, content }] of tokens.entries()) {
    if (type === "heading_open" && tag === "h2" && /^\d/.test(tokens[index + 1].content))
      steps.push({ ...steps.at(-1) });
    if (type !== "fence" && type !== "code_block") continue;
    const name = tokens[index - 2].content.match(/^\*\*`(.+)`\*\*/)?.[1];
    if (name) steps.at(-1)[name] = content;
    else (info === "sh" ? commands : unnamed).push(content);
  }
  return { steps, commands: commands.join(""), unnamed };
}

const { steps, commands, unnamed } = readTutorial();
const scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "tendril-tutorial-")));
afterAll(() => fs.rmSync(scratch, { recursive: true }));

// The first step only sets up, and has nothing to run.
const projects = steps.slice(1).map((files, index) => {
  const folder = join(scratch, `step-${index + 2}`);
  for (const [name, contents] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.writeFileSync(join(folder, name), contents);
  }
  fs.symlinkSync(resolve("node_modules"), join(folder, "node_modules"), "junction");
  return folder;
});

// Vitest has set this to "test". The development build of React reports more mistakes.
process.env.NODE_ENV = "development";
for (const root of projects)
  await build({ root, base: "./", logLevel: "error", build: { minify: false } });
const open = await browse(scratch);

test("ends with the very files of this app, and has no other code", () => {
  const names = [
    "index.html",
    "tsconfig.json",
    ...fs.readdirSync("src").map((name) => `src/${name}`),
  ];
  const { "package.json": _own, ...files } = steps.at(-1);
  expect(files).toEqual(Object.fromEntries(names.map((name) => [name, read(name)])));
  expect(unnamed).toEqual([]);
});

test("installs what this app depends on, at the same major versions", () => {
  const { dependencies, devDependencies } = JSON.parse(read("package.json"));
  const tools = Object.entries(devDependencies).filter(([name]) => /^(@types\/|vite$)/.test(name));
  const words = commands.split(/\s+/).map((word) => word.replace(/.*\/tarballs\//, ""));
  for (const [name, version] of [...Object.entries(dependencies), ...tools]) {
    const isOurs = name.startsWith("@tendril/");
    expect(words).toContain(
      isOurs ? `tendril-${name.slice(9)}.tgz` : `${name}@${parseInt(version, 10)}`,
    );
  }
});

test("compiles after each step", () => {
  const configs = projects.map((folder) =>
    ts.parseJsonConfigFileContent(JSON.parse(read(join(folder, "tsconfig.json"))), ts.sys, folder),
  );
  const files = configs.flatMap(({ fileNames }) => fileNames);
  expect(files).toContain(join(projects[0], "src/App.tsx").replaceAll("\\", "/"));
  const errors = ts.getPreEmitDiagnostics(ts.createProgram(files, configs[0].options));
  expect(ts.formatDiagnostics(errors, ts.createCompilerHost({}))).toBe("");
});

const button = (page, name) => page.getByRole("button", { name, exact: true });

async function rename(page) {
  await button(page, "Edit 00501").click();
  await page.getByRole("textbox", { name: "City" }).fill("Tendril");
  await button(page, "Save").click();
  await page.getByRole("cell", { name: "Tendril" }).waitFor();
}

/** What each step tells the reader to try, and the text that the page then has. */
test.each([
  [2, "42049 places. 00501 is Holtsville.", async () => {}],
  [3, "State16820Aaronsburg", (page) => button(page, "City").click()],
  [4, "All 112", (page) => page.getByRole("searchbox").fill("springfield")],
  [5, "00501Holtsville", (page) => rename(page).then(() => button(page, "Undo").click())],
  [
    6,
    "00501Tendril",
    async (page) => {
      await rename(page);
      await page.locator("output[aria-busy=false]", { hasText: "1 edited" }).waitFor();
      await page.reload();
    },
  ],
])("does what step %i says", async (step, text, act) => {
  const page = await open(`/step-${step}/dist/index.html`);
  await act(page);
  await expect.poll(() => page.textContent("#app"), { timeout: 30_000 }).toContain(text);
});
