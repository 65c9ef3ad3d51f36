/** Blocks, `if`, and the statements that leave them. */
import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { coerce } from "../conversions/coerce.js";
import { defaultInRange, hasRange } from "../conversions/narrowing.js";
import { guideFrom, resultSpan, unify } from "../conversions/unify.js";
import { checkCondition } from "../expressions/conditions.js";
import { iterateValue } from "../expressions/iteration.js";
import { buildLoop, jumpOut } from "../loops/build.js";
import { resultValue, yieldedValue } from "../places/binding.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import { block, conditional, invalid, local, type Node, nothing } from "../types/tree.js";
import { ERROR, isSilent, NEVER, type Type, typeName, VOID } from "../types/types.js";

/** What an observer wants run before the statement at `span`; usually nothing. */
export function observation({ world, module }: Context, span: Span): Node[] {
  return world.observer?.statement && !module.isBuiltIn ? [world.observer.statement(span)] : [];
}

export function checkBlock(context: Context, syntax: ast.Block, expected?: Type): Node {
  return context.inBlock(() => checkStatements(context, syntax, expected));
}

/** Today's Loft reads `if !place`, right after a store in a narrow place, as "the value did not fit". */
function refuseFitTest(context: Context, store: ast.Expr | undefined, test: ast.Expr, checked: Node): void {
  if (
    store?.kind !== "assign" ||
    test.kind !== "if" ||
    test.condition.kind !== "unary" ||
    test.condition.operator !== "!"
  )
    return;
  const spelled = ({ span }: ast.Expr): string => span.file.text.slice(span.start, span.end);
  if (!context.rules.narrowIntegersKeepTheirRange || spelled(store.target) !== spelled(test.condition.operand)) return;
  let operand = checked.kind === "if" ? checked.condition : checked;
  while (operand.kind === "primitive" && operand.args.length === 1) [operand] = operand.args;
  if (hasRange(operand.type) && defaultInRange(operand.type) !== null)
    context.attempt.diagnostics.unsupported(
      test.condition.span,
      "testing whether a store did fit",
      "Test a checked cast, such as `value as u8?`, first.",
    );
}

function checkStatements(context: Context, syntax: ast.Block, expected?: Type): Node {
  const outerBlock = context.currentBlock;
  context.currentBlock = syntax;
  const statements: Node[] = [];
  let result: Node | undefined;
  syntax.statements.forEach((statement, index) => {
    const previous = syntax.statements[index - 1];
    if (previous?.kind === "return" || previous?.kind === "break" || previous?.kind === "continue") {
      context.warn("unreachable", statement.span, `Unreachable code after ${previous.kind}`);
    }
    statements.push(...observation(context, statement.span));
    const isResult = syntax.hasValue && index === syntax.statements.length - 1 && expected?.kind !== "void";
    const checked = context.recursion.expression(context, statement, isResult ? expected : VOID);
    refuseFitTest(context, previous, statement, checked);
    if (isResult) result = checked;
    else statements.push(checked);
  });
  context.currentBlock = outerBlock;
  if (!result && syntax.statements.at(-1)?.kind === "invalid") result = invalid(syntax.span);
  return block(syntax.span, statements, result);
}

export function checkIf(context: Context, syntax: ast.ExprOf<"if">, expected?: Type): Node {
  const { span } = syntax;
  const [condition, yes] = context.withBindings(() => [
    checkCondition(context, syntax.condition),
    checkBlock(context, syntax.yes, expected),
  ]);
  if (!syntax.no) {
    if (expected?.kind === "void" || yes.type.kind === "void" || isSilent(yes.type)) {
      return conditional(condition, yes, nothing(span), yes.type.kind === "error" ? ERROR : VOID, span);
    }
    return context.error("type", span, "If-expression produces a value but has no else clause", {
      hint: "Add an `else`, or end the body with `;` to make it a statement.",
    });
  }
  const no = context.recursion.expression(context, syntax.no, expected ?? guideFrom(yes.type));
  const [type, [first, second]] = unify(
    context,
    [yes, no],
    expected,
    (wanted, found) => `${found} should be ${wanted} on else`,
  );
  return conditional(condition, first, second, type, span);
}

export function checkJump(context: Context, syntax: ast.ExprOf<"break" | "continue"> & { value?: ast.Expr }): Node {
  const loop = context.loops.at(-1);
  if (!loop) return context.error("control", syntax.span, `Cannot ${syntax.kind} outside a loop`);
  if (!syntax.value) return jumpOut(context, loop, syntax.kind === "continue", syntax.span);
  if (context.def.result.kind !== "void") return checkReturn(context, syntax.value, syntax.span);
  return context.error("control", syntax.span, "`break <value>` requires a non-void function", {
    hint: "It returns the value from the function; use a plain `break` to leave the loop.",
  });
}

export function checkReturn(context: Context, syntax: ast.Expr | undefined, span: Span): Node {
  const { def } = context;
  const leave = (value?: Node): Node => ({ kind: "return", value, type: NEVER, span });
  const wantsValue = def.result.kind !== "void" && !def.isGenerator;
  context.mayHaveReturned = true;
  if (!syntax) {
    if (def.result.kind === "unknown") def.result = VOID;
    else if (wantsValue)
      context.error("type", span, "Expect expression after return", {
        hint: `The function returns ${typeName(def.result)}.`,
      });
    return leave();
  }
  const value = checkValue(context, syntax, def.result);
  if (wantsValue) return leave(returned(context, value));
  if (value.type.kind !== "void" && !isSilent(value.type)) {
    context.error("type", value.span, "Expect no expression after return", {
      hint: `Declare the result: \`-> ${typeName(value.type)}\`.`,
    });
  }
  return block(span, [value, leave()]);
}

export function returned(context: Context, value: Node): Node {
  const { def } = context;
  if (def.result.kind === "unknown" && !isSilent(value.type) && value.type.kind !== "null") def.result = value.type;
  const declared = def.syntax?.result?.span;
  const result = coerce(context, { ...value, span: resultSpan(value) }, def.result, "return", {
    related: declared && [{ span: declared, text: "the declared result" }],
  });
  return resultValue(context, result);
}

export function checkYield(context: Context, { value: syntax, delegates, span }: ast.ExprOf<"yield">): Node {
  const { result } = context.def;
  context.yielded = syntax.span;
  const value = checkValue(context, syntax, result.kind === "iterator" && !delegates ? result.element : undefined);
  if (result.kind !== "iterator") {
    if (result.kind === "error") return invalid(span);
    return context.error("control", span, "yield is only allowed inside generator functions", {
      hint: "Declare the result as `iterator<T>`.",
    });
  }
  if (context.loops.some((loop) => loop.isParallel))
    return context.error("control", span, "yield is not allowed inside a par(...) parallel body");
  if (context.operandDepth > 0) return context.error("control", span, "yield must be a statement, not part of a value");
  const pause = (item: Node): Node => ({
    kind: "yield",
    value: yieldedValue(context, coerce(context, item, result.element, "yield")),
    type: VOID,
    span,
  });
  if (!delegates) return pause(value);
  const iteration = iterateValue(context, value, false);
  const item = context.hidden("item", iteration.element.type, span);
  return buildLoop(context, iteration, { variable: item, span, body: () => pause(local(item, span)) });
}
