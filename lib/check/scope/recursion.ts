/**
 * Expressions hold statements, and statements hold expressions. This is the one way from a lower room of the checker
 * back up to a higher one, so that the imports between the rooms run one way. body.ts provides it.
 */
import type * as ast from "../../syntax/ast.js";
import type { World } from "../modules/world.js";
import type { Body, ConstantDef } from "../types/definitions.js";
import type { Node } from "../types/tree.js";
import type { Type } from "../types/types.js";
import type { Context } from "./context.js";

export interface Recursion {
  /** Any expression or statement. An `expected` of void means that its value is discarded. */
  expression(context: Context, syntax: ast.Expr, expected?: Type): Node;
  /** A `for` loop with another body than the one that was written, as in a comprehension. */
  loop(context: Context, syntax: ast.ExprOf<"for">, body: () => Node): Node;
  assignment(context: Context, place: Node, value: Node): Node;
  /** The body of a function or lambda. */
  body(context: Context, syntax: ast.Block): Body;
  /** Settles what had to wait for the whole of a body. */
  settle(context: Context, body: Node): void;
  constant(world: World, def: ConstantDef): Node;
}

/**
 * Checks an expression whose value is used. `expected` only guides literals, lambdas and variant
 * names; the caller still has to convert the result.
 */
export function checkValue(context: Context, syntax: ast.Expr, expected?: Type): Node {
  context.operandDepth++;
  const node = context.recursion.expression(context, syntax, expected?.kind === "void" ? undefined : expected);
  context.operandDepth--;
  if (node.type.kind === "never") context.attempt.jumpingOperand ??= syntax.span;
  return node;
}
