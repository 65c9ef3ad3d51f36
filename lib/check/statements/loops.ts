/** `for` and `while`. */
import type * as ast from "../../syntax/ast.js";
import { checkCondition, filterOf } from "../expressions/conditions.js";
import { checkIteration } from "../expressions/iteration.js";
import { buildLoop, declareLoopVariable, inLoop } from "../loops/build.js";
import { checkParLoop } from "../parallel/par.js";
import type { Context } from "../scope/context.js";
import * as tree from "../types/tree.js";
import { block, type LoopLabel, type Node, not, when } from "../types/tree.js";
import { NEVER, VOID } from "../types/types.js";
import { checkBlock } from "./control.js";

export function checkWhile(context: Context, syntax: ast.ExprOf<"while">): Node {
  const { span } = syntax;
  const label: LoopLabel = { isLeft: false };
  return context.withBindings(() => {
    const condition = checkCondition(context, syntax.condition);
    const isEndless = condition.kind === "constant" && condition.value === true;
    const body = inLoop(context, { label, variables: [], attribute: () => undefined }, () =>
      checkBlock(context, syntax.body, VOID),
    );
    const pass = isEndless ? body : block(span, [when(not(condition), tree.jump(label, false, span)), body]);
    return { kind: "loop", label, body: pass, step: tree.nothing(span), type: label.isLeft ? VOID : NEVER, span };
  });
}

export function checkFor(context: Context, syntax: ast.ExprOf<"for">, body: () => Node): Node {
  return context.inBlock(() => checkLoop(context, syntax, body));
}

function checkLoop(context: Context, syntax: ast.ExprOf<"for">, body: () => Node): Node {
  if (syntax.par) return checkParLoop(context, syntax, syntax.par, body);
  const iteration = checkIteration(context, syntax.source);
  const variable = declareLoopVariable(context, syntax.variable, iteration.element.type, iteration.source);
  if (context.rules.tuplesCopyLocals && iteration.element.kind === "element" && variable.type.kind === "tuple")
    variable.element = iteration.element;
  return buildLoop(context, iteration, { variable, span: syntax.span, filter: filterOf(context, syntax), body });
}
