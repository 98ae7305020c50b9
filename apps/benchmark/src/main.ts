import { parseArgs } from "node:util";
import { workloadNames } from "./harness/discover.js";
import { fullPlan, tinyPlan } from "./harness/measure.js";
import { saveResults } from "./harness/results.js";
import { runWorkload, type WorkloadResult } from "./harness/run-workload.js";
import { printCase, printTargets } from "./harness/terminal.js";

const usage = `Usage: npm run bench -- [workload[/case]]... [--only contender]... [--tiny]
Workloads: ${workloadNames.join(", ")}`;

function refuse(reason: string): never {
  console.error(`${reason}\n${usage}`);
  process.exit(2);
}

function readArguments() {
  try {
    return parseArgs({
      allowPositionals: true,
      options: {
        only: { type: "string", multiple: true },
        tiny: { type: "boolean" },
        help: { type: "boolean", short: "h" },
      },
    });
  } catch (error) {
    return refuse((error as Error).message);
  }
}

const { values, positionals } = readArguments();
if (values.help) {
  console.log(usage);
  process.exit();
}

// A filter that is a workload's whole name means that workload alone.
const filters = (positionals.length > 0 ? positionals : [""]).map((filter) => {
  const [part, ...rest] = filter.toLowerCase().split("/");
  const names = workloadNames.includes(part)
    ? [part]
    : workloadNames.filter((name) => name.includes(part));
  if (names.length === 0) refuse(`No workload matches "${part}".`);
  return { names, casePart: rest.join("/") };
});
const chosen = [...new Set(filters.flatMap(({ names }) => names))];

const workloads: WorkloadResult[] = [];
const failures: string[] = [];
for (const [index, name] of chosen.entries()) {
  console.log(`[${index + 1}/${chosen.length}] ${name} (at ${Math.round(process.uptime())} s)`);
  try {
    const result = await runWorkload(name, {
      plan: values.tiny ? tinyPlan : fullPlan,
      only: values.only,
      includes: (caseName) =>
        filters.some(
          ({ names, casePart }) =>
            names.includes(name) && caseName.toLowerCase().includes(casePart),
        ),
      onCase: values.tiny ? (result) => console.log(`  ${result.name}: right`) : printCase,
    });
    if (result.cases.length > 0) workloads.push(result);
  } catch (error) {
    console.error(`  Failed: ${(error as Error).message}`);
    failures.push(name);
  }
}
if (workloads.length + failures.length === 0) refuse("No case or contender matches.");

if (!values.tiny) {
  printTargets(workloads.flatMap(({ targets }) => targets));
  const isFull = positionals.length === 0 && !values.only && failures.length === 0;
  console.log(`\nWrote ${saveResults(isFull ? "full" : "partial", { workloads })}`);
}
if (failures.length > 0) {
  console.error(`Failed: ${failures.join(", ")}`);
  process.exitCode = 1;
}
