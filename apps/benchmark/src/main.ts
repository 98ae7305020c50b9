import { type BundleSize, measureBundles } from "./harness/bundle-sizes.js";
import { fullPlan, profilePlan, tinyPlan } from "./harness/measure.js";
import { readOptions, refuse } from "./harness/options.js";
import { saveResults } from "./harness/results.js";
import { runWorkload, type WorkloadResult } from "./harness/run-workload.js";
import { printCase, printMemory, printSizes, printTargets } from "./harness/terminal.js";

const options = readOptions();
const workloads: WorkloadResult[] = [];
const failures: string[] = [];

function fail(name: string, error: Error): void {
  console.error(`  Failed: ${error.message}`);
  failures.push(name);
}

for (const [index, [name, caseParts]] of [...options.workloads].entries()) {
  const progress = `[${index + 1}/${options.workloads.size}, ${Math.round(process.uptime())} s]`;
  console.log(`${progress} ${name}`);
  try {
    const result = await runWorkload(name, {
      plan: options.tiny ? tinyPlan : options.profile ? profilePlan : fullPlan,
      only: options.only,
      includes: (caseName) => caseParts.some((part) => caseName.toLowerCase().includes(part)),
      onCase: options.tiny ? (result) => console.log(`  ${result.name}: right`) : printCase,
    });
    if (result.skipped) console.log(`  Skipped: ${result.skipped}`);
    if (result.skipped || result.cases.length > 0) workloads.push(result);
  } catch (error) {
    fail(name, error as Error);
  }
}

let sizes: BundleSize[] = [];
try {
  if (options.sizes) sizes = await measureBundles();
} catch (error) {
  fail("bundle sizes", error as Error);
}
if (workloads.length + sizes.length + failures.length === 0)
  refuse("No case or contender matches.");

printSizes(sizes);
if (!options.tiny) {
  printTargets(workloads.flatMap(({ targets }) => targets));
  printMemory(workloads.flatMap(({ memory }) => memory ?? []));
  const kind = options.whole && failures.length === 0 ? "full" : "partial";
  console.log(`\nWrote ${saveResults(kind, { workloads, sizes })}`);
}
if (failures.length > 0) {
  console.error(`Failed: ${failures.join(", ")}`);
  process.exitCode = 1;
}
