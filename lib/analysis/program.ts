import { hasOp } from "../ir/immediates.js";
import type { Program } from "../ir/ir.js";
import type { Declarations } from "../storage/behaviour.js";
import { applyLocks } from "./locks.js";
import { planParallelLoops } from "./par-plan.js";
import { settleProvisionalCopies } from "./provisional-copies.js";
import { StorageAnalysis } from "./storage/analysis.js";

/**
 * Completes a program that has just been lowered: each native gets what it declares, needless copies go, each `par` gets its plan,
 * and writes that may meet a lock their checks.
 */
export function analyseProgram(program: Program, declared: Declarations): void {
  for (const { blocks } of program.functions)
    for (const { values } of blocks)
      for (const value of values) if (hasOp(value, "native")) value.declared = declared.ofNative(value.data);
  settleProvisionalCopies(program);
  const storage = new StorageAnalysis(program);
  planParallelLoops(program, storage);
  applyLocks(program, storage);
}
