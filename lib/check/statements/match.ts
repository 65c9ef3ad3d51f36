/** `match`, as a chain of tests. */

import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { showingNull } from "../conversions/booleans.js";
import { guideFrom, unify } from "../conversions/unify.js";
import { checkCondition } from "../expressions/conditions.js";
import { checkPattern, coveredVariants, isIrrefutable } from "../expressions/patterns.js";
import { knowsVariant } from "../modules/edition-names.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import { enumOf, findVariant } from "../scope/variants.js";
import { and, block, conditional, constant, type Node, nothing } from "../types/tree.js";
import { isSilent, type Type, typeName } from "../types/types.js";
import { observation } from "./control.js";

export function checkMatch(context: Context, syntax: ast.ExprOf<"match">, expected?: Type): Node {
  const { span } = syntax;
  const statements: Node[] = [];
  let value = checkValue(context, syntax.subject);
  if (value.type.kind === "void")
    value = context.error("type", value.span, "match requires an enum, struct, or scalar type");
  const subject = context.hold(showingNull(context, value), statements);
  let guide = expected;
  const arms = syntax.arms.map((arm) =>
    context.withBindings(() => {
      const matches = checkPattern(context, arm.pattern, subject);
      const test = arm.guard ? and(matches, checkGuard(context, arm.guard)) : matches;
      const outerBlock = context.currentBlock;
      context.currentBlock = arm;
      const body = block(
        arm.body.span,
        observation(context, arm.body.span),
        context.inBlock(() => context.recursion.expression(context, arm.body, guide)),
      );
      context.currentBlock = outerBlock;
      guide ??= guideFrom(body.type);
      return { test, body };
    }),
  );
  const isComplete = checkCoverage(context, syntax, subject.type);
  const [type, bodies] = unify(
    context,
    arms.map(({ body }) => body),
    expected,
    (wanted, found) => `cannot unify: ${wanted} and ${found}`,
  );
  // Even a complete match on an enum can meet null, so every chain ends in the null result.
  const diverges = isComplete && bodies.length > 0 && bodies.every((body) => body.type.kind === "never");
  const noValue = type.kind === "void" || type.kind === "never" ? nothing(span) : constant(null, type, span);
  const unmatched = diverges ? returnNull(context, bodies[0].type, span) : noValue;
  const result = type.kind === "never" ? unmatched.type : type;
  return block(
    span,
    statements,
    arms.reduceRight((rest, { test }, index) => conditional(test, bodies[index], rest, result, span), unmatched),
  );
}

function checkGuard(context: Context, syntax: ast.Expr): Node {
  if (syntax.kind === "is" || (syntax.kind === "binary" && syntax.operator === "&&"))
    return checkCondition(context, syntax);
  const guard = checkValue(context, syntax);
  return guard.type.kind === "boolean" || isSilent(guard.type)
    ? guard
    : context.error("type", guard.span, `guard must be boolean, got ${typeName(guard.type)}`);
}

/** Reports missing variants and arms that cannot be reached. True when some arm always matches. */
function checkCoverage(context: Context, { arms, subject }: ast.ExprOf<"match">, type: Type): boolean {
  const def = enumOf(type);
  const covered = new Set<string>();
  let coversAll = false;
  for (const { pattern, guard } of arms) {
    const names = coveredVariants(pattern);
    if (coversAll || (names.length > 0 && names.every((name) => covered.has(name)))) {
      context.warn(
        "unreachable",
        pattern.span,
        `unreachable arm: ${coversAll ? "everything" : names.join(" | ")} already matched`,
      );
    }
    if (guard) continue;
    coversAll ||= isIrrefutable(pattern) || (!def && type.kind === "struct" && names.length > 0);
    for (const name of names) covered.add(name);
  }
  if (coversAll || !def) return coversAll || (covered.has("true") && covered.has("false"));
  const missing = def.variants
    .filter((variant) => !covered.has(variant.name) && knowsVariant(context.module, variant))
    .map(({ name }) => name);
  if (missing.length > 0 && [...covered].every((name) => name === "null" || findVariant(def, name))) {
    context.error("pattern", subject.span, `match on ${def.name} is not exhaustive — missing: ${missing.join(", ")}`, {
      hint: "Add an arm for each, or `_ => ...` for the rest. An arm with a guard does not count.",
    });
  }
  return true;
}

function returnNull({ def }: Context, never: Type, span: Span): Node {
  const givesValue = def.result.kind !== "void" && !def.isGenerator;
  return { kind: "return", value: givesValue ? constant(null, def.result, span) : undefined, type: never, span };
}
