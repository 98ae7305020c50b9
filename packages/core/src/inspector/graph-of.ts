import { mustBe } from "../arguments.js";
import { Computed } from "../computed.js";
import { detached } from "../graph/context.js";
import { Flag, type Reader, type Source } from "../graph/nodes.js";
import { Inspectable } from "../inspectable.js";
import { batch } from "../scheduler.js";
import type { Topic } from "../traits.js";
import { isReadable } from "../value.js";
import { explanationOf, subjectOf, traitsOf } from "./identity.js";

/** Something to draw. All the probes of one structure make one. */
type Node = Source | Topic;

const isSource = (node: Node): node is Source => "firstReader" in node;

const wholeOf = (topic: Topic): Topic => topic.maker?.output ?? topic;

function* nodesReadBy({ firstSource }: Reader): Iterable<Node> {
  for (let link = firstSource; link !== undefined; link = link.nextSource) {
    const { topic } = explanationOf(link.source);
    yield topic === undefined ? link.source : wholeOf(topic);
  }
}

/** What a public value stands for, found by reading it from a computed that nothing watches. */
function nodesBehind(value: object): Iterable<Node> {
  const reader = new Computed(() => {
    if (isReadable(value)) return value.get();
    return Symbol.iterator in value && "size" in value
      ? value.size
      : (value as Inspectable).toJSON();
  });
  // A value that fails still has its sources, and this keeps the error without throwing it.
  batch(() => reader.refresh());
  return nodesReadBy(reader);
}

const isPublic = (value: unknown): value is object =>
  value instanceof Inspectable || isReadable(value);

function* directInputsOf(node: Node): Iterable<Node> {
  if (isSource(node)) {
    if (node.flags & Flag.Computed) yield* nodesReadBy(node as Computed<unknown>);
    return;
  }
  for (const input of node.maker?.inputs() ?? []) {
    if (input === undefined) continue;
    if (isPublic(input)) yield* nodesBehind(input);
    else if ("firstSource" in input) yield* nodesReadBy(input as Reader);
    else yield wholeOf(input as Topic);
  }
}

function* inputsOf(node: Node): Iterable<Node> {
  const inputs = new Set(directInputsOf(node));
  for (const input of inputs) {
    if (isSource(input) || !input.isHidden) yield input;
    else for (const behind of directInputsOf(input)) inputs.add(behind);
  }
}

/** Mermaid reads `#34;` as a character, so nothing in a name can end its box or become markup. */
function asText(text: string): string {
  return text.replace(/[^\p{L}\p{N} .,_-]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, (character) =>
    character === '"' ? "#quot;" : `#${character.codePointAt(0)};`,
  );
}

function captionOf(node: Node): string {
  if (!isSource(node)) {
    return node.members ? `${node.subject}, size ${node.members.size}` : node.subject;
  }
  const { key } = traitsOf(node);
  return key === undefined ? subjectOf(node) : `${subjectOf(node)}.${String(key)}`;
}

/** Members with one caption share a box, or a view of models would have a box for each row. */
function boxOf(node: Node): Node | string {
  return isSource(node) && traitsOf(node).key !== undefined ? captionOf(node) : node;
}

/**
 * A Mermaid flowchart of what the given values, tables and views depend on, with the size of each
 * table and view. It reads them, and subscribes to nothing.
 *
 * @param roots The values, tables and views to start from.
 * @example
 * ```ts
 * console.log(graphOf(worstAirports));
 * ```
 */
export function graphOf(...roots: object[]): string {
  for (const root of roots) {
    if (!isPublic(root)) {
      throw new TypeError(mustBe("graphOf", "each root", "a Readable or a structure", root));
    }
  }
  return detached(() => {
    const nodes = new Set<Node>();
    const ids = new Map<Node | string, string>();
    const boxes: string[] = [];
    const add = (node: Node): string => {
      nodes.add(node);
      const box = boxOf(node);
      let id = ids.get(box);
      if (id === undefined) {
        id = `n${ids.size}`;
        ids.set(box, id);
        boxes.push(`${id}["${asText(captionOf(node))}"]`);
      }
      return id;
    };
    for (const root of roots) for (const node of nodesBehind(root)) add(node);

    const arrows = new Set<string>();
    // The loop also visits the nodes that it adds.
    for (const node of nodes) {
      const to = add(node);
      for (const input of inputsOf(node)) {
        const from = add(input);
        if (from !== to) arrows.add(`${from} --> ${to}`);
      }
    }
    return ["flowchart LR", ...boxes, ...arrows].join("\n  ");
  });
}
