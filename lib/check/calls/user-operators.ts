/** Operators and casts that a program defines for its own types: with `operator`, or by a name such as `OpAdd`. */
import { OPERATOR_SYMBOLS } from "../../syntax/operator-names.js";
import type { Span } from "../../syntax/source.js";
import type { Context } from "../scope/context.js";
import type { FunctionDef, Module } from "../types/definitions.js";
import { hasTag, type Node, not } from "../types/tree.js";
import { fits, isRecord, type Type, typeName, unionOf, widensTo } from "../types/types.js";
import { callFunction } from "./call.js";
import { OPERATOR_METHODS, operatorThroughBound } from "./generics.js";

/** For each comparison: the answer of `compare` that decides it, and whether it holds for that answer. */
const ORDERINGS: Readonly<Record<string, readonly [variant: string, holds: boolean] | undefined>> = {
  "<": ["Less", true],
  ">": ["Greater", true],
  "<=": ["Greater", false],
  ">=": ["Less", false],
};
const LATER_METHODS: Readonly<Record<string, string | undefined>> = { ">": "OpGt", ">=": "OpGe" };

/** Of several definitions, the one that takes the operands as they are; else one that takes them widened. */
export function chooseOverload(candidates: readonly FunctionDef[], operands: readonly Node[]): FunctionDef | undefined {
  const taking = (test: (from: Type, to: Type) => boolean): FunctionDef | undefined =>
    candidates.find(
      ({ parameters }) =>
        parameters.length === operands.length &&
        operands.every(({ type }, index) => test(type, parameters[index].type)),
    );
  return (
    taking((from, to) => fits(from, to) && from.kind === to.kind) ??
    taking(fits) ??
    taking((from, to) => fits(from, to) || from.kind === "null" || widensTo(from, to))
  );
}

export function operatorsNamed({ world }: Context, name: string, receiver: Type): FunctionDef[] {
  return world
    .methodsFor(name, receiver)
    .filter(({ syntax, parameters }) => syntax?.isOperator && fits(receiver, parameters[0].type));
}

function definedWithOperator(context: Context, symbol: string, operands: Node[], span: Span): Node | undefined {
  const ordering = ORDERINGS[symbol];
  const names = [...OPERATOR_SYMBOLS].filter(([, each]) => each === (ordering ? "<" : symbol)).map(([name]) => name);
  const method = chooseOverload(
    names.flatMap((name) => operatorsNamed(context, name, operands[0].type)),
    operands,
  );
  const call = method && callFunction(context, method, operands, span);
  if (!call || !ordering) return call;
  const variant = call.type.kind === "enum" ? call.type.def.variantsByName.get(ordering[0]) : undefined;
  if (!variant) return context.error("type", span, "`operator compare` must return Ordering");
  return ordering[1] ? hasTag(call, variant) : not(hasTag(call, variant));
}

export function userOperator(context: Context, operator: string, operands: Node[], span: Span): Node | undefined {
  const { type } = operands[0];
  if (type.kind === "variable") return operatorThroughBound(context, type, operator, operands, span);
  const defined =
    isRecord(type) || type.kind === "enum" ? definedWithOperator(context, operator, operands, span) : undefined;
  if (defined) return defined;
  const name = OPERATOR_METHODS[operator] ?? LATER_METHODS[operator];
  const candidates = isRecord(type) && name ? [name, "OpNeg"].slice(0, operands.length === 1 ? 2 : 1) : [];
  const method = candidates
    .map((candidate) => context.world.findMethod(context.module, candidate, type))
    .find((found) => found?.parameters.length === operands.length);
  if (method && context.rules.functionsDriveOperators) {
    context.warn("old-spelling", span, `'${method.name}' is an ordinary function in today's Loft`, {
      hint: "Define it with `operator`.",
    });
  }
  return method && callFunction(context, method, operands, span);
}

function homeOf(type: Type): Module[] {
  return "def" in type ? [type.def.module] : [];
}

function snakeCase(name: string): string {
  return name.replace(/(?<=[a-z\d])[A-Z]/g, "_$&").toLowerCase();
}

/** `value as Type`, by a function that stands with one of the two types. `to_text` is left to formatting, which knows about null. */
export function userCast(context: Context, value: Node, to: Type, span: Span): Node | undefined {
  if (!context.rules.functionsDriveOperators) return undefined;
  const converts = ({ name, syntax, result }: FunctionDef): boolean =>
    (syntax?.isOperator
      ? name !== "to_text" && name === `to_${snakeCase(typeName(to))}`
      : /^OpConv.+From./.test(name)) && fits(result, to);
  const functions = [...homeOf(unionOf(to)), ...homeOf(unionOf(value.type))].flatMap(
    ({ ownFunctions }) => ownFunctions,
  );
  const chosen = chooseOverload(functions.filter(converts), [value]);
  return chosen && callFunction(context, chosen, [value], span);
}
