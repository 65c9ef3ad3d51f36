/** A type's own `to_text`, which prints its values. */
import type { Span } from "../../syntax/source.js";
import { callFunction } from "../calls/call.js";
import type { Context } from "../scope/context.js";
import type { FunctionDef } from "../types/definitions.js";
import { block, conditional, hasTag, isNull, type Node, primitive, retyped, text } from "../types/tree.js";
import { isRecord, TEXT, type Type, unionOf } from "../types/types.js";

function takesSpec({ parameters }: FunctionDef): boolean {
  return parameters.length === 2;
}

/** Where a type has both forms, a hole with a spec gets the one that takes it. */
function findToText({ world }: Context, type: Type, hasSpec: boolean): FunctionDef | undefined {
  const methods = world
    .methodsFor("to_text", type)
    .filter(
      ({ parameters: [self, ...rest], result, generic }) =>
        self.type === type &&
        !generic &&
        result.kind === "text" &&
        rest.length <= 1 &&
        rest.every((spec) => spec.type.kind === "text" && !spec.byReference),
    );
  return methods.find((method) => takesSpec(method) === hasSpec) ?? methods[0];
}

/** `"{self}"` within `to_text(self)` could only call itself for ever, so it shows the fields. */
function isOwnSelf({ def }: Context, value: Node): boolean {
  const isSelf = value.kind === "local" && value.variable.role === "parameter" && value.variable.name === "self";
  return isSelf && def.name === "to_text" && def.parameters.length === 1;
}

/** The methods that may print a value, in the order to try them: those of variants, then that of their enum. */
export function toTextMethods(context: Context, value: Node, hasSpec: boolean): FunctionDef[] {
  const { type } = value;
  if (!context.rules.toTextDrivesFormats || !(isRecord(type) || type.kind === "enum")) return [];
  if (isOwnSelf(context, value)) return [];
  const variants = type.kind === "union" ? type.def.variants.map((variant) => variant.type) : [];
  return [...new Set([...variants, type, unionOf(type)])].flatMap((each) => findToText(context, each, hasSpec) ?? []);
}

export function anyTakesSpec(methods: readonly FunctionDef[]): boolean {
  return methods.some(takesSpec);
}

/** A null never reaches a method, and `otherwise` prints a variant that has none. */
export function callToText(
  context: Context,
  methods: readonly FunctionDef[],
  value: Node,
  { spec, span, otherwise }: { spec: string; span: Span; otherwise: (value: Node) => Node },
): Node {
  for (const method of methods.filter(({ syntax, module }) => !syntax?.isOperator && !module.isBuiltIn))
    context.warn("old-spelling", method.span, "'to_text' is an ordinary function in today's Loft", {
      hint: "Define it with `operator`.",
    });
  const statements: Node[] = [];
  const self = context.hold(value, statements);
  const chain = methods.reduceRight((no, method) => {
    const { type } = method.parameters[0];
    const isVariant = value.type.kind === "union" && type.kind === "struct";
    const args = [isVariant ? retyped(self, type) : self, ...(takesSpec(method) ? [text(spec, span)] : [])];
    const call = primitive("text.shown", TEXT, span, callFunction(context, method, args, span));
    return isVariant ? conditional(hasTag(self, type.def), call, no, TEXT, span) : call;
  }, otherwise(self));
  return block(span, statements, conditional(isNull(self), text("null", span), chain, TEXT, span));
}
