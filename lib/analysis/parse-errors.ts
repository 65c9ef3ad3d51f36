import { behaviourOf } from "../ir/effects.js";
import { renumber } from "../ir/graph.js";
import { type Program, Value } from "../ir/ir.js";
import { type Shape, VOID } from "../ir/shape.js";
import { isAssignment, useOf } from "../storage/behaviour.js";

/**
 * The errors of a parse go wherever its whole result is copied. Only the types whose `#errors` a program asks for
 * pay for that, with an instruction beside each copy.
 */
export function carryParseErrors({ functions }: Program): void {
  const asked = new Set<Shape>();
  for (const func of functions)
    for (const { op, data, args } of func.instructions())
      if (op === "native" && data === "parse.errorList") asked.add(args[0].type);
  if (asked.size === 0) return;
  for (const func of functions) {
    for (const block of func.blocks) {
      for (const value of block.values.splice(0)) {
        block.add(value);
        const { op, args, site, type } = value;
        if (!asked.has(args[0]?.type) || (op !== "copy" && !isAssignment(useOf(behaviourOf(value), 0)))) continue;
        block.add(new Value("parse.handOn", VOID, [type === VOID ? args[0] : value, args.at(-1) as Value], site));
      }
    }
    renumber(func);
  }
}
