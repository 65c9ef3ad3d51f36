import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { coerce, convert, truthy } from "../conversions/coerce.js";
import { defaultInRange, hasRange } from "../conversions/narrowing.js";
import { checkExpression, checkValue } from "../expression.js";
import { iterateValue } from "../expressions/iteration.js";
import { resultValue, yieldedValue } from "../places/binding.js";
import { orNullAfterPanic } from "../rewrites/panic.js";
import type { Context, LoopScope } from "../scope/context.js";
import { and, block, conditional, invalid, jump, local, type Node, nothing } from "../types/tree.js";
import {
  commonType,
  ERROR,
  isIncomplete,
  isSilent,
  NEVER,
  OPTIONAL_BOOLEAN,
  type Type,
  typeName,
  VOID,
} from "../types/types.js";
import { buildLoop } from "./loops.js";
import { checkIs } from "./match.js";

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
    const checked = checkExpression(context, statement, isResult ? expected : VOID);
    refuseFitTest(context, previous, statement, checked);
    if (isResult) result = checked;
    else statements.push(checked);
  });
  context.currentBlock = outerBlock;
  if (!result && syntax.statements.at(-1)?.kind === "invalid") result = invalid(syntax.span);
  return block(syntax.span, statements, result);
}

/** A condition, whose `is` bindings stay in scope for the caller to drop. */
export function checkCondition(context: Context, syntax: ast.Expr): Node {
  if (syntax.kind === "is") return checkIs(context, syntax);
  if (syntax.kind === "binary" && syntax.operator === "&&") {
    return and(checkCondition(context, syntax.left), checkCondition(context, syntax.right));
  }
  return truthy(context, checkValue(context, syntax));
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
  const no = checkExpression(context, syntax.no, expected ?? guideFrom(yes.type));
  const [type, [first, second]] = unify(
    context,
    [yes, no],
    expected,
    (wanted, found) => `${found} should be ${wanted} on else`,
  );
  return conditional(condition, first, second, type, span);
}

/** What an earlier branch says about the type of a later one. */
export function guideFrom(type: Type): Type | undefined {
  return isSilent(type) || type.kind === "void" || type.kind === "null" ? undefined : type;
}

/** Gives the branches of an `if` or `match` one type. */
export function unify(
  context: Context,
  arms: readonly Node[],
  expected: Type | undefined,
  mismatch: (wanted: string, found: string) => string,
): [Type, Node[]] {
  if (expected?.kind === "void") return [VOID, [...arms]];
  const branches = expected || arms.some(({ type }) => guideFrom(type)) ? arms.map(orNullAfterPanic) : arms;
  let type: Type = NEVER;
  let origin = branches[0];
  for (const branch of branches) {
    const common: Type | undefined = commonType(type, branch.type);
    if (!common) {
      const converted = branches.map((each) => expected && convert(context, each, expected));
      if (expected && converted.every((each) => each !== undefined)) return [expected, converted];
      context.error("type", resultSpan(branch), mismatch(typeName(type), typeName(branch.type)), {
        related: [{ span: resultSpan(origin), text: `this branch gives ${typeName(type)}` }],
      });
      return [ERROR, [...branches]];
    }
    if (type.kind === "never") origin = branch;
    type = common;
  }
  const meetsNull = expected?.kind === "optionalBoolean" || branches.some((branch) => branch.type.kind === "null");
  if (type.kind === "boolean" && context.rules.booleansHaveNull && meetsNull) type = OPTIONAL_BOOLEAN;
  const final = (isIncomplete(type) && expected && commonType(type, expected)) || type;
  return [final, branches.map((branch) => convert(context, branch, final) ?? branch)];
}

function resultSpan(node: Node): Span {
  return node.kind === "block" && node.result ? resultSpan(node.result) : node.span;
}

export function jumpOut(context: Context, loop: LoopScope, continues: boolean, span: Span): Node {
  context.unreadWrites.clear();
  return jump(loop.label, continues, span);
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
