/**
 * The `halves` pass: lowers integers that need all 64 bits to pairs of 32-bit variables, so that they need no box. Bit
 * operations work on the halves. Arithmetic works on the exact low half and on an estimate, a double near the whole,
 * which fixes the high half. Each result is a `half.join`, which is never made unless other code wants the box.
 */

import { exactOperatorOf } from "../../lib/ir/arithmetic.js";
import { incomingEdges, resolved } from "../../lib/ir/graph.js";
import { constant, type Func, Value } from "../../lib/ir/ir.js";
import { DIVISOR_LIMIT, ESTIMATE_TOLERANCE } from "../../lib/ir/ops/int64.js";
import { lacks, type Operator, Seen } from "../../lib/ir/ops/op.js";
import type { OpName } from "../../lib/ir/ops/table.js";
import { BOOLEAN, FLOAT, INTEGER, VOID } from "../../lib/ir/shape.js";
import { findReachingCheckpoints } from "../checkpoints.js";
import { has, type Insert, integer, numberOf, profileExcludes, rewrite, splitParam } from "./edit.js";
import type { PassContext } from "./pass.js";

/** How each operator is carried out on the estimate, and on the low half. */
const ARITHMETIC: Readonly<Record<Operator, readonly [onEstimate: OpName, onLow: OpName]>> = {
  add: ["float.add", "half.add"],
  sub: ["float.sub", "half.sub"],
  mul: ["float.mul", "half.mul"],
};
const ESTIMATING_OPS: ReadonlySet<Value["op"]> = new Set(Object.values(ARITHMETIC).map(([onEstimate]) => onEstimate));
/** One rounding is off by at most 2^-53 of the size, so by this much below 2^63. */
const ROUNDING_ERROR = 2 ** 10;
/**
 * An estimate is used again only if it took no more roundings than this, which is 7. Relative errors add up in a
 * product, and do not grow in a sum of terms that are not negative. So it is off by under half the tolerance.
 */
const MAX_ROUNDINGS = ESTIMATE_TOLERANCE / ROUNDING_ERROR / 2 - 1;

function bitsOf({ op, data }: Value): bigint | undefined {
  return op === "const" && (typeof data === "number" || typeof data === "bigint") ? BigInt(data) : undefined;
}

function halfOf(value: Value, which: "half.high" | "half.low", insert: Insert): Value {
  const bits = bitsOf(value);
  if (bits !== undefined) return integer(Number(BigInt.asIntN(32, which === "half.high" ? bits >> 32n : bits)));
  if (value.op === "half.unsigned") return which === "half.high" ? integer(0) : value.args[0];
  return value.op === "half.join" ? value.args[which === "half.high" ? 0 : 1] : insert(which, INTEGER, [value]);
}

function halvesOf(value: Value, insert: Insert): [high: Value, low: Value] {
  return [halfOf(value, "half.high", insert), halfOf(value, "half.low", insert)];
}

function roundingsIn({ op, args }: Value): number {
  return ESTIMATING_OPS.has(op) ? args.reduce((sum, arg) => sum + roundingsIn(arg), 1) : 1;
}

/** Rewrites one instruction. */
class Splitter {
  readonly #value: Value;
  readonly #insert: Insert;

  constructor(value: Value, insert: Insert) {
    this.#value = value;
    this.#insert = insert;
  }

  split(): Value | undefined {
    const { op, args } = this.#value;
    const operator = exactOperatorOf(this.#value);
    if (operator) return this.#compute(...ARITHMETIC[operator]);
    if (op === "int.and" || op === "int.or" || op === "int.xor") return this.#combine(op);
    if (op === "int.rem") return profileExcludes(this.#value, Seen.wideSecond) ? this.#remainder() : undefined;
    const count = op === "int.shl" || op === "int.shr" ? (numberOf(args[1]) ?? 0) : 0;
    return count > 0 && count < 64 ? this.#shift(op === "int.shl", count) : undefined;
  }

  #word(op: OpName, ...args: Value[]): Value {
    return this.#insert(op, INTEGER, args, { profile: undefined });
  }

  /** An operand that has been checked not to be null. */
  #operand(index: number): Value {
    const operand = this.#value.args[index];
    if (
      bitsOf(operand) !== undefined ||
      operand.op === "half.unsigned" ||
      (operand.op === "half.join" && operand.args[0].op === "half.highOfNear")
    )
      return operand;
    if (operand.op !== "half.join" && profileExcludes(this.#value, index === 0 ? Seen.wideFirst : Seen.wideSecond))
      return this.#insert("check.number", INTEGER, [operand]);
    const halves = halvesOf(operand, this.#insert);
    this.#insert("half.checkPresent", VOID, [halves[0]]);
    return this.#word("half.join", ...halves);
  }

  /** A double whose error is small next to its own size. */
  #estimateOf(operand: Value): Value {
    const bits = bitsOf(operand);
    if (bits !== undefined) return constant(Number(bits), FLOAT);
    if (operand.op !== "half.join") return this.#insert("int.to.float", FLOAT, [operand]);
    const [high, low] = operand.args;
    const estimate = high.op === "half.highOfNear" ? high.args[0] : undefined;
    if (estimate && roundingsIn(estimate) <= MAX_ROUNDINGS) {
      if (estimate.op === "float.mul") return estimate;
      // A sum loses its precision only if its terms cancel.
      const profile = this.#value.profile?.part("signs");
      if (estimate.op === "float.add" && profileExcludes({ profile })) {
        for (const term of estimate.args)
          this.#insert("check.true", VOID, [this.#insert("float.le", BOOLEAN, [constant(0, FLOAT), term])], {
            profile,
          });
        return estimate;
      }
    }
    return this.#insert("half.near", FLOAT, [high, low]);
  }

