/**
 * In 0.8.4 what `x = value` does depends on the assignments that ran before it. The checker writes a plain `bind`,
 * and this file settles what it means once the function's flow is known.
 *
 * - `b = a` copies a record, unless b began as a view.
 * - A literal goes into the caller's value, as long as a parameter has been given nothing but literals.
 * - A literal rebuilds the record that a variable owns, where views of it see that.
 *
 * Where paths disagree about the last two, a hidden flag tells when the program runs.
 */
import type { Context } from "../scope/context.js";
import { nodesIn } from "../types/children.js";
import { addSources, type Variable } from "../types/definitions.js";
import {
  and,
  bind,
  block,
  boolean,
  conditional,
  copy,
  fresh,
  local,
  type Node,
  type NodeOf,
  not,
  rootsOf,
} from "../types/tree.js";
import { BOOLEAN, isRecord, isShared, VOID } from "../types/types.js";
import { followFlow, unitedBits, unitedSets, without } from "./flow.js";
import { intoCallersValue, isAnyPartLocked, rebuilt } from "./in-place.js";
import { Viewers } from "./viewers.js";

type Bind = NodeOf<"bind">;

/** How a variable may have begun, as bits. None is set before the assignment that introduces it. */
const Began = { not: 0, asView: 1, asValue: 2 } as const;

/** What a variable may hold, as bits: its caller's value, a record of its own, or anything else. */
const Holds = { callers: 1, own: 2, other: 4 } as const;

/** An assignment of a literal that does not introduce its variable. */
interface Literal {
  readonly node: Bind;
  /** What the variable may hold just before. */
  readonly holds: number;
}

function assigns(node: Node, variable: Variable): node is Bind {
  return node.kind === "bind" && node.variable === variable;
}

function isLiteral({ written }: Bind): boolean {
  return written?.form === "literal";
}

function givesOwnership(node: Bind): boolean {
  return isLiteral(node) || ["copy", "record", "fresh"].includes(node.value.kind);
}

/** For each assignment that can run, how its variable may have begun. */
function beginningsOf(body: Node, variable: Variable): Map<Bind, number> {
  const found = new Map<Bind, number>();
  let start: number = Began.asView;
  if (variable.role === "local") start = Began.not;
  else if (variable.role === "captured") start = Began.asValue;
  followFlow(body, start, {
    isForwardOnly: true,
    join: unitedBits,
    after(node, began) {
      if (!assigns(node, variable)) return began;
      found.set(node, began);
      if (began !== Began.not) return began;
      return node.written?.form === "view" ? Began.asView : Began.asValue;
    },
  });
  return found;
}

/** For each assignment that can run, what its variable may hold just before. */
function holdingsOf(body: Node, variable: Variable): Map<Bind, number> {
  const found = new Map<Bind, number>();
  const isCallers = variable.role === "parameter" && variable.type.kind !== "union";
  followFlow<number>(body, isCallers ? Holds.callers : Holds.other, {
    join: unitedBits,
    after(node, holds) {
      if (!assigns(node, variable)) return holds;
      found.set(node, holds);
      const given = isRecord(variable.type) && givesOwnership(node) ? Holds.own : Holds.other;
      if (!isLiteral(node) || !(holds & Holds.callers)) return given;
      return holds === Holds.callers ? holds : Holds.callers | given;
    },
  });
  return found;
}

/** Whether anyone could tell the variable's record, rebuilt by one of these literals, from a new one. */
function isRebuildingSeen(body: Node, owner: Variable, literals: ReadonlySet<Node>): boolean {
  const viewers = new Viewers(body, [owner]);
  if (viewers.isKept || viewers.isYielded) return true;
  const others = without(viewers.variables, owner);
  let isSeen = false;
  // The state is the viewers that were bound before the latest literal.
  followFlow<ReadonlySet<Variable>>(body, new Set(), {
    join: unitedSets,
    after(node, earlier) {
      if (node.kind === "local" || node.kind === "cell") isSeen ||= earlier.has(node.variable);
      if (node.kind !== "bind") return earlier;
      // An operand that waits for this assignment may be a view too.
      if (literals.has(node)) isSeen ||= node.written?.isInOperand === true;
      return literals.has(node) ? others : without(earlier, node.variable);
    },
  });
  return isSeen;
}

/** The literals that follow a plain view of the variable. They rebuild even if nobody looks, so that saved profiles fit. */
function literalsAfterView(body: Node, owner: Variable): Set<Node> {
  const found = new Set<Node>();
  followFlow<boolean>(body, false, {
    isForwardOnly: true,
    join: (a, b) => a || b,
    after(node, isViewed) {
      if (node.kind !== "bind") return isViewed;
      if (isViewed && node.variable === owner) found.add(node);
      return isViewed || (node.written !== undefined && isShared(node.value.type) && rootsOf(node.value)[0] === owner);
    },
  });
  return found;
}

