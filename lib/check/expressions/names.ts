/** A name as a value: a variable, a constant, a variant or a function. */
import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { functionValue } from "../calls/lambda.js";
import { buildRecord } from "../literals/records.js";
import type { Context } from "../scope/context.js";
import { enumOf, findEnum, findVariant } from "../scope/variants.js";
import type { FunctionDef, StructDef } from "../types/definitions.js";
import { constant, invalid, type Node, retyped } from "../types/tree.js";
import type { Type } from "../types/types.js";

export function variantValue(context: Context, variant: StructDef, span: Span): Node {
  const type = variant.owner?.type ?? variant.type;
  return type.kind === "enum"
    ? constant(variant.tag, type, span)
    : retyped(buildRecord(context, variant, [], span), type);
}

export function checkName(context: Context, path: ast.Path, expected?: Type): Node {
  const { text, span } = path;
  const variable = path.module ? undefined : context.lookup(text);
  if (variable) return context.read(variable, span);
  const variant = findVariant(path.module ? findEnum(context, path.module) : enumOf(expected), text);
  const def = variant ?? context.world.findName(context.module, path);
  if (def?.kind === "constant") return { ...context.recursion.constant(context.world, def), span };
  if (def?.kind === "struct" && def.owner) return variantValue(context, def, span);
  if (def)
    return context.error("name", span, `'${text}' is a type, not a value`, {
      hint: def.kind === "struct" ? `Make one with \`${text} { ... }\`.` : undefined,
    });
  const callable = context.world.findFunction(context.module, path) ?? methodAsValue(context, text, expected);
  return callable ? functionValue(context, callable, span, expected) : unknownName(context, path);
}

function methodAsValue(context: Context, name: string, expected?: Type): FunctionDef | undefined {
  const receiver = expected?.kind === "function" ? expected.parameters[0] : undefined;
  if (receiver) return context.world.findMethod(context.module, name, receiver);
  const own = context.world.methods.get(name)?.filter((method) => !method.module.isBuiltIn);
  return own?.length === 1 ? own[0] : undefined;
}

function unknownName(context: Context, { text, span, module }: ast.Path): Node {
  const { world } = context;
  if (world.isIncomplete || context.def.syntax?.isDamaged) return invalid(span);
  if (module && !world.findModule(context.module, module.text)) return unknownLibrary(context, module);
  if (text === "$")
    return context.error("name", span, "Unknown variable '$'", {
      hint: "`$` is the record, inside a field's default or constraint.",
    });
  const hidden = world.findHidden(context.module, text);
  const suggestion = world.suggest(text, () => [
    ...context.variableNames(),
    ...world.visible(context.module, ({ names }) => names),
  ]);
  return context.error("name", span, `Unknown variable '${text}'${suggestion}`, {
    related: hidden && [{ span: hidden.span, text: "this one is not imported: it needs `pub`" }],
    hint: suggestion || hidden ? undefined : "A variable exists from its first assignment on.",
  });
}

export function unknownLibrary(context: Context, { text, span }: ast.Name): Node {
  return context.error("module", span, `Unknown library '${text}'`, {
    hint: `Put \`use ${text};\` at the top of the file.`,
  });
}
