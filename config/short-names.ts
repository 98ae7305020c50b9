// A user's bundler cannot tell which members are internal, so the build shortens these. The most
// used come first, and a name that is not listed stays as it is. The test in
// tests/system/test/short-names.test.ts fails if a listed name is public, or someone else's.
import type { Options } from "tsup";

const words = (text: string): string[] => text.trim().split(/\s+/);

/** Shortened in all five structure packages. To reorder them is to break core's internal entry. */
export const coreNames: string[] = words(`
  flags members current firstSource lastSource keying nextSource rank boundary end probe run
  lastOwned owner firstReader cycle hasChanged reader schedule track answerNow inputs isShareable
  lastReader nextReader seen nextOwned previousOwned previousReader reachedBy runId runs wake
  abandon checkedIn isRunning onUnwatch onWatch question readIn refresh site traits differsFrom
  isIdle recordUndo admit answerIn body cleanup compute execute id isHidden isSame isUndone
  readsAs recompute release skip topic upstream catchUpWith fail fallBackOn findNeighbour
  invalidate isOutdated isSimple isTracking replaces since forget maker outer overwrite
  restore stateOf subject watch unwatch
`);

/** Shortened in @tendril/hashtable. None of them passes between it and core. */
export const tableNames: string[] = words(`
  of table space source slots list version keyAt live order rows subscriptions renumber log
  supply failure prepare feed watchers change isAboutKeys byAddress rule sequence swap touch all
  hashAt hear insert load parts valueAt byKey locate ofAll show write arrival compact exchanges
  failed follower isHeir isSorted reducers sideInputs sortKey sorting spare stale areEqual base
  hearFailure heir isBehind isBorrower place questions address append host include isSpoiled
  keysVersion names net put shifts state total woken announceMove areSame derive family file
  gather horizon huge infinities isCrowded isListed isTidying isTouched isUnsorted isWasteful
  isWide markStale negativeInfinities netOfRows read readWanted reducer remaining removeAt
  seemEqual setRow settle sources store strategy take allValues answerFor ask column compactions
  consumer create forgetRow holds indexesOfFew isCurrent isNatural keepsOrder leave mirror nans
  open readSettings runRow setSorting step addAt announceFailure arrange blank catchUp close
  drawsOn given isDescending isIndex isMean judge keeps keysProbe measure oldestFailure pin
  publish publishTo readSorting search setFailure tables collect failureProbe changeWithKey
`);

/** The names that are shortened in a package. */
export function namesIn(folder: string): string[] {
  if (folder === "hashtable") return [...coreNames, ...tableNames];
  return ["core", "queue", "observer", "property"].includes(folder) ? coreNames : [];
}

// In order of their frequency in minified code, which is what compresses best.
const LETTERS = [..."tesirnohcudlfpgmvwybkxjqz"];

/** Each list has names of its own, so that the two can change apart. None is a word that we use. */
function shortNames(singles: string[], endings: string): string[] {
  return [
    ...singles,
    ...[...endings].flatMap((ending) => LETTERS.map((letter) => letter + ending)),
  ];
}

const forCore = shortNames(LETTERS, "egr");
const forTables = shortNames(
  LETTERS.map((letter) => letter.toUpperCase()),
  "tsinhc",
);

function shortName(name: string): string {
  return forCore[coreNames.indexOf(name)] ?? forTables[tableNames.indexOf(name)];
}

/** Makes esbuild shorten the names in one package. */
export function shortenNames(folder: string): Options["esbuildOptions"] {
  const names = namesIn(folder);
  return (options) => {
    if (names.length === 0) return;
    options.mangleCache = Object.fromEntries(names.map((name) => [name, shortName(name)]));
    options.mangleProps = new RegExp(`^(${names.join("|")})$`);
    options.mangleQuoted = true;
  };
}
