/** What a written call refers to: a function, a method, a built-in or a function value. */
import type * as ast from "../syntax/ast.js";
import type { Span } from "../syntax/source.js";
import { BUILT_INS, checkParse, checkVectorMethod, findBuiltIn } from "./builtins/builtins.js";
import type { PendingArgument } from "./calls/arguments.js";
import { callFunction, invoke, skipArguments, skipped } from "./calls/call.js";
import { callMethod } from "./calls/methods.js";
import { findType, resolveType } from "./declarations/resolve-type.js";
import { fieldOf } from "./expressions/access.js";
import { unknownLibrary } from "./expressions/names.js";
import { ADVICE } from "./modules/suggest.js";
import { withWriteBack } from "./places/closure-state.js";
import type { Context } from "./scope/context.js";
import { checkValue } from "./scope/recursion.js";
import type { FunctionDef, Variable } from "./types/definitions.js";
import { invalid, type Node } from "./types/tree.js";
import { fits, isSilent, type Type, typeName, widensTo } from "./types/types.js";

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

/** The type that stands before the dot of `Point.parse(text)`. A variable of that name wins. */
function typeNamedBy(context: Context, target: ast.Expr): Type | undefined {
  if (target.kind === "type") return resolveType(context.types, target.type);
  if (target.kind !== "name" || context.lookupOwn(target.path.text)) return undefined;
  return findType(context.types, target.path);
}

export function checkMethodCall(
  context: Context,
  { target, name }: ast.ExprOf<"field">,
  args: readonly ast.Argument[],
  span: Span,
): Node {
  const parsed = name.text === "parse" ? typeNamedBy(context, target) : undefined;
  if (parsed) return checkParse(context, parsed, args, span);
  const receiver = checkValue(context, target);
  if (isSilent(receiver.type)) return skipped(context, args, span);
  const call =
    callMethod(context, name.text, receiver, args, span) ?? checkVectorMethod(context, name.text, receiver, args, span);
  if (call) return call;
  if (receiver.type.kind === "variable") {
    skipArguments(context, args);
    return context.error(
      "type",
      name.span,
      `generic type ${receiver.type.name}: method call requires a concrete type`,
      {
        hint: `Give ${receiver.type.name} a bound that has the method '${name.text}'.`,
      },
    );
  }
  return invoke(context, fieldOf(context, receiver, name, span), args, span);
}
