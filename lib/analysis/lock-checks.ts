/** A lock can cover one record inside a vector or a struct, so the check before a write depends on how much that changes. */
import { hasOp } from "../ir/immediates.js";
import { type Func, Value } from "../ir/ir.js";
import { VOID } from "../ir/shape.js";

type Check = readonly [op: Value["op"], ...operands: number[]];

const SHALLOW: readonly Check[] = [["lock.check", 0]];
const WHOLE: readonly Check[] = [["lock.checkWhole", 0]];
const FROM_INDEX: readonly Check[] = [["lock.checkFrom", 0, 1]];

/** By op or native. Any other write to a vector or a record counts as one to the whole of it. */
const CHECKS: Readonly<Record<string, readonly Check[]>> = {
  "record.set": SHALLOW,
  "record.init": SHALLOW,
  "element.set": SHALLOW,
  "vector.extend": SHALLOW,
  "vector.append": SHALLOW,
  "vector.pushLinked": SHALLOW,
  "vector.reserve": SHALLOW,
  "vector.remove": FROM_INDEX,
  "vector.rotate": FROM_INDEX,
  "vector.replaceLinked": [["lock.checkElement", 0, 1]],
  "record.replaceOwned": [["lock.checkOwned", 0]],
  "keyed.replace": [...SHALLOW, ["lock.checkWhole", 1]],
};

/** Whether some lock may be on a part of something that is not locked itself. A constant is never such a part. */
export function locksParts(functions: readonly Func[]): boolean {
  return functions.some((func) =>
    [...func.instructions()].some(({ op }) => op === "lock.hold" || op === "lock.set" || op === "par"),
  );
}

export function checksBefore(write: Value, hasLockedParts: boolean): Value[] {
  const { kind } = write.args[0].type;
  const name = hasOp(write, "native") ? write.data : write.op;
  const checks = CHECKS[name] ?? (kind === "vector" || kind === "record" ? WHOLE : SHALLOW);
  return (hasLockedParts ? checks : SHALLOW).map(
    ([op, ...operands]) =>
      new Value(
        op,
        VOID,
        operands.map((index) => write.args[index]),
        write.site,
      ),
  );
}
