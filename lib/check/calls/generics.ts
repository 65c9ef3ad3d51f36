/** Generic functions: their bounds, and an instance for each type argument. */
import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { coerce } from "../conversions/coerce.js";
import { resolveParameters } from "../declarations/declare.js";
import { resolveType, TypeScope } from "../declarations/resolve-type.js";
import { rulesForCaller } from "../modules/edition-names.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import type { FunctionDef, InterfaceDef } from "../types/definitions.js";
import { invalid, type Node } from "../types/tree.js";
import {
  containsType,
  ERROR,
  type FunctionType,
  fits,
  isNumeric,
  isSilent,
  substituted,
  type Type,
  typeKey,
  typeName,
  VOID,
  withNullAllowed,
} from "../types/types.js";

/** How many generic calls may each make a new instance of the next. */
export const MAX_INSTANTIATION_DEPTH = 64;
const MAX_TYPE_SIZE = 4000;

/** The method through which a record meets an operator. */
export const OPERATOR_METHODS: Readonly<Record<string, string | undefined>> = {
  "+": "OpAdd",
  "-": "OpMin",
  "*": "OpMul",
  "/": "OpDiv",
  "%": "OpRem",
  "**": "OpPow",
  "&": "OpLand",
  "|": "OpLor",
  "^": "OpEor",
  "<<": "OpSLeft",
  ">>": "OpSRight",
  "==": "OpEq",
  "<": "OpLt",
  "<=": "OpLe",
};

type TypeVariable = Type & { kind: "variable" };
type Member = InterfaceDef["members"][number];

function memberType(context: Context, bound: InterfaceDef, member: Member, self: Type): FunctionType {
  const scope = new TypeScope(context.world, bound.module, ["Self", self]);
  const parameters = resolveParameters(scope, member.parameters).map(({ type }) => type);
  return { kind: "function", parameters, result: member.result ? resolveType(scope, member.result) : VOID };
}

/** The signature that the bounds of a type variable promise for a method or operator. */
export function memberOfBounds(
  context: Context,
  variable: TypeVariable,
  name: string,
  arity?: number,
): FunctionType | undefined {
  for (const bound of variable.bounds) {
    const member = bound.members.find(
      (each) => each.name.text === name && (arity ?? each.parameters.length) === each.parameters.length,
    );
    if (member) return memberType(context, bound, member, variable);
  }
  return undefined;
}

export function operatorThroughBound(
  context: Context,
  variable: TypeVariable,
  operator: string,
  operands: Node[],
  span: Span,
): Node | undefined {
  const member = memberOfBounds(context, variable, operator, operands.length);
  if (!member) return undefined;
  for (const [index, operand] of operands.entries())
    coerce(context, operand, member.parameters[index], `operator ${operator}`);
  return invalid(span, member.result);
}

/** What the type variable must be for `actual` to fit `formal`. */
export function inferArgument(formal: Type, actual: Type): Type | undefined {
  if (formal.kind === "variable") return actual.kind === "null" ? undefined : actual;
  if ((formal.kind === "vector" || formal.kind === "iterator") && actual.kind === formal.kind)
    return inferArgument(formal.element, actual.element);
  const partsOf = (type: Type): readonly Type[] => {
    if (type.kind === "function") return [...type.parameters, type.result];
    return type.kind === "tuple" ? type.items : [];
  };
  const parts = actual.kind === formal.kind ? partsOf(actual) : [];
  return partsOf(formal)
    .map((part, index) => parts[index] && inferArgument(part, parts[index]))
    .find((found) => found !== undefined);
}

