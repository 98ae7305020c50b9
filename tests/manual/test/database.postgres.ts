import pg from "pg";
import { Cluster } from "throwaway-postgres";
import { afterAll, expect, test, vi } from "vitest";
import { readPages } from "../src/pages.js";
import { runSample } from "../src/runner.js";
import { expectedOutput, findSamples, findSql, needsPostgres } from "../src/samples.js";

const cluster = await Cluster.start();
afterAll(cluster.remove);

async function execute(url, statements) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    for (const statement of statements) await client.query(statement);
  } finally {
    await client.end();
  }
}

for (const page of readPages()) {
  for (const sample of findSamples(page).samples.filter(needsPostgres)) {
    test(`${page.path}: the sample at line ${sample.entry.line} prints what it says`, async () => {
      const url = cluster.url.replace(/postgres$/, "sample");
      await execute(cluster.url, ["DROP DATABASE IF EXISTS sample", "CREATE DATABASE sample"]);
      // Roles belong to the cluster, so those that the page made for an earlier sample must go.
      const roles = [...page.markdown.matchAll(/^CREATE ROLE (\w+)/gm)].map(([, role]) => role);
      await execute(url, [...roles.map((role) => `DROP ROLE IF EXISTS ${role}`), ...findSql(page)]);
      vi.stubEnv("DATABASE_URL", url);
      expect(await runSample(sample)).toEqual(expectedOutput(sample));
    });
  }
}