  #compute(onEstimate: OpName, onLow: OpName): Value {
    const operands = [this.#operand(0), this.#operand(1)];
    const estimate = this.#insert(
      onEstimate,
      FLOAT,
      operands.map((operand) => this.#estimateOf(operand)),
    );
    const low = this.#word(onLow, ...operands.map((operand) => halfOf(operand, "half.low", this.#insert)));
    this.#insert("half.checkFits", VOID, [estimate]);
    return this.#word("half.join", this.#word("half.highOfNear", estimate, low), low);
  }

  #combine(op: OpName): Value {
    const [a, b] = [halvesOf(this.#operand(0), this.#insert), halvesOf(this.#operand(1), this.#insert)];
    const low = this.#word(op, a[1], b[1]);
    if (op !== "int.and" || (numberOf(a[0]) !== 0 && numberOf(b[0]) !== 0))
      return this.#word("half.join", this.#word(op, a[0], b[0]), low);
    return [a[1], b[1]].some((mask) => (numberOf(mask) ?? -1) >= 0) ? low : this.#word("half.unsigned", low);
  }

  #shift(isLeft: boolean, count: number): Value {
    const [high, low] = halvesOf(this.#operand(0), this.#insert);
    const by = (op: OpName, word: Value, places: number): Value => this.#word(op, word, integer(places));
    if (count >= 32)
      return isLeft
        ? this.#word("half.join", by("half.shl", low, count - 32), integer(0))
        : by("int.shr", high, count - 32);
    const middle = (places: number): Value =>
      this.#word("int.or", by("half.shl", high, places), by("half.shrUnsigned", low, 32 - places));
    return isLeft
      ? this.#word("half.join", middle(count), by("half.shl", low, count))
      : this.#word("half.join", by("int.shr", high, count), middle(32 - count));
  }

  #remainder(): Value {
    const [dividend, divisor] = [this.#operand(0), this.#operand(1)];
    for (const pair of [
      [integer(0), divisor],
      [divisor, integer(DIVISOR_LIMIT)],
    ])
      this.#insert("check.true", VOID, [this.#insert("int.lt", BOOLEAN, pair)]);
    const profile = this.#value.profile?.part("divisor");
    return this.#insert(
      "half.rem",
      INTEGER,
      [this.#estimateOf(dividend), halfOf(dividend, "half.low", this.#insert), divisor],
      { profile },
    );
  }
}

function passHalves(param: Value): void {
  splitParam(
    param,
    halvesOf,
    (block) =>
      new Value(
        "half.join",
        INTEGER,
        ["High", "Low"].map((half) => block.addParam(INTEGER, `${param.name ?? ""}${half}`)),
      ),
  );
}

function splitParams(unit: Func): void {
  for (let changed = true; changed; ) {
    changed = false;
    for (const block of unit.blocks.slice(1)) {
      const edges = incomingEdges(block);
      const joined = block.params.filter((_, index) =>
        edges.some(({ args }) => resolved(args[index]).op === "half.join"),
      );
      joined.forEach(passHalves);
      changed ||= joined.length > 0;
    }
  }
}

export function lowerInt64(unit: Func, { guesses }: PassContext): boolean {
  if (!guesses || !has(unit, (value) => !lacks(value.profile?.seen ?? 0, Seen.wide))) return false;
  const { before } = findReachingCheckpoints(unit);
  const isWide = (value: Value): boolean =>
    profileExcludes(value, Seen.null) && !profileExcludes(value, Seen.wide) && before.has(value);
  if (!rewrite(unit.blocks, (value, insert) => (isWide(value) ? new Splitter(value, insert).split() : undefined)))
    return false;
  splitParams(unit);
  rewrite(unit.blocks, ({ op, args: [whole] }, insert) =>
    (op === "half.high" || op === "half.low") && whole.op === "half.join" ? halfOf(whole, op, insert) : undefined,
  );
  return true;
}