/** Spells out the assignments of one variable. */
class Assignments {
  readonly #context: Context;
  readonly #variable: Variable;
  /** Each flag is made when a literal first needs it. Like any variable it starts as null, which is false. */
  #owns: Variable | undefined;
  #hasLeftCaller: Variable | undefined;

  constructor(context: Context, variable: Variable) {
    this.#context = context;
    this.#variable = variable;
  }

  /** `rebuilds`: where the variable owns its record, the literal has to go into that. */
  literal({ node, holds }: Literal, rebuilds: boolean, mayBeLocked: boolean): Node {
    const variable = this.#variable;
    const span = node.written?.span ?? node.span;
    const place = local(variable, span);
    if (holds === Holds.callers) return intoCallersValue(place, node.value);
    const mayReachCaller = (holds & Holds.callers) !== 0;
    if (!mayReachCaller && !rebuilds) return { ...node };
    if (holds === Holds.own && !mayBeLocked) return rebuilt(place, node.value);

    const statements: Node[] = [];
    const value = fresh(this.#context.hold(node.value, statements));
    let choice = bind(variable, value);
    if (rebuilds) {
      const tests: Node[] = [];
      if (holds & Holds.other) tests.push(local((this.#owns ??= this.#flag("owns")), span));
      if (mayBeLocked) tests.push(not(isAnyPartLocked(place)));
      const inPlace = rebuilt(place, value);
      choice = tests.length === 0 ? inPlace : conditional(tests.reduce(and), inPlace, choice, VOID);
    }
    if (mayReachCaller) {
      this.#hasLeftCaller ??= this.#flag("hasLeftCaller");
      choice = conditional(local(this.#hasLeftCaller, span), choice, intoCallersValue(place, value), VOID);
    }
    return block(span, [...statements, choice]);
  }

  /** What keeps the flags true to the assignment `node`. Ask once all literals are spelled out. */
  flagUpdates(node: Bind): Node[] {
    const updates: Node[] = [];
    if (this.#owns) updates.push(bind(this.#owns, boolean(givesOwnership(node), node.span)));
    if (this.#hasLeftCaller && !isLiteral(node)) updates.push(bind(this.#hasLeftCaller, boolean(true, node.span)));
    return updates;
  }

  #flag(name: string): Variable {
    return this.#context.hidden(name, BOOLEAN, this.#variable.span);
  }
}

function settleLiterals(
  context: Context,
  body: Node,
  variable: Variable,
  all: readonly Bind[],
  literals: readonly Literal[],
): void {
  const onOwned = new Set<Node>(literals.filter(({ holds }) => holds & Holds.own).map(({ node }) => node));
  let rebuilding: ReadonlySet<Node> = onOwned;
  if (onOwned.size > 0 && !isRebuildingSeen(body, variable, onOwned)) rebuilding = literalsAfterView(body, variable);
  const locksLocal = (node: Node): boolean => node.kind === "bind" && node.variable.isConst;
  const mayBeLocked = context.world.setsLocks || nodesIn(body).some(locksLocal);
  const assignments = new Assignments(context, variable);
  const spelled = new Map<Bind, Node>();
  for (const literal of literals) {
    const rebuilds = onOwned.has(literal.node) && rebuilding.has(literal.node);
    spelled.set(literal.node, assignments.literal(literal, rebuilds, mayBeLocked));
  }
  for (const node of all) {
    const assignment = spelled.get(node) ?? { ...node };
    const updates = assignments.flagUpdates(node);
    Object.assign(node, updates.length === 0 ? assignment : block(node.span, [assignment, ...updates]));
  }
}

function settleVariable(context: Context, body: Node, variable: Variable): void {
  const beginnings = beginningsOf(body, variable);
  for (const [node, began] of beginnings) {
    if (node.written?.form !== "name" || !isRecord(variable.type) || node.value.kind === "copy") continue;
    if (began === Began.asView) addSources(variable, rootsOf(node.value));
    else Object.assign(node, { value: copy(node.value, true) });
  }
  const literals: Literal[] = [];
  for (const [node, holds] of holdingsOf(body, variable)) {
    if (!isLiteral(node) || beginnings.get(node) === Began.not || holds === Holds.other) continue;
    literals.push({ node, holds });
    variable.isModified ||= (holds & Holds.callers) !== 0;
  }
  // Who views a record depends on the functions that it is passed to. Other analyses must see the outcome.
  if (literals.length > 0)
    context.world.afterBodies.unshift(() => settleLiterals(context, body, variable, [...beginnings.keys()], literals));
}

/** Call when all of a function's body has been checked. */
export function settleOwnership(context: Context, body: Node): void {
  for (const variable of context.reassigned) settleVariable(context, body, variable);
}
