import { parse } from "node:path";
import MarkdownIt from "markdown-it";
import type { Page } from "./pages.js";

/** A code block, as a file. */
export interface Block {
  readonly name: string;
  readonly code: string;
  /** The line of the page that holds its opening fence. */
  readonly line: number;
}

/** A block to run, with the blocks that it refers to. */
export interface Sample {
  readonly page: string;
  readonly entry: Block;
  /** In the order of the page. The entry is one of them. */
  readonly blocks: readonly Block[];
}

const checkedLanguages = ["ts", "tsx", "vue", "svelte"];
const otherLanguages = ["sh", "sql", "text", "json", "yaml", "css", "mermaid"];

const parser = new MarkdownIt({ html: true });

/** Finds a page's samples, and the faults that would let a code block go unchecked. */
export function findSamples(page: Page): { samples: Sample[]; faults: string[] } {
  const blocks: Block[] = [];
  const faults: string[] = [];
  const fault = (line: number, text: string) => faults.push(`${page.path}:${line}: ${text}`);

  for (const { type, info, content, map } of parser.parse(page.markdown, {})) {
    if (type !== "fence" && type !== "code_block") continue;
    const line = (map?.[0] ?? 0) + 1;
    const language = info.trim().match(/^[\w-]*/)?.[0] ?? "";
    if (otherLanguages.includes(language)) continue;
    const name = info.match(/\[(.*)\]/)?.[1] ?? `line-${line}.${language}`;
    if (!checkedLanguages.includes(language)) {
      const known = [...checkedLanguages, ...otherLanguages].join(", ");
      fault(line, `the language "${language}" is not one of ${known}`);
    } else if (!new RegExp(`^[\\w.-]+\\.${language}$`).test(name)) {
      fault(line, `"${name}" is not a file name that ends in .${language}`);
    } else if (blocks.some((block) => builtName(block) === builtName({ name }))) {
      fault(line, `the page already has a file named like "${name}"`);
    } else {
      blocks.push({ name, code: content, line });
    }
  }

  const samples = blocks
    .filter((block) => !blocks.some((other) => other !== block && refersTo(other, block)))
    .map((entry) => ({ page: page.path, entry, blocks: reachableFrom(entry, blocks) }));
  for (const block of blocks) {
    if (!samples.some((sample) => sample.blocks.includes(block))) {
      fault(block.line, `no sample reaches "${block.name}"`);
    }
  }
  return { samples, faults };
}

/** The contents of a page's `sql` blocks, in order. */
export function findSql(page: Page): string[] {
  const tokens = parser.parse(page.markdown, {});
  return tokens.filter(({ info }) => info.trim() === "sql").map(({ content }) => content);
}

/** Whether a sample can only run with a PostgreSQL server. */
export function needsPostgres({ blocks }: Sample): boolean {
  return blocks.some(({ code }) => code.includes('"@tendril/postgres"'));
}

/** The name of the JavaScript file that a block is built into. */
export function builtName({ name }: Pick<Block, "name">): string {
  return `${name.replace(/\.tsx?$/, "")}.js`;
}

/** The lines that a sample's `// →` comments say it prints. */
export function expectedOutput({ blocks }: Sample): string[] {
  const comments = blocks.flatMap(({ code }) => [...code.matchAll(/\/\/ → ?(.*)$/gm)]);
  return comments.map(([, text]) => text.trimEnd());
}

function refersTo(from: Block, to: Block): boolean {
  const names = [to.name, builtName(to), parse(to.name).name];
  return names.some((name) => from.code.includes(`"./${name}"`));
}

function reachableFrom(entry: Block, blocks: readonly Block[]): Block[] {
  const reached = new Set([entry]);
  for (const from of reached) {
    for (const to of blocks) if (refersTo(from, to)) reached.add(to);
  }
  return blocks.filter((block) => reached.has(block));
}
