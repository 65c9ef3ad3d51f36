/** Questions about a program tree that the generator, the oracle and the shrinker all ask. */
import type { Constant, Expression, Func, Statement, Variable } from "./tree.js";

export type Node = Expression | Statement;

export function isStatement(node: Node): node is Statement {
  return "blocks" in node;
}

function collect(node: Node, found: Node[]): void {
  found.push(node);
  for (const part of node.parts) collect(part, found);
  if (isStatement(node)) for (const block of node.blocks) for (const each of block) collect(each, found);
  else if (node.kind === "function" && node.func.form === "lambda")
    for (const each of node.func.body) collect(each, found);
}

/** These nodes and all that is written inside them, lambdas included, in the order of the source. */
export function nodesIn(roots: readonly Node[]): Node[] {
  const found: Node[] = [];
  for (const root of roots) collect(root, found);
  return found;
}

export function nodesOf({ parameters, body }: Func): Node[] {
  return nodesIn([...parameters.flatMap(({ fallback }) => fallback ?? []), ...body]);
}

/** Whether the expression names a part of its first operand. */
export function isPart({ kind }: Expression): boolean {
  return kind === "field" || kind === "element" || kind === "member" || kind === "lookup";
}

/** What a place lies in: a variable, a constant, a call... */
export function baseOf(place: Expression): Expression {
  return isPart(place) ? baseOf(place.parts[0]) : place;
}

export function rootOf(place: Expression): Variable | undefined {
  const base = baseOf(place);
  return base.kind === "variable" ? base.variable : undefined;
}

/** The expressions among which `if` and `??` choose; any other stands for itself. */
export function armsOf(value: Expression): Expression[] {
  if (value.kind === "choice") return value.parts.slice(1).flatMap(armsOf);
  return value.kind === "fallback" ? value.parts.flatMap(armsOf) : [value];
}

export function mentions(roots: readonly Node[], variable: Variable): boolean {
  return nodesIn(roots).some((node) => node.kind === "variable" && node.variable === variable);
}

export function introducedBy(node: Node): readonly Variable[] {
  switch (node.kind) {
    case "introduce":
    case "for":
    case "comprehension":
      return [node.variable];
    case "par":
      return [node.variable, node.result];
    case "unpack":
      return node.variables;
    case "is":
      return [...node.bindings.values()];
    case "function":
      return node.func.form === "lambda" ? node.func.parameters : [];
    default:
      return [];
  }
}

/** The variables that a function uses but does not have: a lambda's captures. */
export function outerVariables(func: Func): Variable[] {
  const nodes = nodesOf(func);
  const own = new Set([...func.parameters, ...nodes.flatMap(introducedBy)]);
  const used = nodes.flatMap((node) => (node.kind === "variable" && !own.has(node.variable) ? node.variable : []));
  return [...new Set(used)];
}

/** The places that the node itself writes to, or hands to a `&` parameter. */
export function placesWrittenBy(node: Node): readonly Expression[] {
  if (node.kind === "assign" || node.kind === "add" || node.kind === "change") return [node.parts[0]];
  if (node.kind === "distribute") return node.parts.slice(1);
  if (node.kind !== "call") return [];
  return node.parts.filter((_, position) => node.callee.parameters[position].mode === "reference");
}

export interface Definitions {
  readonly functions: ReadonlySet<Func>;
  readonly constants: ReadonlySet<Constant>;
}

/** The named functions and the constants that these functions need, themselves included. */
export function definitionsFor(roots: readonly Func[]): Definitions {
  const functions = new Set(roots);
  const constants = new Set<Constant>();
  for (const func of functions) {
    for (const node of nodesOf(func)) {
      if (node.kind === "call") functions.add(node.callee);
      if (node.kind === "function" && node.func.form !== "lambda") functions.add(node.func);
      if (node.kind === "constant") {
        constants.add(node.constant);
        functions.add(node.constant.maker);
      }
    }
  }
  return { functions, constants };
}
