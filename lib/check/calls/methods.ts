/** Calls the method of a receiver's type, and chooses between the methods of variants at run time. */

import type { Span } from "../../syntax/source.js";
import { coerce } from "../conversions/coerce.js";
import { guardContent } from "../places/mutability.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import type { FunctionDef, StructDef } from "../types/definitions.js";
import {
  block,
  conditional,
  constant,
  hasTag,
  invalid,
  type Node,
  nothing,
  primitive,
  retyped,
} from "../types/tree.js";
import { commonType, INTEGER, isKeyed, isSilent, type Type, VOID } from "../types/types.js";
import { checkArgument, type PendingArgument } from "./arguments.js";
import { callFunction, positional } from "./call.js";
import { memberOfBounds } from "./generics.js";
import { pinned } from "./references.js";
import { chooseOverload, operatorsNamed } from "./user-operators.js";

/** Undefined when the receiver's type has no such method. */
export function callMethod(
  context: Context,
  name: string,
  receiver: Node,
  rest: readonly PendingArgument[],
  span: Span,
  qualifier?: string,
): Node | undefined {
  const { world, module } = context;
  const methodFor = (type: Type): FunctionDef | undefined => world.findMethod(module, name, type, qualifier);
  const { type } = receiver;
  if (isSilent(type)) return undefined;
  const promised = type.kind === "variable" ? memberOfBounds(context, type, name) : undefined;
  if (promised) {
    positional(context, promised, [receiver, ...rest], `Method ${name}`, span);
    return invalid(span, promised.result);
  }
  if (isKeyed(type) && rest.length === 0 && (name === "len" || name === "clear")) {
    if (name === "clear") {
      context.markModified(receiver);
      guardContent(context, receiver, span);
    }
    return name === "len"
      ? primitive("keyed.length", INTEGER, span, receiver)
      : primitive("keyed.clear", VOID, span, receiver);
  }
  if (type.kind === "union") {
    const cases = type.def.variants.flatMap((variant): [StructDef, FunctionDef][] => {
      const method = methodFor(variant.type);
      return method?.parameters[0].type === variant.type ? [[variant, method]] : [];
    });
    if (cases.length > 0) return dispatch(context, receiver, cases, methodFor(type), rest, span);
  }
  const operators = operatorsNamed(context, name, type);
  if (operators.length > 1 && rest.every((argument) => "kind" in argument || !argument.name)) {
    const operands = [receiver, ...rest.map((argument) => checkArgument(context, argument))];
    return callFunction(context, chooseOverload(operators, operands) ?? operators[0], operands, span);
  }
  const method = methodFor(type);
  return method && !yieldsToBuiltIn(context, method, rest)
    ? callFunction(context, method, [receiver, ...rest], span)
    : undefined;
}

/** Picks the method by the variant that the value has at run time; a variant without one gives null. */
function dispatch(
  context: Context,
  receiver: Node,
  cases: readonly [StructDef, FunctionDef][],
  fallback: FunctionDef | undefined,
  rest: readonly PendingArgument[],
  span: Span,
): Node {
  const statements: Node[] = [];
  const self = context.hold(receiver, statements);
  const { parameters, result } = cases[0][1];
  const args = rest.map((argument, index): PendingArgument => {
    const name = "kind" in argument ? undefined : argument.name;
    const parameter = name ? parameters.find((each) => each.name === name.text) : parameters[index + 1];
    const value = checkArgument(context, argument, parameter?.type);
    const isPlace = ["local", "linked", "field", "element", "item"].includes(value.kind);
    const held =
      parameter?.byReference && isPlace ? pinned(context, value, statements) : context.hold(value, statements);
    return name ? { name, checked: held } : held;
  });
  const calls = cases.map(([variant, method]) =>
    callFunction(context, method, [retyped(self, variant.type), ...args], span),
  );
  const type = calls.reduce((common, call) => commonType(common, call.type) ?? common, result);
  const withoutMethod = type.kind === "void" ? nothing(span) : constant(null, type, span);
  const whole = fallback?.parameters[0].byReference && receiver.kind === "local" ? receiver : self;
  const otherwise = fallback ? callFunction(context, fallback, [whole, ...args], span) : withoutMethod;
  const asResult = (call: Node): Node =>
    type.kind === "void" ? call : coerce(context, call, type, `the variants' method ${cases[0][1].name}`);
  const chain = calls.reduceRight(
    (no, call, index) => conditional(hasTag(self, cases[index][0]), asResult(call), no, type, span),
    asResult(otherwise),
  );
  return block(span, statements, chain);
}

/** The `sort_by` of `use collections;` takes a function of two elements. One of a single element is a key. */
export function yieldsToBuiltIn(
  context: Context,
  method: FunctionDef,
  [argument]: readonly PendingArgument[],
): boolean {
  if (method.name !== "sort_by" || !method.module.isBuiltIn || !context.rules.builtInsTakeAnyType) return false;
  if (!argument || !("value" in argument) || "kind" in argument) return false;
  const { value } = argument;
  if (value.kind === "lambda") return value.parameters.length === 1;
  const trial = context.trial();
  const { type } = checkValue(trial, value);
  return type.kind === "function" && type.parameters.length === 1;
}
