/** Functions that the checker writes itself. */
import type { Span } from "../../syntax/source.js";
import type { FunctionDef, Module, ParameterDef } from "../types/definitions.js";
import { local, type Node } from "../types/tree.js";
import { type Type, UNKNOWN, VOID } from "../types/types.js";
import { Context } from "./context.js";

/** A function that has no source, takes nothing and gives nothing. */
export function blankFunction(module: Module, name: string, span: Span): FunctionDef {
  return { kind: "function", name, span, module, isPublic: false, parameters: [], result: VOID, isGenerator: false };
}

/** A function that the compiler writes; `build` makes its result from its parameters. */
export function synthesize(
  context: Context,
  name: string,
  types: readonly Type[],
  span: Span,
  build: (inner: Context, parameters: Node[]) => Node,
  seesOuter = false,
): FunctionDef {
  const parameters = types.map(
    (type, index): ParameterDef => ({ name: `p${index}`, span, type, byReference: false, isConst: false }),
  );
  const { module, generic } = context.def;
  const blank = blankFunction(module, name, span);
  const def: FunctionDef = { ...blank, parameters, result: UNKNOWN, generic, isSynthetic: true };
  const inner = new Context(context.types, def, context.attempt, seesOuter ? context : undefined);
  const variables = parameters.map((parameter) => inner.hidden(parameter.name, parameter.type, span));
  const node = build(
    inner,
    variables.map((variable) => local(variable, span)),
  );
  context.recursion.settle(inner, node);
  def.result = node.type.kind === "never" ? VOID : node.type;
  def.body = { parameters: variables, variables: inner.variables, captures: inner.captures, node };
  return def;
}
