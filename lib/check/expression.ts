/** Hands each kind of expression and statement to the room that checks it. */
import type * as ast from "../syntax/ast.js";
import { checkAttribute } from "./builtins/attributes.js";
import { checkCall } from "./call-expression.js";
import { checkLambda } from "./calls/lambda.js";
import { convert } from "./conversions/coerce.js";
import { fitted } from "./conversions/narrowing.js";
import { checkField, checkIndex } from "./expressions/access.js";
import { checkCast } from "./expressions/cast.js";
import { checkIs } from "./expressions/conditions.js";
import { checkText } from "./expressions/format.js";
import { checkName } from "./expressions/names.js";
import { checkOrDefault, checkRequired } from "./expressions/nulls.js";
import { checkBinary, checkUnary } from "./expressions/operators.js";
import { checkRecord } from "./literals/records.js";
import { checkComprehension, checkRepeat, checkVector } from "./literals/vectors.js";
import { checkParallelBlock } from "./parallel/par.js";
import { memberValue } from "./places/binding.js";
import type { Context } from "./scope/context.js";
import { checkValue } from "./scope/recursion.js";
import { checkAssignment } from "./statements/assign.js";
import { checkBlock, checkIf, checkJump, checkReturn, checkYield } from "./statements/control.js";
import { checkFor, checkWhile } from "./statements/loops.js";
import { checkMatch } from "./statements/match.js";
import { constant, invalid, type Node } from "./types/tree.js";
import { BOOLEAN, CHARACTER, FLOAT, INTEGER, NULL, SINGLE, type Type, VOID } from "./types/types.js";

const LITERAL_TYPES = { integer: INTEGER, float: FLOAT, single: SINGLE, character: CHARACTER, boolean: BOOLEAN };

/** An `expected` of void means that the value is discarded. */
export function checkExpression(context: Context, syntax: ast.Expr, expected?: Type): Node {
  const { span } = syntax;
  switch (syntax.kind) {
    case "integer":
    case "float":
    case "single":
    case "character":
    case "boolean":
      return constant(syntax.value, LITERAL_TYPES[syntax.kind], span);
    case "null":
      return constant(null, NULL, span);
    case "text":
      return checkText(context, syntax, expected);
    case "name":
      return checkName(context, syntax.path, expected);
    case "type":
      return context.error("type", span, "Expected '.parse(' after vector<T>");
    case "tuple":
      return checkTuple(context, syntax, expected);
    case "vector":
      return checkVector(context, syntax, expected);
    case "repeat":
      return checkRepeat(context, syntax, expected);
    case "comprehension":
      return checkComprehension(context, syntax.loop, expected);
    case "record":
      return checkRecord(context, syntax, expected);
    case "lambda":
      return checkLambda(context, syntax, expected);
    case "unary":
      return checkUnary(context, syntax);
    case "link":
      checkValue(context, syntax.place);
      return context.error("syntax", span, "`&` makes a link only in `name = &place`", {
        hint: "Pass or use the value itself; to ask whether two names are one record, write `&a == &b`.",
      });
    case "orDefault":
      return checkOrDefault(context, syntax, expected);
    case "required":
      return checkRequired(context, syntax, expected);
    case "binary":
      return checkBinary(context, syntax, expected);
    case "cast":
      return checkCast(context, syntax);
    case "is":
      return context.withBindings(() => checkIs(context, syntax));
    case "range":
      return context.error("type", span, "A range is not a value", {
        hint: "Loop over it, or collect it: `[for i in a..b { i }]`.",
      });
    case "field":
      return checkField(context, syntax);
    case "index":
      return checkIndex(context, syntax);
    case "attribute":
      return checkAttribute(context, syntax, expected);
    case "call":
      return checkCall(context, syntax, expected);
    case "assign":
      return checkAssignment(context, syntax);
    case "block":
      return checkBlock(context, syntax, expected);
    case "if":
      return checkIf(context, syntax, expected);
    case "match":
      return checkMatch(context, syntax, expected);
    case "while":
      return checkWhile(context, syntax);
    case "for":
      return checkFor(context, syntax, () => checkBlock(context, syntax.body, VOID));
    case "parallel":
      return checkParallelBlock(context, syntax);
    case "break":
    case "continue":
      return checkJump(context, syntax);
    case "return":
      return checkReturn(context, syntax.value, span);
    case "yield":
      return checkYield(context, syntax);
    case "invalid":
      return invalid(span);
  }
}

function checkTuple(context: Context, { items: parts, span }: ast.ExprOf<"tuple">, expected?: Type): Node {
  const wanted = expected?.kind === "tuple" && expected.items.length === parts.length ? expected.items : undefined;
  const items = parts.map((part, index) => {
    const item = checkValue(context, part, wanted?.[index]);
    if (item.type.kind === "void") return context.error("type", item.span, "A tuple member needs a value");
    const converted = wanted && convert(context, item, wanted[index]);
    return memberValue(context, converted ? fitted(context, converted, wanted[index]) : item);
  });
  return { kind: "tuple", items, type: { kind: "tuple", items: items.map(({ type }) => type) }, span };
}
