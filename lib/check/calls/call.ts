/** A call of a function that is already chosen. */
import type { Span } from "../../syntax/source.js";
import { coerce, needsCopy } from "../conversions/coerce.js";
import type { Context } from "../scope/context.js";
import type { FunctionDef } from "../types/definitions.js";
import { block, invalid, type Node, primitive } from "../types/tree.js";
import { type FunctionType, isShared, isSilent, typeName } from "../types/types.js";
import { bindArguments, checkArgument, type PendingArgument } from "./arguments.js";
import { lazyLogCall } from "./log-call.js";

export function invoke(context: Context, callee: Node, args: readonly PendingArgument[], span: Span): Node {
  const { type } = callee;
  if (type.kind !== "function") {
    skipArguments(context, args);
    return isSilent(type)
      ? invalid(span)
      : context.error("type", callee.span, `A value of type ${typeName(type)} is not a function`);
  }
  return {
    kind: "invoke",
    callee,
    args: positional(
      context,
      type,
      args,
      callee.kind === "local" ? `Function reference '${callee.variable.name}'` : "Function reference",
      span,
    ),
    type: type.result,
    span,
  };
}

export function positional(
  context: Context,
  { parameters }: FunctionType,
  args: readonly PendingArgument[],
  name: string,
  span: Span,
): Node[] {
  if (args.length !== parameters.length)
    context.error("type", span, `${name} expects ${parameters.length} argument(s), got ${args.length}`);
  return args.map((argument, index) => {
    const value = checkArgument(context, argument, parameters[index]);
    if ("value" in argument && !("kind" in argument) && argument.name)
      context.error("name", argument.name.span, `${name} takes no named arguments`);
    if (isShared(value.type)) context.markModified(value);
    if (parameters[index] && needsCopy(value, parameters[index]))
      return context.error(
        "type",
        value.span,
        `${typeName(value.type)} should be ${typeName(parameters[index])} on call`,
      );
    return parameters[index]
      ? coerce(context, value, parameters[index], `call to ${name[0].toLowerCase()}${name.slice(1)}`)
      : value;
  });
}

/** Checks the arguments of a call that is already known to be wrong, so that their variables count as read. */
export function skipArguments(context: Context, args: readonly PendingArgument[]): void {
  for (const argument of args) checkArgument(context, argument, { kind: "error" });
}

export function skipped(context: Context, args: readonly PendingArgument[], span: Span): Node {
  skipArguments(context, args);
  return invalid(span);
}

export function callFunction(
  context: Context,
  declared: FunctionDef,
  pending: readonly PendingArgument[],
  span: Span,
): Node {
  const { callee, args, before, after } = bindArguments(context, declared, pending, span);
  const op = callee.module.isBuiltIn ? callee.syntax?.annotations.get("op") : undefined;
  context.world.setsLocks ||= op === "lock.set";
  if (!callee.generic) context.world.request(callee);
  context.callsItself ||= callee === context.def;
  if (callee.module.isBuiltIn && callee.syntax?.annotations.has("logs"))
    return lazyLogCall(context, callee, args, before, span);
  const call: Node = op
    ? primitive(op, callee.result, span, ...args)
    : { kind: "call", callee, args, type: callee.result, span };
  if (after.length === 0) return block(span, before, call);
  if (call.type.kind === "void") return block(span, [...before, call, ...after]);
  const result = context.hold(call, before);
  return block(span, [...before, ...after], result);
}

/** Calls a function of the prelude that the compiler relies on. */
export function callPrelude(context: Context, name: string, span: Span, ...args: Node[]): Node {
  const def = context.world
    .preludesOf(context.module)
    .find(({ functions }) => functions.has(name))
    ?.functions.get(name);
  if (!def) throw new Error(`the prelude lacks ${name}`);
  return callFunction(context, def, args, span);
}
