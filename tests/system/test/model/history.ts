import { effect, onCleanup } from "@tendril/core";
import { flatMap, groupBy, indexBy, mapValues, sortBy } from "@tendril/hashtable";
import { hasReturnedUnderEdit, pickTable, scoring } from "./derived.js";
import { pick, type Step } from "./program.js";
import { idOf, keyings, orPoison, POISON } from "./values.js";
import type { Node, World } from "./world.js";

// The views whose contents depend on history. The model lists a view's members (rows, claims or
// groups) after each write. A member that never left must keep its place or identity. Of members
// that arrived together either may be first, but once that has been seen it must stay so.

/** Judges pairs of members, [older, newer], against all that is known of their order. */
function seniority(world: World, node: Node) {
  let known = new Set<string>();
  return (pairs, { steady, newcomers }, isFinal) => {
    const isSteady = (fact) => fact.split("<").every((member) => steady.includes(member));
    const facts = new Set([...known].filter(isSteady));
    for (const older of steady) for (const newer of newcomers) facts.add(`${older}<${newer}`);
    for (const [older, newer] of pairs) {
      const complaint = `${node.name} puts ${older} before ${newer}, which came first`;
      world.check(!facts.has(`${newer}<${older}`), complaint);
      facts.add(`${older}<${newer}`);
    }
    if (isFinal) known = facts;
  };
}

const claims = (claimsOf, build) => ({
  build,
  members: ({ id, score }) => claimsOf(score).map((claim) => `${id} for ${claim}`),
  read: (view) => [...view].map(([key, winner]) => [idOf(key), winner.id]).sort(),
  judge(world, node) {
    const judgeOrder = seniority(world, node);
    return (shown, members, ...rest) => {
      const winners = shown.map(([claim, id]) => `${id} for ${claim}`);
      const claimed = [...new Set(members.map((member) => Number(member.at(-1))))];
      const upheld = winners.filter((winner) => members.includes(winner));
      world.checkEqual(
        `the keys of ${node.name}`,
        [winners.length, upheld.map((winner) => Number(winner.at(-1)))],
        [claimed.length, claimed.sort()],
      );
      const pairs = winners.flatMap((winner) =>
        members
          .filter((rival) => rival !== winner && rival.at(-1) === winner.at(-1))
          .map((rival) => [rival, winner]),
      );
      judgeOrder(pairs, ...rest);
    };
  },
});

const ties = (descending) => ({
  build: (source, score) => sortBy(source, (...row) => score(...row) % 2, { descending }),
  members: ({ id }) => [`${id}`],
  read: (view) => [...view.keys()].map((key) => `${idOf(key)}`),
  judge(world, node) {
    const judgeOrder = seniority(world, node);
    return (shown, members, ...rest) => {
      const rankOf = (id) => world.contents(node).find((row) => `${row.id}` === id)?.score % 2;
      const ranks = members.map(rankOf).sort();
      world.checkEqual(`the rows of ${node.name}`, [...shown].sort(), [...members].sort());
      world.checkEqual(`its sort keys`, shown.map(rankOf), descending ? ranks.reverse() : ranks);
      const pairs = shown.flatMap((id, index) => shown.slice(index + 1).map((next) => [id, next]));
      judgeOrder(
        pairs.filter(([a, b]) => rankOf(a) === rankOf(b)),
        ...rest,
      );
    };
  },
});

const groups = {
  build: (source, score, { keys, spell }) =>
    groupBy(source, (...row) => spell(score(...row) % 3, idOf(row[1])), { keys }),
  members: ({ score }) => [`${score % 3}`],
  read: (view) =>
    [...view].map(([key, rows]) => [idOf(key), [...rows.keys()].map(idOf).sort()]).sort(),
  judge(world, node) {
    let known = new Map();
    return (shown, members, { steady }, isFinal) => {
      const rowsOf = (id) => world.contents(node).filter(({ score }) => `${score % 3}` === id);
      const idsOf = (id) => rowsOf(id).map((row) => row.id);
      const expected = [...new Set(members)].map((id) => [Number(id), idsOf(id).sort()]);
      world.checkEqual(node.name, shown, expected.sort());
      const now = new Map([...node.real].map(([key, group]) => [`${idOf(key)}`, group]));
      for (const [id, group] of known) {
        if (now.get(id) === group) continue;
        world.check(!steady.includes(id), `group ${id} of ${node.name} is another object`);
        world.checkEqual(`the size of a group that has gone from ${node.name}`, group.size, 0);
      }
      if (isFinal) known = now;
    };
  },
};

const twoClaims = (score) => [score % 2, 2 + (score % 3)];

const kinds = Object.entries({
  ties: ties(false),
  descendingTies: ties(true),
  groups,
  rivalIndex: claims(
    (score) => [score % 2],
    (source, score, { keys, spell }) =>
      indexBy(
        mapValues(source, (value, key) => ({ id: idOf(key), score: score(value, key) })),
        (row) => spell(row.score % 2, row.id),
        { keys },
      ),
  ),
  rivalEntries: claims(twoClaims, (source, score, { keys, spell }) =>
    flatMap(
      source,
      (value, key) => twoClaims(score(value, key)).map((id) => [spell(id, id), { id: idOf(key) }]),
      { keys },
    ),
  ),
});

/** Which members were there all through this step, and which were not there at its start. */
function presence(world: World, node: Node, membersOf) {
  const lists = world.trail.map((entry) => entry.get(node));
  const mayHaveFlickered = (world.hasLateReads && lists.length > 1) || hasReturnedUnderEdit(world);
  if (mayHaveFlickered || node.bornIn === world.stepNumber || lists.includes(POISON))
    return { steady: [], newcomers: [] };
  const [first, ...later] = lists.map(membersOf);
  return {
    steady: first.filter((member) => later.every((list) => list.includes(member))),
    newcomers: (later.at(-1) ?? []).filter((member) => !first.includes(member)),
  };
}

export function addHistory(world: World, step: Step): void {
  const [name, { build, members, read, judge }] = pick(kinds, step.kind);
  const source = pickTable(world, step.target);
  const score = scoring(world, step);
  const keying = pick(keyings, step.key);
  const node: Node = {
    name: `${name}${world.histories.length}`,
    shape: "history",
    inputs: [],
    bornIn: world.stepNumber,
    compute: () => world.contents(source).map((row) => ({ ...row, score: score.model(row) })),
  };
  world.note(`${node.name} of ${source.name}, ${keying.name} keys, ${score.name}`);
  const membersOf = (rows) => rows.flatMap(members);
  let judgeShown = judge(world, node);
  let seen;
  node.check = (isFinal: boolean) => {
    const shown = orPoison(() => read(node.real));
    const rows = orPoison(() => world.contents(node));
    if (isFinal) world.checkEqual(`what an effect has seen of ${node.name}`, seen, shown);
    if (shown !== POISON && rows !== POISON)
      return judgeShown(shown, membersOf(rows), presence(world, node, membersOf), isFinal);
    world.checkEqual(`whether ${node.name} throws`, shown === POISON, rows === POISON);
    if (isFinal) judgeShown = judge(world, node);
  };
  world.begin(node.name, () => {
    node.real = build(source.real, score.real, keying);
    effect(() => {
      seen = orPoison(() => read(node.real));
    });
    world.histories.push(node);
    onCleanup(() => {
      node.check = () => {};
    });
  });
}
