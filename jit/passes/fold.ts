/** Computes what is known at compile time, and removes the branches that this decides. */

import { exactOperatorOf } from "../../lib/ir/arithmetic.js";
import { effectOf, isNeverNull } from "../../lib/ir/effects.js";
import { type Constant, constant, type Func, type Value } from "../../lib/ir/ir.js";
import { INT32, type Operator, operandName, templateOf } from "../../lib/ir/ops/op.js";
import { opOf } from "../../lib/ir/ops/table.js";
import { BOOLEAN, isReference } from "../../lib/ir/shape.js";
import { compileTemplate, type Linker } from "../../lib/ir/template.js";
import { Failure } from "../../lib/runtime/failure.js";
import * as helpers from "../../lib/runtime/helpers.js";
import { NULL, toBigInt, Wide } from "../../lib/runtime/integer.js";
import type { Code } from "../../lib/runtime/routine.js";
import { type Insert, integer, numberOf, REMOVE, rewrite } from "./edit.js";
import { callDirectly } from "./inline.js";
import type { PassContext } from "./pass.js";
import { isPassedCheck, straighten } from "./straighten.js";

const MAX_TEXT_LENGTH = 1000;
const evaluators = new Map<string, Code>();

/** Runs the op's own template, so the result is the one that it would have at run time. */
function evaluate(value: Value, linker: Linker): Value | undefined {
  const op = opOf(value);
  const { args, type } = value;
  if (op.binds === "native" || isReference(type) || type.kind === "void") return undefined;
  if (args.some((arg) => arg.op !== "const" || arg.data === undefined)) return undefined;
  const effect = effectOf(value);
  if (effect !== "pure" && effect !== "trap") return undefined;
  const body = `let t, u; return ${templateOf(op, value)};`;
  const run =
    evaluators.get(body) ?? compileTemplate<Code>(["k", ...args.map((_, index) => operandName(index))], body, helpers);
  evaluators.set(body, run);
  try {
    const result = run(op.binds && linker.bindingOf(value), ...args.map((arg) => linker.constantOf(arg)));
    if (result instanceof Wide) return constant(result === NULL ? null : toBigInt(result), type);
    return typeof result === "string" && result.length > MAX_TEXT_LENGTH
      ? undefined
      : constant(result as Constant, type);
  } catch (error) {
    // It is to fail when, and if, it runs.
    if (error instanceof Failure) return undefined;
    throw error;
  }
}

/** `x % 2^k == 0` needs no division, whatever the sign. */
function testBits([rest, zero]: readonly Value[], insert: Insert): Value | undefined {
  const divisor = rest.op === "int.rem" && numberOf(zero) === 0 ? (numberOf(rest.args[1]) ?? 0) : 0;
  // `&` sees only 32 bits, so it can tell a power of two only among the divisors that fit them.
  if (divisor < 2 || divisor > INT32.max || (divisor & (divisor - 1)) !== 0) return undefined;
  return insert("int.lacksBits", BOOLEAN, [rest.args[0], integer(divisor - 1)], { profile: rest.profile });
}

/** `x + 0`, `x - 0` and `x * 1`. */
function dropIdentity(operator: Operator, [a, b]: readonly Value[]): Value | undefined {
  const identity = operator === "mul" ? 1 : 0;
  if (numberOf(b) === identity) return a;
  return operator !== "sub" && numberOf(a) === identity ? b : undefined;
}

function isEmptyText({ op, data }: Value): boolean {
  return op === "const" && data === "";
}

function simplify(value: Value, insert: Insert): Value | undefined {
  const operator = exactOperatorOf(value);
  if (operator) return dropIdentity(operator, value.args);
  const { 0: a, 1: b } = value.args;
  const made = a?.op === "closure.new" ? (a.callee as Func) : undefined;
  switch (value.op) {
    case "int.eq":
      return testBits(value.args, insert);
    case "text.concat":
      if (isEmptyText(a)) return b;
      return isEmptyText(b) ? a : undefined;
    case "not":
      return a.op === "not" ? a.args[0] : undefined;
    case "isNull":
      return isNeverNull(a) ? constant(false, BOOLEAN) : undefined;
    case "record.require":
      return isNeverNull(a) ? a : undefined;
    case "check.true":
    case "check.false":
      if (a.op === "not")
        return insert(value.op === "check.true" ? "check.false" : "check.true", value.type, [a.args[0]]);
      return isPassedCheck(value) ? REMOVE : undefined;
    case "closure.made":
      return made && constant(made === value.callee, BOOLEAN);
    case "closure.environment":
      return made && a.args[0]?.type === value.type ? a.args[0] : undefined;
    case "iterator.done":
      return made && insert("record.get", BOOLEAN, [a.args[0]], { slot: a.args[0].type.slots[0] });
    case "invoke":
      return made && callDirectly(value, made, insert);
    default:
      return undefined;
  }
}

export function foldConstants(unit: Func, { linker }: PassContext): boolean {
  const changed = rewrite(unit.blocks, (value, insert) =>
    value.materialisedAt ? undefined : (evaluate(value, linker) ?? simplify(value, insert)),
  );
  return straighten(unit) || changed;
}
