import { parseArgs } from "node:util";
import { workloadNames } from "./discover.js";

/** What the command line asks for. */
export interface Options {
  /** For each chosen workload, the texts of which a case's name must hold one. */
  workloads: Map<string, string[]>;
  sizes: boolean;
  only?: string[];
  tiny: boolean;
  profile: boolean;
  /** Whether nothing was left out. */
  whole: boolean;
}

const SIZES = "bundle-sizes";
const names = [...workloadNames, SIZES];

const usage = `Usage: npm run bench -- [workload[/case]]... [--only contender]... [--tiny | --profile]
Workloads: ${names.join(", ")}`;

/** Ends the program because its arguments are wrong. */
export function refuse(reason: string): never {
  console.error(`${reason}\n${usage}`);
  process.exit(2);
}

function parse() {
  try {
    return parseArgs({
      allowPositionals: true,
      options: {
        only: { type: "string", multiple: true },
        tiny: { type: "boolean", default: false },
        profile: { type: "boolean", default: false },
        help: { type: "boolean", short: "h" },
      },
    });
  } catch (error) {
    return refuse((error as Error).message);
  }
}

/** Reads the command line. */
export function readOptions(): Options {
  const { values, positionals } = parse();
  const { tiny, profile, help } = values;
  const only = values.only ?? (profile ? ["tendril"] : undefined);
  if (help) {
    console.log(usage);
    process.exit();
  }

  if (tiny && profile) refuse("--tiny runs too little for --profile.");

  const workloads = new Map<string, string[]>();
  for (const filter of positionals.length > 0 ? positionals : [""]) {
    const [part, ...rest] = filter.toLowerCase().split("/");
    // A workload's whole name means that workload alone.
    const matches = names.includes(part) ? [part] : names.filter((name) => name.includes(part));
    if (matches.length === 0) refuse(`No workload matches "${part}".`);
    for (const name of matches)
      workloads.set(name, [...(workloads.get(name) ?? []), rest.join("/")]);
  }
  const sizes = workloads.delete(SIZES);
  return { workloads, sizes, only, tiny, profile, whole: positionals.length === 0 && !only };
}
