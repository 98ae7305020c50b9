import { pathToFileURL } from "node:url";
import { afterAll, beforeAll } from "vitest";
import { Project } from "../src/project.js";
import { repository } from "../src/tarballs.js";
import { fakeIndexedDb, frameworks, testInstallation } from "./expectations.js";

const origin = await Project.create();
const project = await Project.create();

beforeAll(async () => {
  // A repository of the working tree as it stands, so that uncommitted changes are tested too.
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  await origin.run("git", "init");
  await origin.run("git", `--work-tree=${repository}`, "add", "--all");
  await origin.run("git", ...author, "commit", "--no-gpg-sign", "--message=Working tree");

  await project.install(`git+${pathToFileURL(origin.folder)}`, ...frameworks, fakeIndexedDb);
  await project.addFixtures("tendril/");
}, 600_000);
afterAll(() => Promise.all([origin.remove(), project.remove()]));

testInstallation(project);
