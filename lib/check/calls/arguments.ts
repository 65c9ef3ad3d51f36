/** Matches the arguments of a call to its parameters, and infers a type variable from them. */

import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { coerce, needsCopy } from "../conversions/coerce.js";
import { holdsNull } from "../conversions/filling.js";
import { didYouMean } from "../modules/suggest.js";
import { argumentValue } from "../places/binding.js";
import { isReadOnly } from "../places/mutability.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import type { FunctionDef, ParameterDef, Variable } from "../types/definitions.js";
import { bind, constant, integer, invalid, local, type Node, primitive } from "../types/tree.js";
import {
  commonType,
  containsType,
  ERROR,
  isIncomplete,
  isKeyed,
  isShared,
  isSilent,
  substituted,
  type Type,
  typeName,
  UNKNOWN,
  widened,
} from "../types/types.js";
import { inferArgument, instantiate } from "./generics.js";
import { exactlyTyped, passByReference, refuseIfChanged, refusePartBesideWhole } from "./references.js";

/** An argument as written, or one that had to be checked before the callee was known. */
export type PendingArgument = ast.Argument | Node | { readonly name: ast.Name; readonly checked: Node };

export interface BoundCall {
  readonly callee: FunctionDef;
  readonly args: Node[];
  readonly before: Node[];
  readonly after: Node[];
}

export function checkArgument(context: Context, argument: PendingArgument, expected?: Type): Node {
  if ("kind" in argument) return argument;
  return "checked" in argument ? argument.checked : checkValue(context, argument.value, expected);
}

export function spanOfArgument(argument: PendingArgument): Span {
  if ("kind" in argument) return argument.span;
  return "checked" in argument ? argument.checked.span : argument.value.span;
}

/** Matches arguments to parameters, fills in defaults and picks the generic instance. */
export function bindArguments(
  context: Context,
  declared: FunctionDef,
  pending: readonly PendingArgument[],
  span: Span,
): BoundCall {
  const placed = placeArguments(context, declared, pending);
  const [callee, values] =
    declared.generic && !declared.generic.argument ? inferInstance(context, declared, placed, span) : [declared, []];
  const call: BoundCall = { callee, args: [], before: [], after: [] };
  // A default may read earlier parameters, which then need names.
  const needsNames = callee.parameters.some(
    ({ fallback }, index) => !placed[index] && fallback && !isLiteral(fallback),
  );
  const earlier: [string, Variable][] = [];
  const written: Node[] = [];
  callee.parameters.forEach((parameter, index) => {
    const argument = placed[index];
    const given = values[index] ?? (argument && checkArgument(context, argument, parameter.type));
    let value = given ?? defaultValue(context, callee, parameter, earlier, span);
    written.push(value);
    if (needsCopy(value, parameter.type)) refuseIfChanged(context, callee, index, value);
    else if (parameter.byReference) value = exactlyTyped(context, callee, parameter, value);
    value = coerce(context, value, parameter.type, `call to ${callee.name}`, {
      related: callee.module.isBuiltIn
        ? undefined
        : [{ span: parameter.span, text: `'${parameter.name}' takes ${typeName(parameter.type)}` }],
    });
    const mayChange = context.world.isPrelude(callee.module) ? parameter.byReference : !parameter.isConst;
    if (mayChange && (parameter.byReference || isShared(value.type))) context.markModified(value);
    if (mayChange && !parameter.byReference) {
      warnIfProtected(context, callee, parameter, value);
      value = argumentValue(context, callee, index, value);
    }
    if (parameter.byReference)
      value = passByReference(context, call, parameter, value, given !== undefined && !parameter.fallback);
    if (needsNames && value.kind === "block" && value.result?.kind === "cell") {
      call.before.push(...value.statements);
      value = value.result;
    }
    if (needsNames && value.kind === "cell") earlier.push([parameter.name, value.variable]);
    else if (needsNames) {
      const variable = context.hidden(parameter.name, parameter.type, value.span);
      call.before.push(bind(variable, value));
      earlier.push([parameter.name, variable]);
      value = local(variable, value.span);
    }
    call.args.push(value);
  });
  refusePartBesideWhole(context, callee, written);
  return call;
}

/** Today's Loft refuses this; code from before October 2026 is full of it. */
function warnIfProtected(context: Context, callee: FunctionDef, { name }: ParameterDef, value: Node): void {
  if (callee.module.isBuiltIn || !isShared(value.type) || !isReadOnly(value)) return;
  context.warn("old-spelling", value.span, `This value is const, but '${callee.name}' may change it`, {
    hint: `Declare its parameter '${name}' with a \`const\` type.`,
  });
}

function isLiteral({ kind }: ast.Expr): boolean {
  return ["integer", "float", "single", "boolean", "character", "null"].includes(kind);
}

