import { mustBe } from "../arguments.js";
import { Computed } from "../computed.js";
import { detached } from "../graph/context.js";
import { Flag, type Reader, type Source } from "../graph/nodes.js";
import { Inspectable } from "../inspectable.js";
import { batch } from "../scheduler.js";
import type { Topic } from "../traits.js";
import { isReadable } from "../value.js";
import { explanationOf, subjectOf, traitsOf } from "./identity.js";

/** A box of the diagram. All the probes of one structure make one. */
type Node = Source | Topic;

const isSource = (node: Node): node is Source => "firstReader" in node;

function* nodesReadBy({ firstSource }: Reader): Iterable<Node> {
  for (let link = firstSource; link !== undefined; link = link.nextSource) {
    yield explanationOf(link.source).topic ?? link.source;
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

function* inputsOf(node: Node): Iterable<Node> {
  if (isSource(node)) {
    if (node.flags & Flag.Computed) yield* nodesReadBy(node as Computed<unknown>);
    return;
  }
  for (const input of node.inputs?.() ?? []) {
    if (isPublic(input)) yield* nodesBehind(input);
    else if ("firstSource" in (input as object)) yield* nodesReadBy(input as Reader);
    else yield input as Topic;
  }
}

/** Mermaid reads `#34;` as a character, so nothing in a name can end its box or become markup. */
function asText(text: string): string {
  return text.replace(/[^\p{L}\p{N} .,_-]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, (character) =>
    character === '"' ? "#quot;" : `#${character.codePointAt(0)};`,
  );
}

function captionOf(node: Node): string {
  if (!isSource(node)) return asText(node.subject);
  const { key } = traitsOf(node);
  return asText(key === undefined ? subjectOf(node) : `${subjectOf(node)}.${String(key)}`);
}

/**
 * A Mermaid flowchart of what the given values, tables and views depend on, with the size of each
 * table and view. It reads them, and subscribes to nothing.
 *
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
    const ids = new Map<Node, string>();
    const idOf = (node: Node): string => {
      if (!ids.has(node)) ids.set(node, `n${ids.size}`);
      return ids.get(node) as string;
    };
    for (const root of roots) for (const node of nodesBehind(root)) idOf(node);

    const boxes: string[] = [];
    const arrows = new Set<string>();
    // The loop also visits the nodes that it adds.
    for (const [node, id] of ids) {
      boxes.push(`${id}["${captionOf(node)}"]`);
      for (const input of inputsOf(node)) arrows.add(`${idOf(input)} --> ${id}`);
    }
    return ["flowchart LR", ...boxes, ...arrows].join("\n  ");
  });
}
