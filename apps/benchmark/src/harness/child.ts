// The process of one contender in one case. It answers the calls of `ContenderProcess`.
import { loadWorkload } from "./discover.js";
import { Stopwatch } from "./stopwatch.js";

process.on("disconnect", () => process.exit());
// A send fails only when the run has been given up, and then this process is about to end.
const reply = (value: unknown) => process.send?.({ reply: value }, () => {});

const [workload, caseName, contender, size] = process.argv.slice(2);
const { cases } = await loadWorkload(workload);
const setUp = cases.find(({ name }) => name === caseName)?.contenders[contender];
if (!setUp) throw new Error(`No contender "${contender}" in ${workload}/${caseName}`);
const stopwatch = new Stopwatch(await setUp(Number(size)));

process.on("message", async ([method, argument]: [keyof Stopwatch, number]) => {
  reply(await stopwatch[method](argument));
});
reply("ready");
