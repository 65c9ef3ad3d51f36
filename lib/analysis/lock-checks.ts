/** A lock can cover one record inside a vector or a struct, so the check before a write depends on how much that changes. */
import { behaviourOf, forEachUse } from "../ir/effects.js";
import { type Func, Value } from "../ir/ir.js";
import { type OpName, opOf } from "../ir/ops/table.js";
import { VOID } from "../ir/shape.js";
import type { Change } from "../storage/behaviour.js";

const CHECKS: Readonly<Record<Change, OpName>> = {
  slot: "lock.check",
  length: "lock.check",
  blank: "lock.check",
  room: "lock.check",
  members: "lock.check",
  element: "lock.checkElement",
  tail: "lock.checkFrom",
  content: "lock.checkWhole",
  all: "lock.checkWhole",
  whole: "lock.checkWhole",
  wholeUnlessElement: "lock.checkOwned",
};

/** Whether some lock may be on a part of something that is not locked itself. A constant is never such a part. */
export function locksParts(functions: readonly Func[]): boolean {
  const locks = (value: Value): boolean => {
    const { operands, runs } = behaviourOf(value);
    return runs === "work" || operands.some(({ keptIn }) => keptIn === "scope" || keptIn === "lock");
  };
  return functions.some((func) => [...func.instructions()].some(locks));
}

export function checksBefore(write: Value, hasLockedParts: boolean): Value[] {
  const checks: Value[] = [];
  forEachUse(write, ({ type }, { writes }, index) => {
    // Variables are never locked.
    if (!writes || type.role === "frame") return;
    const hasParts = hasLockedParts && (type.kind === "vector" || type.kind === "record");
    // An element is left alone, so its lock is not in the way.
    const op = hasParts || writes === "wholeUnlessElement" ? CHECKS[writes] : "lock.check";
    checks.push(new Value(op, VOID, write.args.slice(index, index + opOf({ op }).args.length), write.site));
  });
  return checks;
}