function placeArguments(
  context: Context,
  callee: FunctionDef,
  pending: readonly PendingArgument[],
): (PendingArgument | undefined)[] {
  const { parameters } = callee;
  const placed: (PendingArgument | undefined)[] = [];
  let hasNamed = false;
  pending.forEach((argument, position) => {
    const name = "kind" in argument ? undefined : argument.name;
    const span = name?.span ?? spanOfArgument(argument);
    const index = name ? parameters.findIndex((parameter) => parameter.name === name.text) : position;
    let problem: string | undefined;
    if (name && index < 0)
      problem = `Unknown parameter '${name.text}'${didYouMean(
        name.text,
        parameters.map((each) => each.name),
      )}`;
    else if (!name && hasNamed) problem = "Positional argument after named argument";
    else if (index >= parameters.length)
      problem =
        position === parameters.length ? `Too many parameters for ${callee.name}: it takes ${parameters.length}` : "";
    else if (placed[index]) problem = givenTwice(parameters[index].name, placed[index], index);
    hasNamed ||= name !== undefined;
    if (problem === undefined) placed[index] = argument;
    else {
      if (problem)
        context.error("type", span, problem, {
          related: callee.module.isBuiltIn ? undefined : [{ span: callee.span, text: "declared here" }],
        });
      checkArgument(context, argument, ERROR);
      // The parameter that it was probably meant for is not reported as missing too.
      parameters.forEach((_, each) => {
        if (!placed[each] && each >= position && pending.slice(position + 1).length === 0) placed[each] = invalid(span);
      });
    }
  });
  return placed;
}

function givenTwice(name: string, first: PendingArgument, index: number): string {
  return !("kind" in first) && first.name
    ? `Duplicate named argument '${name}'`
    : `Parameter '${name}' already provided as positional argument ${index + 1}`;
}

function inferInstance(
  context: Context,
  def: FunctionDef,
  placed: (PendingArgument | undefined)[],
  span: Span,
): [FunctionDef, (Node | undefined)[]] {
  const isVariable = (part: Type): boolean => part === def.generic?.variable;
  let argument: Type | undefined;
  let isPinned = false;
  let hasNullElements: boolean | undefined;
  const values = def.parameters.map(({ type }, index) => {
    const pending = placed[index];
    if (!pending) return undefined;
    const value = checkArgument(
      context,
      pending,
      def.generic ? substituted(type, def.generic.variable, argument ?? UNKNOWN, hasNullElements) : type,
    );
    if (!containsType(type, isVariable)) return value;
    if (type.kind === "vector" && isVariable(type.element)) hasNullElements ??= holdsNull(value.type);
    const found = isSilent(value.type) ? value.type : inferArgument(type, value.type);
    if (found && (!isPinned || (argument && isIncomplete(argument)))) {
      // The elements of a vector fix T exactly; plain values may still widen it.
      const candidate = isVariable(type) && !def.syntax?.annotations.has("native") ? widened(found) : found;
      const mayWiden = argument && (isVariable(type) || isIncomplete(argument));
      argument = argument && mayWiden ? (commonType(argument, candidate) ?? argument) : candidate;
      isPinned ||= !isVariable(type);
    }
    return value;
  });
  if (!argument) {
    const [first] = values;
    const message = first
      ? `${typeName(first.type)} should be ${typeName(def.parameters[0].type)} on call to ${def.name}`
      : `Cannot infer type for generic parameter of ${def.name}`;
    context.error("type", first?.span ?? span, message);
    return [instantiate(context, def, ERROR, span), def.parameters.map(() => invalid(span))];
  }
  // An instance with a body needs a whole type, also where only `[]` was given.
  if (def.syntax?.body) argument = context.closed(argument);
  return [instantiate(context, def, argument, span, hasNullElements), values];
}

function defaultValue(
  context: Context,
  callee: FunctionDef,
  parameter: ParameterDef,
  earlier: [string, Variable][],
  span: Span,
): Node {
  const { fallback } = parameter;
  if (!fallback && parameter.isNullable) return constant(null, parameter.type, span);
  if (!fallback) return missingValue(context, callee, parameter, span);
  if (context.expanding.has(fallback))
    return context.error("type", fallback.span, `The default of '${parameter.name}' needs itself`);
  context.expanding.add(fallback);
  const value = context.elsewhere(callee.module, earlier, () => checkValue(context, fallback, parameter.type));
  context.expanding.delete(fallback);
  return value;
}

/** Programs written for the reference may leave an argument out and get null, so that is only a warning. */
function missingValue(context: Context, callee: FunctionDef, parameter: ParameterDef, span: Span): Node {
  const { name, type } = parameter;
  const message = `Too few parameters on ${callee.name}: '${name}' is missing`;
  if (callee.module.isBuiltIn) return context.error("type", span, message);
  const related = [{ span: parameter.span, text: "it has no default" }];
  if (isKeyed(type) || ["function", "iterator", "tuple"].includes(type.kind))
    return context.error("type", span, message, { related });
  context.warn("missing-argument", span, message, {
    related,
    hint: "It gets null. Pass a value, or declare a default.",
  });
  return type.kind === "vector" ? primitive("vector.new", type, span, integer(0, span)) : constant(null, type, span);
}
