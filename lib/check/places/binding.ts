/**
 * What a binding, a result, a tuple member or a capture gets of a value: a copy, or a view of the same storage.
 * A view that is made here may still become a copy: views.ts settles that from the function's flow.
 */
import type { Context } from "../scope/context.js";
import { type FunctionDef, isMethod, type Variable } from "../types/definitions.js";
import { copy, isLookUp, local, type Node, type NodeOf } from "../types/tree.js";
import { holdsStorage, isRecord, isShared, type Type } from "../types/types.js";

/** `owned`: nothing else holds it. `whole`: a variable or the like. `part`: it lies inside another value. */
type Origin = "owned" | "whole" | "part" | "pointee";

/** What a node stands for, behind the variables and casts that the checker put around it. */
function unwrapped(node: Node): Node {
  if (node.kind === "block" && node.result) return unwrapped(node.result);
  return node.kind === "local" && node.variable.held ? unwrapped(node.variable.held) : node;
}

function liesInConstant(place: Node): boolean {
  const node = unwrapped(place);
  if (isLookUp(node)) return liesInConstant(node.args[0]);
  const isPart = node.kind === "field" || node.kind === "element" || node.kind === "item";
  return isPart ? liesInConstant(node.target) : node.kind === "global";
}

function givesOwnedResult({ syntax, module }: FunctionDef): boolean {
  return syntax !== undefined && (!syntax.body || module.tree.file.rules.resultsAreOwned);
}

function originOf(value: Node): Origin {
  const node = unwrapped(value);
  if (node.type.kind === "never") return "owned";
  switch (node.kind) {
    case "constant":
    case "record":
    case "fresh":
    case "copy":
    case "invalid":
      return "owned";
    case "tuple":
      return node.items.every((item) => !holdsStorage(item.type) || originOf(item) === "owned") ? "owned" : "whole";
    case "call":
      return givesOwnedResult(node.callee) ? "owned" : "whole";
    case "field":
      return node.field.isPointer ? "pointee" : "part";
    case "element":
    case "item":
      return "part";
    case "primitive":
      return isLookUp(node) ? "part" : "whole";
    case "if": {
      const origins = [originOf(node.yes), originOf(node.no)];
      return (["pointee", "part", "whole"] as const).find((origin) => origins.includes(origin)) ?? "owned";
    }
    default:
      return "whole";
  }
}

/** The variable of `variable.collection`, if the node is just that. */
function holderOf(value: Node): Variable | undefined {
  let node = unwrapped(value);
  // A field of an enum is read by testing the variant first.
  if (node.kind === "if") node = unwrapped(node.yes);
  if (isRecord(node.type) || (node.kind !== "field" && node.kind !== "item")) return undefined;
  const target = unwrapped(node.target);
  return target.kind === "local" ? target.variable : undefined;
}

function isValueStruct(type: Type): boolean {
  return type.kind === "struct" && type.def.isValue === true;
}

/** A view of `value` that views.ts follows. */
export function view(context: Context, value: Node, details: Pick<NodeOf<"view">, "role" | "holder">): Node {
  context.attempt.viewers.add(context.def);
  return { kind: "view", value, ...details, choice: { copies: false }, type: value.type, span: value.span };
}

function isFallback(node: Node | undefined): boolean {
  return node?.kind === "if" && node.spells === "??";
}

/** The block, with a change to the value that it relays, if it is of that kind. */
function withRelayed(block: NodeOf<"block">, change: (held: Node) => Node): NodeOf<"block"> {
  if (!block.relays) return block;
  const statements = block.statements.map((each) =>
    each.kind === "bind" ? { ...each, value: change(each.value) } : each,
  );
  return { ...block, statements };
}

/** What `name = value` gives the variable. Each arm of a choice binds as it would alone. */
export function boundValue(context: Context, value: Node): Node {
  if (!holdsStorage(value.type)) return value;
  // A converted tuple is made of the members of the one that it came from.
  if (value.kind === "block" && value.relays && value.type.kind === "tuple" && !isFallback(value.result))
    return withRelayed(value, (held) => boundValue(context, held));
  if (value.kind === "block" && value.result) return { ...value, result: boundValue(context, value.result) };
  if (value.kind === "if") return { ...value, yes: boundValue(context, value.yes), no: boundValue(context, value.no) };
  const origin = originOf(value);
  // A tuple literal has copied what it should.
  if (origin === "owned" || origin === "pointee" || value.kind === "tuple") return value;
  const isView = origin === "part" && isShared(value.type) && !isValueStruct(value.type) && !liesInConstant(value);
  return isView ? view(context, value, { role: "binding", holder: holderOf(value) }) : copy(value, true);
}

