import { renumber } from "../ir/graph.js";
import { type Program, Value } from "../ir/ir.js";
import { type Shape, VOID } from "../ir/shape.js";

/** The ops that put their second operand in the place of their first. */
const REPLACING: ReadonlySet<string> = new Set(["assign", "record.replace", "record.replaceOwned"]);

/**
 * The errors of a parse go wherever its whole result is copied. Only the types whose `#errors` a program asks for
 * pay for that, with a native beside each copy, which no pass can see through.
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
        const { op, args, site } = value;
        block.add(value);
        if ((op !== "copy" && !REPLACING.has(op)) || !asked.has(args[0].type)) continue;
        const handOn = new Value("native", VOID, [op === "assign" ? args[0] : value, args.at(-1) as Value], site);
        handOn.data = "parse.handOn";
        block.add(handOn);
      }
    }
    renumber(func);
  }
}
