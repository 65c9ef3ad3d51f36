import type { Program } from "../ir/ir.js";
import { applyLocks } from "./locks.js";
import { planParallelLoops } from "./par-plan.js";
import { WriteAnalysis } from "./writes.js";

/** Completes a program that has just been lowered: each `par` gets its plan, and writes that may meet a lock their checks. */
export function analyseProgram(program: Program): void {
  const writes = new WriteAnalysis(program);
  planParallelLoops(program, writes);
  applyLocks(program, writes);
}
