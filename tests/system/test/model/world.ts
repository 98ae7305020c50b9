import { onCleanup, scope } from "@tendril/core";
import { Subject } from "@tendril/observer";
import { describe, orPoison, POISON, weigh } from "./values.js";

/**
 * A real structure beside its plain model. A store's model is its `state`, which is never mutated.
 * Any other's is `compute`, which works the contents out afresh.
 */
export interface Node {
  name: string;
  /** Names its list in questions.ts. */
  shape: string;
  /** The nodes that it reads, or may come to read. */
  inputs: Node[];
  /** Whether an `equals` that is always false lets it announce changes that change nothing. */
  isNoisy?: boolean;
  // biome-ignore lint/suspicious/noExplicitAny: each kind of node has parts of its own
  [part: string]: any;
}

/** Something that can be stopped. */
export interface Life {
  name: string;
  isStopped: boolean;
  children: Life[];
  stop?: () => void;
  /** Whether stopping it runs no steps and stops nothing else. */
  isSimple?: boolean;
}

/** All that one program has made. The model is written just before the real thing, in step with it. */
export class World {
  nodes: Node[] = [];
  /** The views of history.ts, which nothing else reads. */
  histories: Node[] = [];
  lives: Life[] = [];
  events = new Subject<Life[]>();
  handlers: Life[] = [];
  /** The checks to make after each outermost step. */
  audits: (() => void)[] = [];
  /** The model's contents at the start of this outermost step, and after each write that stands. */
  trail: Map<Node, unknown>[] = [new Map()];
  owner: Life | undefined;
  stepNumber = 0;
  batchDepth = 0;
  /** For each open transaction, the views that were stopped in it. */
  transactions: Node[][] = [];
  isRollingBack = false;
  /** What has happened in this outermost step, whether or not it was undone. */
  happened = new Set<string>();
  /** Whether some view reads one that was made after it, and so may pass through a wrong state. */
  hasLateReads = false;
  log: string[] = [];
  indent = 0;
  /** The first check that failed. It is kept, since a view or an effect would catch a throw. */
  problem: Error | undefined;

  /** The two ways to read. A callback is written once, and run on either side. */
  real = {
    weigh: (value) => weigh(value, (account) => account.amount),
    ask: ({ node, question, key }) => question.real(node, key),
  };
  model = {
    weigh: (value) => weigh(value, (account) => this.contents(this.named(`account${account.id}`))),
    ask: ({ node, question, key }) => question.model(this.contents(node), key, node),
  };

  add(kind: string, parts): Node {
    const node = { name: `${kind}${this.nodes.length}`, inputs: [], ...parts };
    this.nodes.push(node);
    return node;
  }

  named(name: string): Node {
    return this.nodes.find((node) => node.name === name) as Node;
  }

  /** What the model says that a node holds now. It throws if a read of the node should. */
  contents(node: Node) {
    const now = this.trail[this.trail.length - 1];
    if (!now.has(node))
      now.set(node, node.frozen ?? (node.compute ? orPoison(node.compute) : node.state));
    if (now.get(node) === POISON) throw POISON;
    // biome-ignore lint/suspicious/noExplicitAny: it depends on the node's shape
    return now.get(node) as any;
  }

  /** Starts a new entry in the trail. */
  advance(): void {
    this.trail.push(new Map());
    this.complete();
  }

  /** Makes sure that the newest entry in the trail has every node. */
  complete(): void {
    for (const node of [...this.nodes, ...this.histories]) orPoison(() => this.contents(node));
  }

  beginStep(): void {
    this.stepNumber++;
    this.happened.clear();
    this.trail = [];
    this.advance();
  }

  write(node: Node, state: unknown): void {
    node.state = state;
    this.advance();
  }

  /** Runs `build` in a scope of its own, so that a later step can stop it. */
  begin(name: string, build: (life: Life) => void): Life {
    const life: Life = { name, isStopped: false, children: [] };
    this.owner?.children.push(life);
    const run = () => {
      onCleanup(() => {
        life.isStopped = true;
      });
      build(life);
    };
    life.stop = scope(run, { onError: (error) => error === POISON || this.fail(error) });
    this.lives.push(life);
    return life;
  }

  under(owner: Life | undefined, run: () => void): void {
    const outer = this.owner;
    this.owner = owner;
    try {
      run();
    } finally {
      this.owner = outer;
    }
  }

  note(line: string): void {
    if (this.problem === undefined) this.log.push("  ".repeat(this.indent) + line);
  }

  fail(cause): void {
    const message = `${cause?.message ?? cause}\n\n${this.log.join("\n")}\n`;
    this.problem ??= new Error(message, { cause });
  }

  check(holds: boolean, complaint: string): void {
    if (!holds) this.fail(complaint);
  }

  checkEqual(what: string, actual: unknown, expected: unknown): void {
    const [real, model] = [describe(actual), describe(expected)];
    if (real !== model) this.fail(`${what} is ${real}, but the model says ${model}`);
  }
}

export function dependsOn(node: Node, input: Node): boolean {
  const reached = new Set([node]);
  for (const { inputs } of reached) for (const next of inputs) reached.add(next);
  return reached.has(input);
}