/** In 0.8.4, a tuple that is taken from a place is copied. A literal's members, and a call's result, stay views. */
export function boundTuple(value: Node): Node {
  if (value.type.kind !== "tuple" || !holdsStorage(value.type)) return value;
  switch (value.kind) {
    case "block":
      return { ...withRelayed(value, boundTuple), result: value.result && boundTuple(value.result) };
    case "if":
      return { ...value, yes: boundTuple(value.yes), no: boundTuple(value.no) };
    case "local":
      return value.variable.held ? value : copy(value, true);
    case "element":
    case "item":
      return copy(value, true);
    default:
      return value;
  }
}

/** The value in storage of its own, whatever it names. */
export function ownedValue(value: Node): Node {
  return holdsStorage(value.type) && originOf(value) !== "owned" ? copy(value, true) : value;
}

/** What a loop variable, or a name in a pattern, gets. */
export function namedPart(context: Context, variable: Variable, part: Node): Node {
  if (!context.rules.viewsEndWithTheirPlace || !isShared(part.type) || variable.role === "hidden") return part;
  if (isValueStruct(part.type) && (variable.isModified || variable.role !== "loop")) return copy(part, true);
  // A loop is there to reach the elements, so one that writes to them keeps its view.
  const keepsView = variable.role === "loop" && variable.isModified;
  return keepsView ? part : view(context, part, { role: variable.role === "loop" ? "loop" : "binding" });
}

export function resultValue({ def, rules }: Context, value: Node): Node {
  if (def.isSynthetic) return value;
  if (rules.resultsAreOwned) return ownedValue(value);
  // In 0.8.4 only a free function that takes a struct returns a copy.
  const copies = !def.generic && !isMethod(def) && def.parameters.some(({ type }) => isRecord(type));
  return copies && isRecord(def.result) ? copy(value, true) : value;
}

export function yieldedValue({ rules }: Context, value: Node): Node {
  return rules.resultsAreOwned ? ownedValue(value) : value;
}

/** A parameter in a tuple still names its caller's value. */
export function memberValue({ rules }: Context, value: Node): Node {
  const isParameter = value.kind === "local" && value.variable.role === "parameter";
  return rules.tuplesCopyLocals && !isParameter ? ownedValue(value) : value;
}

/** The copy that 0.8.4 makes for a closure and when it takes a tuple apart. A null vector becomes an empty one. */
export function separateCopy(value: Node): Node {
  return isShared(value.type) || value.type.kind === "tuple" ? copy(value, value.type.kind !== "vector") : value;
}

/** What a closure keeps of the variable `outer`, which it knows as `inner`. */
export function capturedValue(context: Context, inner: Variable, outer: Variable, span: Node["span"]): Node {
  const value = context.read(outer, span);
  // A closure that a generator yields is handed over like any other value.
  if (!context.rules.closuresShareVariables || context.yielded === span) return separateCopy(value);
  outer.isAliased = true;
  if (inner.isModified) context.markModified(local(outer, span));
  if (!inner.isReassigned) return value;
  if (outer.link) {
    context.attempt.diagnostics.unsupported(span, `a closure that assigns to the link '${outer.name}'`);
    return value;
  }
  Object.assign(outer, { inCell: true, isReassigned: true, isModified: outer.isModified || outer.byReference });
  inner.inCell = true;
  return { kind: "cell", variable: outer, type: outer.type, span };
}

/** A constant collection is shared by all its uses, so a function that writes to its parameter gets a copy. */
export function argumentValue(context: Context, callee: FunctionDef, position: number, value: Node): Node {
  if (!context.rules.bindingCopies || !isShared(value.type) || !liesInConstant(value)) return value;
  const choice = { copies: false };
  context.world.afterBodies.push(() => {
    choice.copies = callee.body?.parameters[position].isModified ?? false;
  });
  return { kind: "view", value, role: "argument", choice, type: value.type, span: value.span };
}
