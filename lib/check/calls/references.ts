/** Arguments through which a call can change what its caller has. */
import type * as ast from "../../syntax/ast.js";
import { expressionsIn, isName } from "../../syntax/walk.js";
import type { World } from "../modules/world.js";
import { overwritten } from "../places/in-place.js";
import { guardContent } from "../places/mutability.js";
import type { Context } from "../scope/context.js";
import type { FunctionDef, ParameterDef } from "../types/definitions.js";
import {
  bind,
  block,
  conditional,
  copy,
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

const cellsByBody = new WeakMap<ast.Block, (boolean | undefined)[]>();

/** Whether the body may give the parameter a whole new value: itself, through a link, or in a function that it calls. */
function mayReplace(world: World, { syntax, module, parameters }: FunctionDef, position: number): boolean {
  if (!syntax?.body) return false;
  const known = cellsByBody.get(syntax.body) ?? [];
  cellsByBody.set(syntax.body, known);
  if (known[position] !== undefined) return known[position];
  // A recursion that comes back here has to assume that it does; a needless cell is only slower.
  known[position] = true;
  const isIt = (part: ast.Expr): boolean => isName(part, parameters[position].name);
  const handsOn = ({ callee, args }: ast.ExprOf<"call">): boolean => {
    const isMethod = callee.kind === "field";
    if (!isMethod && callee.kind !== "name") return false;
    const given = [...(isMethod ? [{ value: callee.target }] : []), ...args];
    const name = isMethod ? callee.name.text : callee.path.text;
    const free = isMethod ? undefined : world.findFunction(module, callee.path);
    const takes = (def: FunctionDef, { name: label, value }: ast.Argument, index: number): boolean => {
      const at = label ? def.parameters.findIndex((parameter) => parameter.name === label.text) : index;
      return (
        isIt(value) &&
        def.parameters[at] !== undefined &&
        !(def.syntax === syntax && at === position) &&
        takesCell(world, def, at)
      );
    };
    return [...(free ? [free] : []), ...(world.methods.get(name) ?? [])].some((def) =>
      given.some((argument, index) => takes(def, argument, index)),
    );
  };
  known[position] = [...expressionsIn(syntax.body)].some((part) => {
    if (part.kind === "assign")
      return part.target.kind === "tuple"
        ? part.target.items.some(isIt)
        : isIt(part.target) && (part.operator === "=" || isRecord(parameters[position].type));
    return part.kind === "link" ? isIt(part.place) : part.kind === "call" && handsOn(part);
  });
  return known[position];
}

/**
 * Whether a `&` parameter gets the cell of its caller's variable. A record or collection needs none to be changed
 * in place, but a new value must leave the old one to whoever else has it, and must be able to replace a null.
 */
export function takesCell(world: World, def: FunctionDef, position: number): boolean {
  const { byReference, type } = def.parameters[position];
  if (!byReference || !isShared(type)) return byReference;
  return !def.module.isBuiltIn && mayReplace(world, def, position);
}

/** In 0.8.4 a record or collection is assigned in place where that can be done, and its cell serves only the rest. */
export function isAssignedInPlace({ module, parameters }: FunctionDef, position: number): boolean {
  return isShared(parameters[position].type) && !module.tree.file.rules.bindingCopies;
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
  const isInPlace = isAssignedInPlace(call.callee, position);
  if (isOwnVariable(value)) {
    value.variable.inCell = true;
    value.variable.isReassigned ||= !isInPlace || context.rules.closuresShareVariables;
    return cellOf(value);
  }
  const standIn = local(context.hidden(parameter.name, parameter.type, span), span);
  standIn.variable.inCell = true;
  const statements: Node[] = [];
  const place = isInPlace ? pinnedWithKeys(context, value, statements) : pinned(context, value, statements);
  const start = isShared(value.type) && (isInPlace || !isPart) ? context.hold(place, statements) : place;
  if (isInPlace) call.after.push(...storeIfExchanged(context, place, start, standIn));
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

function isLookUp(place: Node): place is NodeOf<"primitive"> {
  return place.kind === "primitive" && place.op === "keyed.find";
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

/** A field or element gets its new value when the call returns, which a callee that also has its owner could notice. */
export function refusePartBesideWhole(context: Context, callee: FunctionDef, args: readonly Node[]): void {
  if (!context.rules.bindingCopies) return;
  for (const [position, part] of args.entries()) {
    if (!takesCell(context.world, callee, position) || isAssignedInPlace(callee, position)) continue;
    if (!args.some((whole) => liesInside(part, whole))) continue;
    context.attempt.diagnostics.unsupported(
      part.span,
      "passing a part by `&` beside the value that holds it",
      "Change it through that value instead.",
    );
  }
}
