import { hasOp, type ParPlan, type ValueOf } from "../ir/immediates.js";
import type { Func, Program } from "../ir/ir.js";
import { opOf } from "../ir/ops/table.js";
import { isReference, type Shape, type Slot } from "../ir/shape.js";
import { CONSTANTS, parameterBit, type WriteAnalysis } from "./writes.js";

/** The ops that look at no slot of a record, or only at the one they name. */
const SHALLOW: ReadonlySet<string> = new Set(
  "call invoke par isNull collection.isNull record.get record.set record.eq record.require vector.length vector.locate element.get element.view keyed.length keyed.find cursor.open cursor.next lock.const lock.hold lock.check".split(
    " ",
  ),
);

export function planParallelLoops(program: Program, writes: WriteAnalysis): void {
  for (const func of program.functions) {
    for (const value of func.instructions()) {
      if (!hasOp(value, "par")) continue;
      const plan = planLoop(value, writes);
      value.data = plan;
      program.checksLocks ||= plan.locksInputs;
      for (const { type } of [value, ...value.args])
        visitShapes(type, new Set(), (shape) => (shape.isShared ||= shape.kind === "vector"));
    }
  }
}

function visitShapes(shape: Shape, seen: Set<Shape>, visit: (shape: Shape) => void): void {
  if (seen.has(shape) || !isReference(shape)) return;
  seen.add(shape);
  visit(shape);
  if (shape.element) visitShapes(shape.element, seen, visit);
  for (const slot of shape.slots) visitShapes(slot.shape, seen, visit);
}

function planLoop(par: ValueOf<"par">, writes: WriteAnalysis): ParPlan {
  const chunk = par.callee as Func;
  const mayWrite = (writes.of(chunk).writes & ~parameterBit(1) & ~CONSTANTS) !== 0;
  const reads = new Set<Slot>();
  const natives = new Set<string>();
  const statefulTargets = new Set<Func>();
  const whollyRead = new Set<Shape>();
  let comparesRecords = false;
  const reached = new Set([chunk]);
  for (const func of reached) {
    const { roots } = writes.of(func);
    for (const value of func.instructions()) {
      if (value.callee) reached.add(value.callee);
      comparesRecords ||= value.op === "record.eq";
      if (value.slot) reads.add(value.slot);
      if (opOf(value).binds === "native") natives.add(hasOp(value, "native") ? value.data : value.op);
      for (const target of value.op === "invoke" ? writes.targetsOf(value) : []) {
        reached.add(target);
        const { isStateful, writes: written } = writes.of(target);
        if (target.takesEnvironment && (isStateful || written & parameterBit(target.params.length - 1)))
          statefulTargets.add(target);
      }
      if (SHALLOW.has(value.op) || value.op === "record.new") continue;
      // Only what comes in through a parameter can be part of the input.
      for (const arg of value.args)
        if (roots.get(arg) && !(func === chunk && arg === chunk.params[1]))
          visitShapes(arg.type, whollyRead, (shape) => shape.slots.forEach(reads.add, reads));
    }
  }
  for (const { type } of par.args)
    visitShapes(type, new Set(), (shape) => {
      for (const { slot } of shape.keys) reads.add(slot);
    });
  const isAllowed = "mayWrite" in par.data && par.data.mayWrite;
  let givesIterators = false;
  visitShapes(par.type, new Set(), ({ role }) => (givesIterators ||= role === "iterator"));
  return {
    isLocal: mayWrite || givesIterators,
    locksInputs: mayWrite && !isAllowed,
    reads,
    comparesRecords,
    natives,
    statefulTargets,
  };
}
