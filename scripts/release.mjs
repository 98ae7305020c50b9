// Turns the changesets into a version, and publishes every package. Without --publish it is a
// dry run: it takes the same steps in a throwaway clone, and uploads nothing.
import { execSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const repository = fileURLToPath(new URL("..", import.meta.url));
const { publish } = parseArgs({ options: { publish: { type: "boolean" } } }).values;

function release(folder, publishFlags) {
  const run = (command) => execSync(command, { cwd: folder, stdio: "inherit" });
  run("npm run setup");

  // There are none when an earlier release made its commit and then failed. This one finishes it.
  if (readdirSync(join(folder, ".changeset")).some((name) => name.endsWith(".md"))) {
    run("npx changeset version");
    const { version } = JSON.parse(
      readFileSync(join(folder, "packages/core/package.json"), "utf8"),
    );
    run(`npm pkg set version=${version}`);
    run("npm run format");
    run("git add --all");
    run(`git commit --message "Release ${version}"`);
  }

  run("npm run test:packaging");
  run(`npx pnpm --filter "./packages/*" publish ${publishFlags}`);
  run("npx changeset tag");
}

const git = (command) => execSync(`git ${command}`, { cwd: repository, encoding: "utf8" }).trim();

if (!publish) {
  const clone = mkdtempSync(join(tmpdir(), "tendril-release-"));
  try {
    const author = '-c user.name="Dry run" -c user.email=dry-run@example.invalid';
    git(`clone --quiet ${author} . "${clone}"`);
    // With --force, pnpm packs each package without asking the registry which versions it has.
    release(clone, "--dry-run --force --no-git-checks");
  } finally {
    rmSync(clone, { recursive: true });
  }
  console.log("\nThat was a dry run. To publish, run `npm run release -- --publish`.");
} else if (git("branch --show-current") !== "main" || git("status --porcelain") !== "") {
  console.error("A release starts from the branch main, with nothing uncommitted.");
  process.exitCode = 1;
} else {
  release(repository, "");
  console.log("\nPublished. Now run `git push --follow-tags`.");
}
