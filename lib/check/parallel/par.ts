/** `par` loops, `parallel` blocks and `parallel_for`. */

import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { mentions } from "../../syntax/walk.js";
import { checkArgument, type PendingArgument } from "../calls/arguments.js";
import { callFunction } from "../calls/call.js";
import { checkInteger, coerce } from "../conversions/coerce.js";
import { filterOf } from "../expressions/conditions.js";
import { checkIteration, iterateValue } from "../expressions/iteration.js";
import { noteWorker } from "../lints/par-writes.js";
import { buildLoop, declareLoopVariable } from "../loops/build.js";
import { countingIteration, positionsOf } from "../loops/counting.js";
import type { Iteration } from "../loops/iteration.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import { synthesize } from "../scope/synthesize.js";
import * as tree from "../types/tree.js";
import { bind, block, integer, invalid, local, type Node, primitive } from "../types/tree.js";
import { BOOLEAN, INTEGER, isSilent, typeName, type VectorType, VOID } from "../types/types.js";
import { gather, liftCaptures, run } from "./par-work.js";

function checkInput(context: Context, { source }: ast.ExprOf<"for">): Node {
  const isValue =
    source.kind !== "range" &&
    source.kind !== "index" &&
    !(source.kind === "call" && source.callee.kind === "name" && source.callee.path.text === "rev");
  const value = isValue ? checkValue(context, source) : undefined;
  if (value?.type.kind === "vector") return value;
  return gather(context, value ? iterateValue(context, value, false) : checkIteration(context, source), source.span);
}

/** Arguments that do not depend on the element are evaluated once, before any worker runs. */
function hoistArguments(context: Context, call: ast.Expr, element: string, statements: Node[]): ast.Expr {
  if (call.kind !== "call") return call;
  const args = call.args.map((argument, index): ast.Argument => {
    const { value } = argument;
    if (!["call", "field", "index", "binary", "cast"].includes(value.kind) || mentions(value, element)) return argument;
    const checked = checkValue(context, value);
    const variable = context.declare(`#${index}`, checked.type, value.span, "binding");
    statements.push(bind(variable, checked));
    return {
      name: argument.name,
      value: { kind: "name", path: { text: variable.name, span: value.span }, span: value.span },
    };
  });
  return { ...call, args };
}

export function checkParLoop(
  context: Context,
  syntax: ast.ExprOf<"for">,
  clause: ast.ParClause,
  body: () => Node,
): Node {
  const { span } = clause.call;
  const statements: Node[] = [];
  const source = checkInput(context, syntax);
  const input = context.hold(source, statements);
  const { element } = input.type as VectorType;
  const [worker, extras] = context.withBindings(() => {
    const call = hoistArguments(context, clause.call, syntax.variable.text, statements);
    const def = synthesize(
      context,
      "<par worker>",
      [element],
      span,
      (inner, [item]) => {
        const variable = inner.declare(syntax.variable.text, element, syntax.variable.span, "binding");
        const work = call.kind === "call" ? inner.recursion.expression(inner, call) : checkValue(inner, call);
        noteWorker(context, work, variable);
        return block(span, [bind(variable, item)], work);
      },
      true,
    );
    return [def, liftCaptures(context, def)] as const;
  });
  if (worker.result.kind === "void" || worker.result.kind === "iterator") {
    context.error("type", span, `Parallel worker return type '${typeName(worker.result)}' is not supported`, {
      hint: "A worker must return a value.",
    });
  }
  const threads = checkInteger(context, clause.threads, "Invalid thread count");
  const [running, unwrap] = run(context, { input, threads, worker, extras, mayWrite: false }, span);
  const results = context.hold(running, statements);

  const positions = positionsOf(context, results, span);
  const at = (target: Node): Node => ({
    kind: "element",
    target,
    index: positions.element,
    type: (target.type as VectorType).element,
    span,
  });
  const variable = declareLoopVariable(context, syntax.variable, element, source);
  variable.isRead = true;
  const companion = {
    variable: declareLoopVariable(context, clause.result, worker.result),
    value: unwrap(at(results)),
  };
  const iteration: Iteration = {
    ...positions,
    element: at(input),
    remove: { refused: "#remove is not supported in a par loop" },
  };
  return block(syntax.span, [
    ...statements,
    buildLoop(context, iteration, { variable, companion, span: syntax.span, filter: filterOf(context, syntax), body }),
  ]);
}

export function checkParallelBlock(context: Context, { body, span }: ast.ExprOf<"parallel">): Node {
  const arms = body.statements;
  if (arms.length === 0) context.warn("needless", span, "Empty parallel block");
  const worker = synthesize(
    context,
    "<parallel>",
    [INTEGER],
    span,
    (inner, [arm]) => {
      const isArm = (index: number): Node => primitive("int.eq", BOOLEAN, span, arm, integer(index, span));
      return block(
        span,
        arms.map((syntax, index) => tree.when(isArm(index), inner.recursion.expression(inner, syntax, VOID))),
      );
    },
    true,
  );
  for (const { inner, outer } of worker.body?.captures ?? [])
    if (inner.isModified) context.markModified(local(outer, span));
  const extras = liftCaptures(context, worker);
  const count = integer(arms.length, span);
  const input = gather(context, countingIteration(context, integer(0, span), count, false, false), span);
  return block(span, [run(context, { input, threads: count, worker, extras, mayWrite: true }, span)[0]]);
}

/** The older spelling: `parallel_for(worker, vector, threads, extra...)` gives the vector of results. */
export function checkParallelFor(context: Context, [name, ...rest]: readonly PendingArgument[], span: Span): Node {
  const syntax = !("kind" in name) && "value" in name ? name.value : undefined;
  const callee = syntax?.kind === "name" ? context.world.findFunction(context.module, syntax.path) : undefined;
  const [input, count, ...extras] = rest.map((argument) => checkArgument(context, argument));
  if (!callee) return context.error("type", span, "parallel_for: first argument must be a function reference");
  if (input.type.kind !== "vector")
    return isSilent(input.type)
      ? invalid(span)
      : context.error("type", input.span, "parallel_for: second argument must be a vector");
  if (extras.length !== callee.parameters.length - 1) {
    return context.error(
      "type",
      span,
      `parallel_for: wrong number of extra arguments: worker expects ${callee.parameters.length - 1}, got ${extras.length}`,
    );
  }
  if (callee.result.kind === "struct" || callee.result.kind === "void") {
    return context.error(
      "type",
      span,
      `parallel_for: worker return type '${typeName(callee.result)}' is not supported`,
      { hint: "Use a `for ... par(...)` loop." },
    );
  }
  const types = [input.type.element, ...extras.map(({ type }) => type)];
  const worker = synthesize(context, "<par worker>", types, span, (inner, args) =>
    callFunction(inner, callee, args, span),
  );
  return run(
    context,
    { input, threads: coerce(context, count, INTEGER, "the thread count"), worker, extras, mayWrite: false },
    span,
  )[0];
}
