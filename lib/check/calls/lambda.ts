/** Function values that are written in place. */
import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { resolveParameters } from "../declarations/declare.js";
import { resolveType } from "../declarations/resolve-type.js";
import { capturedValue } from "../places/binding.js";
import { Context } from "../scope/context.js";
import { synthesize } from "../scope/synthesize.js";
import type { FunctionDef, ParameterDef } from "../types/definitions.js";
import type { Node } from "../types/tree.js";
import { ERROR, type FunctionType, INTEGER, isShared, type Type, UNKNOWN, VOID } from "../types/types.js";
import { callFunction } from "./call.js";
import { assignsToCell, takesCell } from "./cells.js";
import { inferArgument, instantiate } from "./generics.js";

export function signatureOf({ parameters, result }: FunctionDef): FunctionType {
  return { kind: "function", parameters: parameters.map(({ type }) => type), result };
}

export function functionValue(context: Context, declared: FunctionDef, span: Span, expected?: Type): Node {
  const argument = declared.generic && expected && inferArgument(signatureOf(declared), expected);
  if (declared.generic && !argument)
    return context.error("type", span, `Cannot infer type for generic parameter of ${declared.name}`);
  const named = argument ? instantiate(context, declared, argument, span) : declared;
  const byReference = named.parameters.find((_, position) => assignsToCell(context.world, named, position));
  if (byReference)
    return context.error(
      "type",
      span,
      `'${named.name}' cannot be a function value: its parameter '${byReference.name}' is a reference`,
    );
  const type = signatureOf(named);
  if (!named.generic) context.world.request(named);
  // A function type has no `&`, so the cells are made by a function in between.
  const hasCells = named.parameters.some((_, position) => takesCell(context.world, named, position));
  const def =
    named.syntax?.body && !hasCells
      ? named
      : synthesize(context, named.name, type.parameters, span, (inner, args) => callFunction(inner, named, args, span));
  return { kind: "closure", def, captures: [], type, span };
}

export function checkLambda(context: Context, syntax: ast.ExprOf<"lambda">, expected?: Type): Node {
  const { span, body } = syntax;
  const wanted = expected?.kind === "function" ? expected : undefined;
  const parameters = syntax.isShort
    ? inferParameters(context, syntax, wanted, expected?.kind === "error")
    : resolveParameters(context.types, syntax.parameters);
  const unwrittenResult = syntax.isShort ? (wanted?.result ?? UNKNOWN) : VOID;
  const result = syntax.result ? resolveType(context.types, syntax.result) : unwrittenResult;
  const reference = parameters.find((parameter) => parameter.byReference && !isShared(parameter.type));
  if (reference) context.error("type", reference.span, "A lambda cannot take a plain value by reference");
  const { module, generic } = context.def;
  const isGenerator = result.kind === "iterator" && body.yields;
  const def: FunctionDef = {
    kind: "function",
    name: "<lambda>",
    span,
    module,
    isPublic: false,
    parameters,
    result,
    generic,
    isGenerator,
  };
  const inner = new Context(context.types, def, context.attempt, context);
  def.body = context.recursion.body(inner, body);
  if (def.result.kind === "unknown" && !parameters.some(({ type }) => type.kind === "unknown"))
    def.result = def.body.node.type.kind === "error" ? ERROR : INTEGER;
  const captures = inner.captures.map((capture) => capturedValue(context, capture.inner, capture.outer, span));
  return { kind: "closure", def, captures, type: signatureOf(def), span };
}

function inferParameters(
  context: Context,
  syntax: ast.ExprOf<"lambda">,
  wanted: FunctionType | undefined,
  isQuiet: boolean,
): ParameterDef[] {
  const matches = wanted?.parameters.length === syntax.parameters.length;
  if (wanted && !matches)
    context.error("type", syntax.span, `This function must take exactly ${wanted.parameters.length} argument(s)`);
  else if (!wanted && !isQuiet && syntax.parameters.length > 0) {
    const { text, span } = syntax.parameters[0].name;
    context.error("type", span, `Cannot infer type for lambda parameter '${text}'`, {
      hint: `Give the types: \`fn(${text}: integer) -> integer { ... }\`.`,
    });
  }
  return (wanted?.parameters ?? syntax.parameters).map((_, index) => {
    const { text: name, span } = syntax.parameters[index]?.name ?? { text: "_", span: syntax.span };
    return { name, span, type: matches ? wanted.parameters[index] : ERROR, byReference: false, isConst: false };
  });
}
