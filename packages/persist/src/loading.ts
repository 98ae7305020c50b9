import { rehearse, writeUnheard } from "./graph.js";
import { type Migrate, planMigration } from "./migration.js";
import type { Binding, Draft } from "./sources/binding.js";
import type { Head, Kind } from "./stores/head.js";
import type { Connection, Delta, Reading } from "./stores/store.js";

export interface Load {
  readonly connection: Connection;
  readonly bindings: readonly Binding[];
  readonly version: number;
  readonly migrate: Migrate | undefined;
  /** Whether the owner has ended meanwhile. The sources may be in other use by then. */
  isStopped(): boolean;
}

export interface Loaded {
  /** The state of the store that the sources reflect. */
  readonly mark: unknown;
  /** Whether another tab is known to have written since. */
  readonly isBehind: boolean;
}

const KIND_NAMES: Record<Kind, string> = { table: "HashTable", set: "HashSet", value: "Writable" };

/** Fills the sources from the store, migrating and seeding it as need be. If it fails, neither changes. */
export async function load(request: Load): Promise<Loaded> {
  for (;;) {
    const loaded = await tryToLoad(request);
    if (loaded !== undefined) return loaded;
  }
}

/** It gives up, having changed nothing, if another tab's write has made its own out of date. */
async function tryToLoad(request: Load): Promise<Loaded | undefined> {
  const { connection, bindings, version, migrate } = request;
  const stored = await connection.read((head) => namesToRead(head, request));
  const migration =
    migrate !== undefined && stored.head !== undefined && stored.head.version < version
      ? await planMigration({ ...stored, head: stored.head }, bindings, migrate, version)
      : undefined;
  const { head, deltas } = migration ?? stored;

  const loads = deltasFor(bindings, deltas).map(([binding, delta]) => {
    binding.spellings?.follow(delta);
    return { binding, rows: binding.decode(delta.written) };
  });
  const fill = (): void => {
    for (const { binding, rows } of loads) binding.load(rows);
  };
  const seeds = bindings.filter((binding) => !loads.some((load) => load.binding === binding));
  if (migration === undefined && seeds.length === 0) {
    if (!request.isStopped()) writeUnheard(bindings, fill);
    return { mark: stored.mark, isBehind: false };
  }

  // A source may still refuse what it is given, and by then the write could not be taken back.
  if (loads.length > 0 && !request.isStopped()) rehearse(bindings, fill);
  // A seed has the changes that were made meanwhile, so the rest of their batches must go with it.
  const drafts: Draft[] = bindings.map((binding) =>
    seeds.includes(binding) ? binding.seed() : binding.draft(),
  );
  let isBehind = false;
  let isOutdated = false;
  const mark = await connection.exchange({
    since: stored.mark,
    sources: bindings.map(({ name }) => name),
    writes: true,
    plan(news) {
      isBehind = news !== undefined;
      isOutdated =
        news !== undefined && (migration !== undefined || outdates(news, seeds, version));
      if (isOutdated) return undefined;
      followSpellings(bindings, news);
      const held = (news?.head ?? head)?.sources ?? [];
      const added = seeds.map(({ name, rows }) => [name, rows.kind] as const);
      return {
        head: { version, sources: [...held, ...added] },
        deltas: [...(migration?.deltas ?? []), ...drafts.map((draft) => draft.delta())],
      };
    },
  });
  if (isOutdated) return undefined;
  if (!request.isStopped()) writeUnheard(bindings, fill);
  for (const draft of drafts) draft.settle();
  return { mark: isBehind ? stored.mark : mark, isBehind };
}

/** The sources that the store holds, or for a migration, every name. It refuses what cannot load. */
function namesToRead(head: Head, { bindings, version, migrate }: Load): string[] {
  const versions = `persist: the store has version ${head.version}, and this code has version ${version}`;
  if (head.version > version) throw new Error(`${versions}. It cannot read a later one`);
  if (head.version < version) {
    if (migrate === undefined) throw new Error(`${versions}. Give a migrate function`);
    return head.sources.map(([name]) => name);
  }

  const kinds = new Map(head.sources);
  for (const { name, rows } of bindings) {
    const kind = kinds.get(name) ?? rows.kind;
    if (kind !== rows.kind) {
      throw new TypeError(
        `persist: source ${JSON.stringify(name)} is a ${KIND_NAMES[rows.kind]}, and was stored as a ${KIND_NAMES[kind]}. Raise version, and convert it in migrate`,
      );
    }
  }
  return bindings.map(({ name }) => name).filter((name) => kinds.has(name));
}

/** Only a write that bears on the seeds counts. Otherwise a busy tab could hold this one up for ever. */
function outdates({ head }: Reading, seeds: readonly Binding[], version: number): boolean {
  const held = new Map(head?.sources);
  return head?.version !== version || seeds.some(({ name }) => held.has(name));
}

/** Pairs each delta with the binding of its source, if there is one. */
export function deltasFor(
  bindings: readonly Binding[],
  deltas: readonly Delta[],
): [Binding, Delta][] {
  return bindings.flatMap((binding) =>
    deltas.filter(({ source }) => source === binding.name).map((delta) => [binding, delta]),
  ) as [Binding, Delta][];
}

export function followSpellings(bindings: readonly Binding[], news: Reading | undefined): void {
  if (news === undefined) return;
  for (const [binding, delta] of deltasFor(bindings, news.deltas)) binding.spellings?.follow(delta);
}
