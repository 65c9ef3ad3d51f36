/** The calls of `use log;`, whose arguments are evaluated only when the line will be written. */
import type { Span } from "../../syntax/source.js";
import type { Context } from "../scope/context.js";
import type { FunctionDef } from "../types/definitions.js";
import { block, integer, type Node, primitive, when } from "../types/tree.js";
import { BOOLEAN, INTEGER, VOID } from "../types/types.js";

/**
 * `#logs` gives a level's number, or names the parameter that holds a `Level`. `bindings` has one statement
 * for each argument, or none.
 */
export function lazyLogCall(context: Context, callee: FunctionDef, args: Node[], bindings: Node[], span: Span): Node {
  const written = callee.syntax?.annotations.get("logs");
  const position = callee.parameters.findIndex(({ name }) => name === written);
  const eager = bindings.splice(0, position + 1);
  for (let index = 0; index <= position; index++) args[index] = context.hold(args[index], eager);
  const level =
    position < 0
      ? integer(Number(written), span)
      : primitive("int.sub", INTEGER, span, primitive("code.to.int", INTEGER, span, args[position]), integer(1, span));
  const call: Node = { kind: "call", callee, args, type: VOID, span };
  return block(span, [...eager, when(primitive("log.enabled", BOOLEAN, span, level), ...bindings, call)]);
}
