import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { BUILT_INS, findBuiltIn } from "../builtins/builtins.js";
import { coerce, needsCopy } from "../conversions/coerce.js";
import { findType } from "../declarations/resolve-type.js";
import { checkValue } from "../expression.js";
import { unknownLibrary } from "../expressions/names.js";
import { ADVICE } from "../modules/suggest.js";
import { withWriteBack } from "../places/closure-state.js";
import type { Context } from "../scope/context.js";
import type { FunctionDef, Variable } from "../types/definitions.js";
import { block, invalid, type Node, primitive } from "../types/tree.js";
import { type FunctionType, fits, isShared, isSilent, type Type, typeName, widensTo } from "../types/types.js";
import { bindArguments, checkArgument, type PendingArgument } from "./arguments.js";
import { lazyLogCall } from "./log-call.js";
import { callMethod, checkMethodCall } from "./methods.js";

export function checkCall(context: Context, { callee, args, span }: ast.ExprOf<"call">, expected?: Type): Node {
  if (callee.kind === "field") return checkMethodCall(context, callee, args, span);
  const variable = callee.kind === "name" && !callee.path.module ? findCallable(context, callee.path.text) : undefined;
  if (callee.kind === "name" && !variable)
    return checkNamedCall(context, withoutTypeName(context, callee.path), args, span, expected);
  const call = invoke(context, checkValue(context, callee), args, span);
  return variable && !context.rules.closuresShareVariables ? withWriteBack(context, variable, call) : call;
}

/** `Point::make(..)` is just `make(..)`. */
function withoutTypeName(context: Context, path: ast.Path): ast.Path {
  const { module: qualifier, text, span } = path;
  const namesType =
    qualifier && !context.world.findModule(context.module, qualifier.text) && findType(context.types, qualifier);
  return namesType ? { text, span } : path;
}

/** A variable hides a function of the same name only when it holds a function itself. */
function findCallable(context: Context, name: string): Variable | undefined {
  for (let owner: Context | undefined = context; owner; owner = owner.outer) {
    const type = owner.lookupOwn(name)?.type;
    if (type) return type.kind === "function" || isSilent(type) ? context.lookup(name) : undefined;
  }
  return undefined;
}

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

function checkNamedCall(
  context: Context,
  path: ast.Path,
  syntax: readonly ast.Argument[],
  span: Span,
  expected?: Type,
): Node {
  const { world, module } = context;
  const name = path.text;
  const free = world.findFunction(module, path);
  const qualifier = path.module?.text;
  const isDefault = qualifier === undefined || world.findModule(module, qualifier) === world.prelude;
  const builtIn = isDefault ? findBuiltIn(context, name) : undefined;
  const args: PendingArgument[] = [...syntax];
  if (builtIn?.takesSyntax && !free) return builtIn.check(context, args, span, expected);
  if (syntax.length > 0 && !syntax[0].name && (!free || world.methods.has(name) || builtIn)) {
    const first = checkValue(context, syntax[0].value, free?.generic ? undefined : free?.parameters[0]?.type);
    args[0] = first;
    if (first.type.kind === "error") return skipped(context, args, span);
    const takesIt = free !== undefined && outranksMethods(context, free, first.type);
    const viaMethod = takesIt ? undefined : callMethod(context, name, first, args.slice(1), span, qualifier);
    if (viaMethod) return viaMethod;
    if (builtIn && !takesIt && (!free || first.type.kind === "vector"))
      return builtIn.check(context, args, span, expected);
  }
  if (free) return callFunction(context, free, args, span);
  if (builtIn) return builtIn.check(context, args, span, expected);
  skipArguments(context, args);
  return unknownFunction(context, path, args[0] && "kind" in args[0] ? args[0].type : undefined);
}

/** The program's own function wins when it can take the argument; else the argument's method does. */
function outranksMethods({ world, module }: Context, free: FunctionDef, argument: Type): boolean {
  const wanted = free.parameters[0]?.type;
  if (!wanted) return false;
  const takesIt = free.generic !== undefined || argument.kind === "null" || fits(argument, wanted);
  // A method that a later edition added to the default library must not take calls away from an older function.
  const rival = world.findMethod(module, free.name, argument)?.module;
  if (rival && rival !== world.prelude && world.isPrelude(rival) && !world.isPrelude(free.module))
    return takesIt || widensTo(argument, wanted);
  return takesIt && !free.module.isBuiltIn;
}

export function skipped(context: Context, args: readonly PendingArgument[], span: Span): Node {
  skipArguments(context, args);
  return invalid(span);
}

function unknownFunction(context: Context, { text, span, module: library }: ast.Path, first?: Type): Node {
  const { world, module } = context;
  if (world.isIncomplete || (first && isSilent(first))) return invalid(span);
  if (library && !world.findModule(module, library.text)) return unknownLibrary(context, library);
  const variable = context.lookupOwn(text);
  if (variable)
    return context.error("type", span, `'${text}' is not a function`, {
      related: [{ span: variable.span, text: `it holds ${typeName(variable.type)}` }],
    });
  const isVisible = (method: FunctionDef): boolean =>
    !world.isPrelude(method.module) || world.preludesOf(module).includes(method.module);
  const methods = world.methods.get(text)?.filter(isVisible) ?? [];
  const receivers = [...new Set(methods.map(({ parameters }) => typeName(parameters[0].type)))];
  if (receivers.length > 0) {
    const given = first ? ` for ${typeName(first)}` : "";
    return context.error(
      "name",
      span,
      `Unknown function ${text}${given} — did you mean the method \`x.${text}(…)\` on ${receivers.join(" / ")}?`,
      { hint: ADVICE.get(text) },
    );
  }
  const hidden = world.findHidden(module, text);
  const names = (): string[] => [
    ...world.visible(module, ({ functions }) => functions),
    ...world.methods.keys(),
    ...BUILT_INS.keys(),
  ];
  return context.error("name", span, `Unknown function ${text}${world.suggest(text, names)}`, {
    hint: ADVICE.get(text),
    related: hidden && [{ span: hidden.span, text: "this one is not imported: it needs `pub`" }],
  });
}

export function callFunction(
  context: Context,
  declared: FunctionDef,
  pending: readonly PendingArgument[],
  span: Span,
): Node {
  const { callee, args, before, after } = bindArguments(context, declared, pending, span);
  const op = callee.module.isBuiltIn ? callee.syntax?.annotations.get("op") : undefined;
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
