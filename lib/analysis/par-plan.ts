import type { Func, Program, Value } from "../ir/ir.js";
import { opOf } from "../ir/ops/table.js";
import { isReference, type Shape, type Slot } from "../ir/shape.js";
import { CONSTANTS, parameterBit, type WriteAnalysis } from "./writes.js";

/** What the compiler has found out about one `par`. */
export interface ParPlan {
  /** The work may write to what it is given, or its results cannot travel: it runs on the program's thread alone. */
  readonly isLocal: boolean;
  /** Such a write is an error, so the inputs are locked meanwhile. */
  readonly locksInputs: boolean;
  /** The slots that the work can read; text and collections in other slots are not sent. */
  readonly reads: ReadonlySet<Slot>;
  /** It compares records, which is by identity. */
  readonly comparesRecords: boolean;
  /** The symbols of the natives that it can call. */
  readonly natives: ReadonlySet<string>;
  /** Function values that change their own state, so that the order of calls matters. */
  readonly statefulTargets: ReadonlySet<Func>;
}

/** The ops that look at no slot of a record, or only at the one they name. */
const SHALLOW: ReadonlySet<string> = new Set(
  "call invoke par isNull collection.isNull record.get record.set record.eq record.require vector.length vector.locate element.get element.view keyed.length keyed.find cursor.open cursor.next lock.const lock.hold lock.check".split(
    " ",
  ),
);

export function planParallelLoops(program: Program, writes: WriteAnalysis): void {
  for (const func of program.functions) {
    for (const value of func.instructions()) {
      if (value.op !== "par") continue;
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

function planLoop(par: Value, writes: WriteAnalysis): ParPlan {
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
      if (opOf(value).binds === "native") natives.add(value.op === "native" ? (value.data as string) : value.op);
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
  const isAllowed = (par.data as { mayWrite: boolean }).mayWrite;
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
