// The process of one contender in one case. It answers the calls of `ContenderProcess`.
import { loadWorkload } from "./discover.js";
import { Stopwatch } from "./stopwatch.js";

const [workload, caseName, contender, size] = process.argv.slice(2);
const { cases } = await loadWorkload(workload);
const setUp = cases.find(({ name }) => name === caseName)?.contenders[contender];
if (!setUp) throw new Error(`No contender "${contender}" in ${workload}/${caseName}`);
const stopwatch = new Stopwatch(await setUp(Number(size)));

process.on("message", async ([method, argument]: [keyof Stopwatch, number]) => {
  process.send?.({ reply: await stopwatch[method](argument) });
});
process.on("disconnect", () => process.exit());
process.send?.({ reply: "ready" });
