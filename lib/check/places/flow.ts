/** Carries what is known of a variable along the paths of one function, whatever order they were written in. */
import { childrenOf } from "../types/children.js";
import type { LoopLabel, Node, NodeOf } from "../types/tree.js";

export interface FlowRules<State> {
  /** What is known once `node` has run. Its operands have run already. */
  after(node: Node, state: State): State;
  /** What is known where two paths meet. Must give `a` itself when `b` adds nothing to it. */
  join(a: State, b: State): State;
  /** Leaves out the way from the end of a pass to the start of the next. */
  readonly isForwardOnly?: boolean;
}

/** The states of one loop. Undefined stands for a point that no path reaches. */
interface LoopStates<State> {
  head?: State;
  next?: State;
  exit?: State;
}

class Flow<State> {
  readonly #rules: FlowRules<State>;
  readonly #loops = new Map<LoopLabel, LoopStates<State>>();

  constructor(rules: FlowRules<State>) {
    this.#rules = rules;
  }

  walk(node: Node, before: State | undefined): State | undefined {
    if (before === undefined) return undefined;
    if (node.kind === "loop") return this.#loop(node, before);
    if (node.kind === "if") {
      const tested = this.walk(node.condition, before);
      return this.#join(this.walk(node.yes, tested), this.walk(node.no, tested));
    }
    let state: State | undefined = before;
    for (const child of childrenOf(node)) state = this.walk(child, state);
    if (state === undefined || node.kind === "return") return undefined;
    if (node.kind !== "jump") return this.#rules.after(node, state);
    const loop = this.#loops.get(node.label);
    const way = node.continues ? "next" : "exit";
    if (loop) loop[way] = this.#join(loop[way], state);
    return undefined;
  }

  /** States only grow, so an inner loop goes on from what its last visit found. */
  #loop({ label, body, step }: NodeOf<"loop">, before: State): State | undefined {
    const loop = this.#loops.get(label) ?? {};
    this.#loops.set(label, loop);
    let head = this.#join(loop.head, before);
    do {
      loop.head = head;
      const afterBody = this.walk(body, head);
      const afterPass = this.walk(step, this.#join(afterBody, loop.next));
      if (this.#rules.isForwardOnly) return this.#join(loop.exit, afterPass);
      head = this.#join(head, afterPass);
    } while (head !== loop.head);
    return loop.exit;
  }

  #join(a: State | undefined, b: State | undefined): State | undefined {
    return a === undefined || b === undefined ? (a ?? b) : this.#rules.join(a, b);
  }
}

/** Shows `rules.after` every node that can run, with each state that can hold there. */
export function followFlow<State>(body: Node, start: State, rules: FlowRules<State>): void {
  new Flow(rules).walk(body, start);
}

/** The `join` of states that are sets of bits. */
export function unitedBits(a: number, b: number): number {
  return a | b;
}

/** The `join` of states that are sets. */
export function unitedSets<T>(a: ReadonlySet<T>, b: ReadonlySet<T>): ReadonlySet<T> {
  return a === b || [...b].every((member) => a.has(member)) ? a : new Set([...a, ...b]);
}

export function without<T>(set: ReadonlySet<T>, member: T): ReadonlySet<T> {
  return set.has(member) ? new Set([...set].filter((other) => other !== member)) : set;
}
