/** Checks the body of a function, or the value of a constant, when it is first needed. */

import type * as ast from "../syntax/ast.js";
import { takesCell } from "./calls/cells.js";
import { coerce } from "./conversions/coerce.js";
import { resolveType, TypeScope } from "./declarations/resolve-type.js";
import { checkExpression } from "./expression.js";
import { reportUsage } from "./lints/usage.js";
import { buildRecord, readField } from "./literals/records.js";
import type { World } from "./modules/world.js";
import { settleConstViews } from "./places/const-views.js";
import { hasContent } from "./places/mutability.js";
import { settleOwnership } from "./places/ownership.js";
import { settleViewsLater } from "./places/views.js";
import { dropNeedlessNullTests } from "./rewrites/null-texts.js";
import { orNullAfterPanic } from "./rewrites/panic.js";
import { withTailCallsAsJumps } from "./rewrites/tail-calls.js";
import { Attempt, Context } from "./scope/context.js";
import { checkValue, type Recursion } from "./scope/recursion.js";
import { blankFunction, synthesize } from "./scope/synthesize.js";
import { assignTo } from "./statements/assign.js";
import { checkBlock, returned } from "./statements/control.js";
import { checkFor } from "./statements/loops.js";
import { isSpoiled } from "./types/children.js";
import {
  type Body,
  type ConstantDef,
  type FunctionDef,
  isMethod,
  type Module,
  type StructDef,
  type Variable,
} from "./types/definitions.js";
import { block, constant, invalid, local, type Node, primitive } from "./types/tree.js";
import { isKeyed, isShared, isSilent, type Type, typeName, VOID } from "./types/types.js";

/** Enough for any real chain of variables that learn their type from one another. */
const MAX_ATTEMPTS = 12;

const RECURSION: Recursion = {
  expression: checkExpression,
  loop: checkFor,
  assignment: assignTo,
  body: checkBodyIn,
  settle,
  constant: checkConstant,
};

export function checkFunction(world: World, def: FunctionDef, syntax: ast.Block): void {
  const scope = new TypeScope(
    world,
    def.module,
    def.generic && [def.generic.variable.name, def.generic.argument ?? def.generic.variable, def.generic.holdsNull],
  );
  let attempt = new Attempt(RECURSION);
  for (let count = 1; ; count++) {
    def.body = checkBodyIn(new Context(scope, def, attempt), syntax);
    if (count >= MAX_ATTEMPTS || !(attempt.hasLearned || attempt.hasOpenTypes)) break;
    attempt = new Attempt(RECURSION, attempt, !attempt.hasLearned || count + 1 === MAX_ATTEMPTS);
  }
  finish(world, attempt);
}

function finish(world: World, { diagnostics, viewers }: Attempt): void {
  world.diagnostics.addAll(diagnostics);
  for (const def of viewers) settleViewsLater(world, def);
}

function settle(context: Context, body: Node): void {
  for (const work of context.afterBody) work();
  settleOwnership(context, body);
  settleConstViews(context, body);
}

function checkBodyIn(context: Context, syntax: ast.Block): Body {
  const { def } = context;
  const locks: Node[] = [];
  const isLocked = !context.rules.constIsCheckedWhenCompiled;
  const parameters = def.parameters.map(({ name, type, span, isConst, byReference }, position): Variable => {
    const variable = context.declare(name, type, span, "parameter");
    const receivesCell = takesCell(context.world, def, position);
    Object.assign(variable, { byReference, receivesCell, inCell: receivesCell });
    variable.isConst = isConst && (isLocked || !hasContent(type));
    variable.isReadOnly = isConst && !isLocked;
    if (isConst && isLocked && isShared(type) && !def.isGenerator)
      locks.push(primitive("lock.const", VOID, span, local(variable, span)));
    return variable;
  });
  const givesValue = def.result.kind !== "void" && !def.isGenerator;
  const declaredResult = def.result.kind === "unknown" ? undefined : def.result;
  const body = checkBlock(context, syntax, givesValue ? declaredResult : VOID);
  const node = block(syntax.span, locks, givesValue ? resultOf(context, body, syntax) : body);
  settle(context, node);
  const { jumpingOperand, diagnostics } = context.attempt;
  // Such an operand silences its operator, as a wrong one does, but nothing has been said of it yet.
  if (jumpingOperand && !diagnostics.hasErrors && !context.world.diagnostics.hasErrors && isSpoiled(node))
    context.error("type", jumpingOperand, "This jumps away, so it has no value to work with");
  // A read or write may be missing only because its statement was wrong.
  const isWhole = !def.syntax?.isDamaged && !context.attempt.diagnostics.hasErrors;
  if (syntax.statements.length > 0 && isWhole) reportUsage(context, syntax);
  if (context.rules.nullTextSpreads) dropNeedlessNullTests(node);
  return {
    parameters,
    variables: context.variables,
    captures: context.captures,
    node: withTailCallsAsJumps(context, parameters, node),
  };
}

