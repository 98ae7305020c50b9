import { execFile } from "node:child_process";
import { mkdtemp, readdir, readFile, realpath, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const fixtures = fileURLToPath(new URL("../fixtures", import.meta.url));

// pnpm and Vitest describe the workspace to their children. A user's shell knows nothing of it.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) =>
      !/^(NODE_PATH$|FORCE_COLOR$|npm_(package_|config_(user_agent|local_prefix)))/.test(name),
  ),
);

/** A user's project, in a temporary folder outside the checkout. */
export class Project {
  private constructor(readonly folder: string) {}

  static async create(): Promise<Project> {
    return new Project(await realpath(await mkdtemp(join(tmpdir(), "tendril-"))));
  }

  /** Installs from tarballs, git URLs or the registry. */
  async install(...specifiers: string[]): Promise<void> {
    await this.write("package.json", '{ "private": true }');
    await this.run("npm", "install", "--no-audit", "--no-fund", ...specifiers);
  }

  /** Copies the fixtures in, with `prefix` in place of the `@tendril/` of their imports. */
  async addFixtures(prefix = "@tendril/"): Promise<void> {
    for (const name of await readdir(fixtures)) {
      const code = await readFile(join(fixtures, name), "utf8");
      await this.write(name, code.replaceAll("@tendril/", prefix));
    }
  }

  write(name: string, contents: string): Promise<void> {
    return writeFile(join(this.folder, name), contents);
  }

  /** Runs a program in the folder. If it fails, the error holds all that it printed. */
  run(program: string, ...args: string[]): Promise<{ stdout: string; stderr: string }> {
    return promisify(execFile)(program, args, {
      cwd: this.folder,
      env: { ...env, NO_COLOR: "1", DO_NOT_TRACK: "1", DENO_NO_UPDATE_CHECK: "1" },
    }).catch((error) => {
      throw new Error(`${error.message}\n${error.stdout}`);
    });
  }

  remove(): Promise<void> {
    return rm(this.folder, { recursive: true });
  }
}
