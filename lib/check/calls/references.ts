/** Arguments through which a call can change what its caller has. */
import { overwritten } from "../places/in-place.js";
import { guardContent } from "../places/mutability.js";
import type { Context } from "../scope/context.js";
import type { FunctionDef, ParameterDef } from "../types/definitions.js";
import {
  bind,
  block,
  conditional,
  copy,
  isLookUp,
  isNull,
  local,
  type Node,
  type NodeOf,
  not,
  primitive,
  rootsOf,
  when,
} from "../types/tree.js";
import { BOOLEAN, fits, isRecord, isShared, isSilent, typeName, VOID } from "../types/types.js";
import type { BoundCall } from "./arguments.js";
import { assignsToCell, isReplaceable, takesCell } from "./cells.js";

/** The callee gets a converted copy of `value`, which is fine only if it never writes to it. */
export function refuseIfChanged(context: Context, callee: FunctionDef, position: number, value: Node): void {
  const { world } = context;
  const { type, byReference, span } = callee.parameters[position];
  world.afterBodies.push(() => {
    if (!byReference && !callee.body?.parameters[position].isModified) return;
    world.diagnostics.error(
      "type",
      value.span,
      `${typeName(value.type)} should be ${typeName(type)} on call to ${callee.name}`,
      {
        related: [{ span, text: "it may be changed here, so a converted copy will not do" }],
        hint: "Give both the same type, or make the parameter `const`.",
      },
    );
  });
}

/** What comes back through `&` must fit the variable: a local that holds one variant widens to its enum. */
export function exactlyTyped(context: Context, callee: FunctionDef, { type }: ParameterDef, value: Node): Node {
  if (value.kind !== "local" || isSilent(value.type) || isSilent(type)) return value;
  const { variable, span } = value;
  if (type.kind === "boolean" && value.type.kind === "boolean") {
    context.attempt.plainBooleans.add(variable.span);
    context.attempt.learned.delete(variable.span);
  }
  const isNarrower = value.type.kind === "struct" && type.kind === "union" && fits(value.type, type);
  if (isNarrower && variable.role === "local") context.learn(variable, type);
  else if (isNarrower || (value.type.kind !== "null" && !isShared(type) && !fits(value.type, type)))
    return context.error(
      "type",
      span,
      `${typeName(value.type)} should be &${typeName(type)} on call to ${callee.name}`,
    );
  return value;
}

/** The same place, with the way to it evaluated once. */
export function pinned(context: Context, place: Node, statements: Node[]): Node {
  switch (place.kind) {
    case "field":
      return { ...place, target: context.hold(place.target, statements) };
    case "element":
      return { ...place, target: context.hold(place.target, statements), index: context.hold(place.index, statements) };
    case "item":
      return { ...place, target: pinned(context, place.target, statements) };
    case "block":
      // A field of an enum, whose statements find the record.
      if (place.result?.kind !== "if") return place;
      statements.push(...place.statements);
      return place.result;
    default:
      return place;
  }
}

export function passByReference(
  context: Context,
  call: BoundCall,
  parameter: ParameterDef,
  given: Node,
  needsPlace: boolean,
): Node {
  const { span } = given;
  const value =
    given.kind === "linked" && given.link.places.length === 1 && given.link.read.kind === "local"
      ? given.link.read
      : given;
  const position = call.callee.parameters.indexOf(parameter);
  if (isSilent(value.type) || value.kind === "invalid") return value;
  const isPart =
    value.kind === "field" ||
    value.kind === "element" ||
    value.kind === "linked" ||
    (value.kind === "item" && context.rules.bindingCopies);
  const isLiteralValue =
    value.kind === "fresh" ||
    value.kind === "record" ||
    value.kind === "constant" ||
    (value.kind === "primitive" && value.op === "vector.new");
  const isRefused = isShared(parameter.type)
    ? isLiteralValue
    : value.kind !== "local" && !(isPart && (value.type.kind === "text" || context.rules.bindingCopies));
  if (needsPlace && isRefused && !call.callee.module.isBuiltIn) {
    return context.error("mutability", span, "Cannot pass a literal or expression to a '&' parameter", {
      related: [{ span: parameter.span, text: "it may be changed here" }],
      hint: "Assign it to a variable first, and pass that.",
    });
  }
  if (value.kind === "local" && value.variable.isConst && !parameter.isConst && !isShared(value.type)) {
    return context.error(
      "mutability",
      span,
      `Cannot modify const variable '${value.variable.name}' through a '&' parameter`,
    );
  }
  if (!parameter.isConst && (needsPlace || call.callee.module.isBuiltIn)) guardContent(context, value, span);
  if (!takesCell(context.world, call.callee, position)) return value;
  const isInPlace = !assignsToCell(context.world, call.callee, position);
  const mayBeReplaced = isReplaceable(context.world, call.callee, position);
  if (isOwnVariable(value)) {
    value.variable.inCell = true;
    value.variable.isReassigned ||= !isInPlace || (mayBeReplaced && context.rules.closuresShareVariables);
    return cellOf(value);
  }
  const standIn = local(context.hidden(parameter.name, parameter.type, span), span);
  standIn.variable.inCell = true;
  const statements: Node[] = [];
  const place = isInPlace ? pinnedWithKeys(context, value, statements) : pinned(context, value, statements);
  const start = isShared(value.type) && (isInPlace || !isPart) ? context.hold(place, statements) : place;
  if (isInPlace) call.after.push(...(mayBeReplaced ? storeIfExchanged(context, place, start, standIn) : []));
  else if (isPart) call.after.push(context.recursion.assignment(context, place, standIn));
  else if (isShared(value.type)) {
    if (isLookUp(value))
      context.attempt.diagnostics.unsupported(
        span,
        "replacing a record of a keyed collection through `&`",
        "Assign to `collection[key]` instead.",
      );
    // Any other value, such as a variant on its way to its method, is changed in place.
    call.after.push(overwritten(start, copy(standIn, false)));
  }
  return block(span, [...statements, bind(standIn.variable, start)], cellOf(standIn));
}