function resultOf(context: Context, checked: Node, syntax: ast.Block): Node {
  const { def } = context;
  const body = def.result.kind === "unknown" ? checked : orNullAfterPanic(checked);
  if (body.type.kind !== "void") return body.type.kind === "never" ? body : returned(context, body);
  if (def.result.kind === "unknown") def.result = VOID;
  if (def.result.kind === "void" || isSilent(def.result) || def.syntax?.isDamaged) return body;
  const end = { ...syntax.span, start: syntax.span.end - 1 };
  const last = syntax.statements.at(-1);
  // An empty method is a deliberate stub, and a last `if` that returns falls through to null.
  if (last?.kind === "if" && alwaysReturns(last)) {
    context.warn("missing-return", end, `Not all code paths return a value — function '${def.name}' may return null`);
  } else if (last || !isMethod(def)) {
    context.error("type", end, `void should be ${typeName(def.result)} on return`, {
      label: "the function ends here without a value",
      hint:
        last && !syntax.hasValue
          ? "Remove the last `;` to return that value, or add a `return`."
          : "End it with a value, or `return null`.",
    });
  }
  return block(syntax.span, [body], constant(null, def.result, end));
}

function alwaysReturns(syntax: ast.Expr | undefined): boolean {
  if (syntax?.kind === "if") return alwaysReturns(syntax.yes) && (!syntax.no || alwaysReturns(syntax.no));
  return syntax?.kind === "block" ? alwaysReturns(syntax.statements.at(-1)) : syntax?.kind === "return";
}

/** A context for code that stands outside any function. */
function outside<T>(
  world: World,
  module: Module,
  { name, span }: Pick<FunctionDef, "name" | "span">,
  check: (context: Context) => T,
): T {
  const def = blankFunction(module, name, span);
  const attempt = new Attempt(RECURSION, undefined, true);
  const result = check(new Context(new TypeScope(world, module), def, attempt));
  finish(world, attempt);
  return result;
}

/** A constant is evaluated at each use, except that a collection is made once. */
export function checkConstant(world: World, def: ConstantDef): Node {
  const { span, syntax } = def;
  if (def.value === "resolving") {
    world.diagnostics.error("type", span, `Constant '${def.name}' is defined in terms of itself`);
    return invalid(span);
  }
  if (def.value) return def.value;
  def.value = "resolving";
  const maker = outside(world, def.module, def, (context) =>
    synthesize(context, def.name, [], span, (inner) => {
      const declared: Type | undefined = syntax.type && resolveType(inner.types, syntax.type);
      const value = checkValue(inner, syntax.value, declared);
      if (value.type.kind === "void") return inner.error("type", value.span, `Constant '${def.name}' gets no value`);
      return declared ? coerce(inner, value, declared, `constant ${def.name}`) : value;
    }),
  );
  const type = maker.result;
  const { node } = maker.body as Body;
  if (node.kind === "constant") def.value = node;
  else if (type.kind === "vector" || isKeyed(type)) def.value = { kind: "global", def: maker, type, span };
  else def.value = { kind: "call", callee: maker, args: [], type, span };
  return def.value;
}

/** Defaults are checked where they are used; this reports the errors of those that never are. */
export function checkFieldExpressions(world: World, def: StructDef): void {
  const fields = [...def.fields.values()];
  if (!fields.some(({ syntax }) => syntax.fallback || syntax.computed || syntax.constraint)) return;
  outside(world, def.module, def, (context) => {
    const record = buildRecord(context, def, [], def.span);
    for (const field of fields) readField(context, record, field, def.span);
  });
}
