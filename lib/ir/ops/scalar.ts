/** Floats, booleans and null. */

import type { Value } from "../ir.js";
import { INT32, lacks, MAX_SAFE, type Op, SAFE, Seen } from "./op.js";
import { cheap, infallible, pure, reading } from "./row.js";

export const rounded = (value: Value, expression: string): string =>
  value.type.kind === "single" ? `Math.fround(${expression})` : expression;
const unary = (expression: string): Op => pure(["real"], "real", (value) => rounded(value, expression));
const binary = (expression: string): Op => pure(["real", "real"], "real", (value) => rounded(value, expression));
const math = (name: string): Op => unary(`Math.${name}(a)`);

/** Floats are equal when they are close; at exactly the tolerance neither `==` nor `!=` holds. */
function distance(relation: string): (value: Value) => string {
  return ({ args }) =>
    args[0].type.kind === "single"
      ? `Math.abs(Math.fround(a - b)) ${relation} ${Math.fround(1e-6)}`
      : `Math.abs(a - b) ${relation} 1e-9`;
}

function truncation(js: string): Op {
  return pure(["real"], "integer", js, {
    profiles: true,
    fast: (_, seen) =>
      lacks(seen, Seen.pastInt32 | Seen.wide | Seen.null)
        ? { test: "a < 2147483648 && a > -2147483649", value: "a | 0", isGuess: true, range: INT32 }
        : {
            test: `Math.abs(a) <= ${MAX_SAFE}`,
            value: "Math.trunc(a) + 0",
            isGuess: lacks(seen, Seen.wide | Seen.null),
            range: SAFE,
          },
  });
}

function nullTest({ args: [{ type }] }: Value): string {
  switch (type.kind) {
    case "integer":
      return "a === NULL";
    case "float":
    case "single":
      return "a !== a";
    case "text":
      return 'a === "\\0"';
    case "character":
    case "enum":
      return "a === 0";
    case "vector":
      return "a.capacity < 0";
    case "keyed":
      return "false";
    default:
      return "a === k";
  }
}

export const SCALAR_OPS = {
  not: cheap(pure(["boolean"], "boolean", "!a")),
  /** Adding to a null vector makes it a real one. */
  isNull: cheap(infallible([reading("any", "length")], "boolean", nullTest, { binds: "operand.missing" })),
  "code.eq": cheap(pure(["code", "code"], "boolean", "a === b")),
  "code.lt": cheap(pure(["code", "code"], "boolean", "a < b")),
  "code.le": cheap(pure(["code", "code"], "boolean", "a <= b")),

  "float.add": cheap(binary("a + b")),
  "float.sub": cheap(binary("a - b")),
  "float.mul": cheap(binary("a * b")),
  "float.div": cheap(binary("a / b")),
  "float.rem": binary("a % b"),
  "float.pow": binary("power(a, b)"),
  "float.atan2": binary("Math.atan2(a, b)"),
  "float.min": cheap(binary("a !== a || a <= b ? a : b")),
  "float.max": cheap(binary("a !== a || a >= b ? a : b")),
  "float.neg": cheap(pure(["real"], "real", "-a")),
  "float.round": cheap(unary("Math.sign(a) * Math.round(Math.abs(a))")),
  "float.abs": cheap(math("abs")),
  "float.floor": cheap(math("floor")),
  "float.ceil": cheap(math("ceil")),
  "float.sqrt": cheap(math("sqrt")),
  "float.sin": math("sin"),
  "float.cos": math("cos"),
  "float.tan": math("tan"),
  "float.asin": math("asin"),
  "float.acos": math("acos"),
  "float.atan": math("atan"),
  "float.ln": unary("logarithm(a)"),
  "float.eq": cheap(pure(["real", "real"], "boolean", distance("<"))),
  "float.ne": cheap(pure(["real", "real"], "boolean", (value) => `${distance(">")(value)} || a !== a || b !== b`)),
  "float.lt": cheap(pure(["real", "real"], "boolean", "a < b")),
  "float.le": cheap(pure(["real", "real"], "boolean", "a <= b")),
  /** These three are exact, and put null, which is NaN, below every number and equal to itself. */
  "float.same": cheap(pure(["real", "real"], "boolean", "a === b || (a !== a && b !== b)")),
  "float.below": cheap(pure(["real", "real"], "boolean", "a < b || (a !== a && b === b)")),
  "float.atMost": cheap(pure(["real", "real"], "boolean", "a <= b || a !== a")),
  "float.to.single": cheap(pure(["real"], "single", "Math.fround(a)")),
  "single.to.float": cheap(pure(["single"], "float", "a")),
  "float.to.int": cheap(truncation("floatToInt(a)")),
  "float.to.intOrNull": cheap(truncation(`a >= ${2 ** 63} ? NULL : floatToInt(a)`)),
  "float.shown": cheap(
    pure(["real"], "text", ({ args }) => (args[0].type.kind === "single" ? "singleShown(a)" : "floatShown(a)")),
  ),
  "float.to.text": pure(["real"], "text", ({ args }) =>
    args[0].type.kind === "single" ? "singleToText(a)" : "floatToText(a)",
  ),
} satisfies Record<string, Op>;
