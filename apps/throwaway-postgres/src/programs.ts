import { execFile, execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";

/** Debian and Ubuntu keep each version's programs here, off the PATH. */
const DEBIAN_VERSIONS = "/usr/lib/postgresql";

/** What to tell someone who has no server. */
export const HOW_TO_INSTALL: string = `No PostgreSQL server was found. Install version 15 or later:
  Debian, Ubuntu:  sudo apt-get install postgresql
  macOS:           brew install postgresql
  conda:           conda install -c conda-forge postgresql
If its programs are not on the PATH, set POSTGRES_BIN to their folder.`;

/** The folder of the server's programs, `psql` among them, if one is installed. */
export function findPrograms(): string | undefined {
  const { POSTGRES_BIN, PATH = "" } = process.env;
  const versions = existsSync(DEBIAN_VERSIONS) ? readdirSync(DEBIAN_VERSIONS) : [];
  const debian = versions
    .sort((a, b) => Number(b) - Number(a))
    .map((version) => join(DEBIAN_VERSIONS, version, "bin"));
  const folders = POSTGRES_BIN ? [POSTGRES_BIN] : [...PATH.split(delimiter), ...debian];
  // A client-only install can have `initdb`, but not this. A link to it may be alone in its folder.
  const server = folders.map((folder) => join(folder, "postgres")).find(isFile);
  return server && dirname(realpathSync(server));
}

/** Who runs the server, if not we ourselves: PostgreSQL refuses to run as root. */
export function serverUser(): string | undefined {
  if (process.getuid?.() !== 0) return undefined;
  return spawnSync("id", ["postgres"]).status === 0 ? "postgres" : "nobody";
}

export async function run(name: string, args: string[]): Promise<void> {
  await promisify(execFile)(...commandFor(name, args), { cwd: tmpdir() });
}

export function runSync(name: string, args: string[]): void {
  execFileSync(...commandFor(name, args), { cwd: tmpdir(), stdio: "pipe" });
}

function commandFor(name: string, args: string[]): [program: string, args: string[]] {
  const folder = findPrograms();
  if (folder === undefined) throw new Error(HOW_TO_INSTALL);
  const program = join(folder, name);
  const user = serverUser();
  return user === undefined ? [program, args] : ["runuser", ["-u", user, "--", program, ...args]];
}

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}
