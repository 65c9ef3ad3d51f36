import { behaviourOf } from "../ir/effects.js";
import { tidy } from "../ir/graph.js";
import { type Func, type Program, Value } from "../ir/ir.js";
import { INTEGER, VOID } from "../ir/shape.js";
import { checksBefore, locksParts } from "./lock-checks.js";
import type { StorageAnalysis } from "./storage/analysis.js";
import type { Summary } from "./storage/summary.js";

/**
 * Writing through `const`, to a constant or to a locked record fails at run time. Almost no program
 * can do so, and those pay nothing: only when some write may reach a lock does every write check.
 */
export function applyLocks(program: Program, storage: StorageAnalysis): void {
  let readsConstants = false;
  for (const func of program.functions) {
    const marks: Value[] = [];
    for (const value of func.instructions()) {
      const { operands, result } = behaviourOf(value);
      if (value.op === "lock.const") marks.push(value);
      program.checksLocks ||= operands[0]?.keptIn === "lock";
      readsConstants ||= result.from.includes("constant");
    }
    if (marks.length > 0) settleMarks(program, func, marks, storage.of(func));
  }
  program.checksLocks ||= readsConstants && program.functions.some((func) => storage.of(func).writesConstants);
  if (!program.checksLocks) return;
  const hasLockedParts = locksParts(program.functions);
  for (const func of program.functions) checkEveryWrite(func, hasLockedParts);
}

function settleMarks(program: Program, func: Func, marks: readonly Value[], summary: Summary): void {
  for (const mark of marks) {
    const index = func.params.indexOf(mark.args[0]);
    if (index < 0 ? summary.writesConstVariables : summary.mayWrite(index)) mark.op = "lock.hold";
  }
  for (const block of func.blocks) block.values = block.values.filter(({ op }) => op !== "lock.const");
  if (marks.some(({ op }) => op === "lock.hold")) {
    program.checksLocks = true;
    const held = new Value("lock.mark", INTEGER, [], marks[0].site);
    held.block = func.blocks[0];
    held.block.values.unshift(held);
    for (const block of func.blocks)
      if (block.end.kind === "return") block.add(new Value("lock.release", VOID, [held], held.site));
  }
  tidy(func);
}

function checkEveryWrite(func: Func, hasLockedParts: boolean): void {
  for (const block of func.blocks) {
    for (const value of block.values.splice(0)) {
      for (const check of checksBefore(value, hasLockedParts)) block.add(check);
      block.add(value);
    }
  }
  tidy(func);
}