export function instantiate(
  context: Context,
  def: FunctionDef,
  argument: Type,
  span: Span,
  holdsNull = false,
): FunctionDef {
  const { world } = context;
  const { generic } = def;
  if (!generic) return def;
  const isUsable = meetsBounds(context, def, generic.variable, argument, span);
  const own = def.module.tree.file.rules;
  const rules =
    def.module.isBuiltIn && def.module !== world.editionPreludes.get(def.module.tree.file.edition)
      ? rulesForCaller(own, context.rules)
      : own;
  const key = `${rules === own ? "" : "as called "}${typeKey(argument)}${holdsNull ? "?" : ""}`;
  const depth = (context.def.generic?.depth ?? 0) + 1;
  const isTooDeep = depth > MAX_INSTANTIATION_DEPTH || key.length > MAX_TYPE_SIZE;
  if (isTooDeep) {
    context.error("limit", span, `Generic instantiation limit exceeded: '${def.name}' needs ever larger types`, {
      hint: `Generic calls may make new instances ${MAX_INSTANTIATION_DEPTH} deep.`,
    });
  }
  const instances = world.instances.get(def) ?? new Map<string, FunctionDef>();
  world.instances.set(def, instances);
  const isConcrete =
    isUsable && !isTooDeep && !containsType(argument, (part) => part.kind === "variable" || isSilent(part));
  const known = isConcrete && instances.get(key);
  if (known) return known;
  const substitute = (type: Type, isNullable?: boolean): Type => {
    const concrete = substituted(type, generic.variable, argument, holdsNull);
    return isNullable ? withNullAllowed(concrete) : concrete;
  };
  const instance: FunctionDef = {
    ...def,
    parameters: def.parameters.map((parameter) => ({
      ...parameter,
      type: substitute(parameter.type, parameter.isNullable),
    })),
    result: substitute(def.result, def.syntax?.result?.isNullable),
    generic: { variable: generic.variable, argument, holdsNull, depth, rules },
    body: undefined,
  };
  if (isConcrete) {
    instances.set(key, instance);
    world.request(instance);
  }
  return instance;
}

function meetsBounds(context: Context, def: FunctionDef, variable: TypeVariable, argument: Type, span: Span): boolean {
  if (isSilent(argument)) return false;
  for (const bound of variable.bounds) {
    const missing = bound.members.find(
      (member) => !hasMember(context, argument, member, memberType(context, bound, member, argument)),
    );
    if (!missing) continue;
    const needed = missing.isOperator ? (OPERATOR_METHODS[missing.name.text] ?? missing.name.text) : missing.name.text;
    context.error(
      "type",
      span,
      `'${typeName(argument)}' does not satisfy interface '${bound.name}': missing ${needed}`,
      {
        related: [{ span: missing.name.span, text: `'${def.name}' needs this` }],
        hint: `Define \`fn ${needed}(self: ${typeName(argument)}, ...)\`.`,
      },
    );
    return false;
  }
  return true;
}

function hasMember(context: Context, type: Type, { name, isOperator }: Member, wanted: FunctionType): boolean {
  const { world, module } = context;
  if (type.kind === "variable") return memberOfBounds(context, type, name.text, wanted.parameters.length) !== undefined;
  if (!isOperator) {
    const receivers =
      type.kind === "union" && !world.findMethod(module, name.text, type)
        ? type.def.variants.map((variant) => variant.type)
        : [type];
    return receivers.every((receiver) => {
      const method = world.findMethod(module, name.text, receiver);
      return method !== undefined && (method.generic !== undefined || fits(method.result, wanted.result));
    });
  }
  if (wanted.parameters.length === 1) {
    return (
      isNumeric(type) ||
      ["OpMin", "OpNeg"].some((method) => world.findMethod(module, method, type)?.parameters.length === 1)
    );
  }
  return tryOperator(context, name, wanted);
}

/** Applies the operator to stand-in values, and throws the messages away. */
function tryOperator(context: Context, name: ast.Name, { parameters, result }: FunctionType): boolean {
  const { text: operator, span } = name;
  const trial = context.trial();
  const [left, right] = parameters.map((type, position): ast.Expr => {
    const standIn = trial.declare(`#${position}`, type, span, "binding");
    return { kind: "name", path: { text: standIn.name, span }, span };
  });
  const outcome = right && checkValue(trial, { kind: "binary", operator, operatorSpan: span, left, right, span });
  return (
    outcome !== undefined &&
    outcome.type !== ERROR &&
    fits(outcome.type, result) &&
    !trial.attempt.diagnostics.hasErrors
  );
}
