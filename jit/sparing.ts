/** Turns the plan of a function's copies into instructions, for both tiers. The function itself stays as it was lowered. */
import { ALWAYS, type CopyPlan } from "../lib/analysis/storage/needless-copies.js";
import { constant, Value } from "../lib/ir/ir.js";
import { INTEGER } from "../lib/ir/shape.js";

export const NO_WAIVERS = constant(0, INTEGER);

/** Gives what takes the place of an instruction, given its operands: a new instruction, one of those operands, or nothing. */
export type Sparing = (original: Value, args: Value[]) => Value | undefined;

/** `waivers` are those of the function's own caller. */
export function sparingBy({ dropped, skipped, waived }: CopyPlan, waivers: Value): Sparing {
  return (original, args) => {
    const { op, type, site } = original;
    if (op !== "copy" && op !== "call") return undefined;
    if (dropped.has(original)) return args[0];
    const { callee, name, data } = original;
    if (waived.has(original))
      return Object.assign(new Value(op, type, args, site), { callee, name, data: waived.get(original) });
    const wanted = skipped.get(original);
    const given = wanted === ALWAYS ? constant(ALWAYS, INTEGER) : waivers;
    if (!wanted || (given.op === "const" && !((given.data as number) & wanted))) return undefined;
    return Object.assign(new Value("copy.unless", type, [args[0], given, constant(wanted, INTEGER)], site), {
      name,
      data,
    });
  };
}