function cellOf({ variable, span }: NodeOf<"local">): Node {
  return { kind: "cell", variable, type: variable.type, span };
}

/** Whether a callee may give the variable another value: not one that only stands for a value kept elsewhere. */
function isOwnVariable(value: Node): value is NodeOf<"local"> {
  if (value.kind !== "local") return false;
  const { held, isConst, byReference, receivesCell, type } = value.variable;
  return !isShared(type) || !(held || isConst || (byReference && !receivesCell));
}

function pinnedWithKeys(context: Context, place: Node, statements: Node[]): Node {
  if (!isLookUp(place)) return pinned(context, place, statements);
  return { ...place, args: place.args.map((operand) => context.hold(operand, statements)) };
}

/** A callee that could not assign in place has left another value in the cell, which then goes to the place. */
function storeIfExchanged(context: Context, place: Node, original: Node, now: Node): Node[] {
  const { span, type } = now;
  let store: Node;
  if (isLookUp(place)) {
    const removal = primitive("keyed.remove", VOID, span, ...place.args);
    const replacement = primitive("keyed.replace", VOID, span, place.args[0], original, copy(now, false));
    store = conditional(isNull(now), removal, replacement, VOID);
  } else if (isAssignable(place)) store = context.perhaps(() => context.recursion.assignment(context, place, now));
  else return [];
  const isSame = primitive(isRecord(type) ? "record.eq" : "collection.same", BOOLEAN, span, original, now);
  return [when(not(isSame), store)];
}

function isAssignable(place: Node): boolean {
  if (place.kind !== "item") return place.kind === "field" || place.kind === "element" || place.kind === "linked";
  return isAssignable(place.target) || (place.target.kind === "local" && !place.target.variable.isConst);
}

function isSamePlace(a: Node, b: Node): boolean {
  if (a.kind === "field" && b.kind === "field") return a.field === b.field && isSamePlace(a.target, b.target);
  if (a.kind === "element" && b.kind === "element") return isSamePlace(a.target, b.target);
  return a.kind === b.kind && (a.kind === "local" || a.kind === "linked") && rootsOf(a)[0] === rootsOf(b)[0];
}

function liesInside(part: Node, whole: Node): boolean {
  return "target" in part && (isSamePlace(part.target, whole) || liesInside(part.target, whole));
}

/** Unlike two elements, which may be any two, these are surely one. */
function isSameField(a: Node, b: Node): boolean {
  if (a.kind !== "field" || b.kind !== "field" || a.field !== b.field) return false;
  return a.target.kind === "local" ? isSamePlace(a.target, b.target) : isSameField(a.target, b.target);
}

/** A field or element gets its new value when the call returns, which a callee that also has its owner could notice. */
export function refusePartBesideWhole(context: Context, callee: FunctionDef, args: readonly Node[]): void {
  if (!context.rules.bindingCopies) return;
  for (const [position, part] of args.entries()) {
    if (!assignsToCell(context.world, callee, position)) continue;
    const { diagnostics } = context.attempt;
    const isItAgain = (other: Node, at: number): boolean =>
      at !== position && callee.parameters[at].byReference && isSameField(part, other);
    if (args.some((whole) => liesInside(part, whole)))
      diagnostics.unsupported(
        part.span,
        "passing a part by `&` beside the value that holds it",
        "Change it through that value instead.",
      );
    else if (args.some(isItAgain))
      return diagnostics.unsupported(part.span, "passing one field by `&` twice", "Pass a variable instead.");
  }
}
