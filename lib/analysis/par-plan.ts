import { hasOp, type ParConstant, type ParPlan, type ValueOf } from "../ir/immediates.js";
import type { Func, Program, Value } from "../ir/ir.js";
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
      const plan = planLoop(value, program, writes);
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

/** The shapes of all that values of these shapes can hold, short of what closures have captured. */
function shapesIn(roots: readonly Shape[], isFollowed: (slot: Slot) => boolean = () => true): Shape[] {
  const reached = new Set(roots);
  for (const { element, slots } of reached) {
    if (element) reached.add(element);
    for (const slot of slots) if (slot.isInline || isFollowed(slot)) reached.add(slot.shape);
  }
  return [...reached];
}

const isFunction = ({ kind }: Shape): boolean => kind === "function";
const hasPointer = ({ slots }: Shape): boolean => slots.some(({ isPointer }) => isPointer);

/** Every instruction that a call of `root` can run. */
function instructionsUnder(root: Func, writes: WriteAnalysis, entersConstants: boolean): [Func, Value][] {
  const all: [Func, Value][] = [];
  const reached = new Set([root]);
  for (const func of reached) {
    for (const value of func.instructions()) {
      all.push([func, value]);
      if (value.callee && (entersConstants || value.op !== "global")) reached.add(value.callee);
      if (value.op === "invoke") for (const target of writes.targetsOf(value)) reached.add(target);
    }
  }
  return all;
}

function nativesOf(instructions: readonly [Func, Value][]): Set<string> {
  const natives = instructions.filter(([, value]) => opOf(value).binds === "native");
  return new Set(natives.map(([, value]) => (hasOp(value, "native") ? value.data : value.op)));
}

function slotsRead(chunk: Func, program: Program, writes: WriteAnalysis): Set<Slot> {
  // A keyed collection is built again on each thread, wherever it lies.
  const reads = new Set(program.shapes.flatMap(({ keys }) => keys.map(({ slot }) => slot)));
  const whollyRead = new Set<Shape>();
  for (const [func, value] of instructionsUnder(chunk, writes, true)) {
    if (value.slot) reads.add(value.slot);
    if (SHALLOW.has(value.op) || value.op === "record.new") continue;
    // Only what comes in through a parameter or a constant can have been sent.
    for (const arg of value.args)
      if (writes.of(func).roots.get(arg) && arg !== chunk.params[1])
        visitShapes(arg.type, whollyRead, (shape) => shape.slots.forEach(reads.add, reads));
  }
  return reads;
}

function capturesStorage({ takesEnvironment, params }: Func): boolean {
  return takesEnvironment && params[params.length - 1].type.slots.some(({ shape }) => isReference(shape));
}

function planLoop(par: ValueOf<"par">, program: Program, writes: WriteAnalysis): ParPlan {
  const chunk = par.callee as Func;
  const work = instructionsUnder(chunk, writes, false);
  const reads = slotsRead(chunk, program, writes);
  const makers = new Set(work.flatMap(([, { op, callee }]) => (op === "global" ? [callee as Func] : [])));
  const sent = shapesIn([...par.args.map(({ type }) => type), ...[...makers].map(({ result }) => result)], (slot) =>
    reads.has(slot),
  );
  const results = shapesIn([par.type]);
  const resultsMayShare = results.some((shape) => isFunction(shape) || hasPointer(shape));
  const keepsIdentity =
    resultsMayShare ||
    work.some(([, { op }]) => op === "record.eq") ||
    sent.some(({ slots }) => slots.some((slot) => slot.isPointer && reads.has(slot))) ||
    (sent.some(isFunction) && program.functions.some(capturesStorage));
  const describe = (maker: Func): ParConstant => {
    const making = instructionsUnder(maker, writes, true);
    const used = making.flatMap(([, { op, type }]) => (op === "global" ? [type] : []));
    const hasIdentity = (shape: Shape): boolean => isFunction(shape) || (keepsIdentity && shape.kind === "record");
    return { natives: nativesOf(making), hasIdentity: shapesIn([maker.result, ...used]).some(hasIdentity) };
  };

  const closures = work.flatMap(([, value]) => (value.op === "invoke" ? writes.targetsOf(value) : []));
  const writesCaptures = (target: Func): boolean =>
    target.takesEnvironment && (writes.of(target).writes & parameterBit(target.params.length - 1)) !== 0;
  const written = writes.of(chunk).writes & ~parameterBit(1);
  // A closure may have captured the very thing that is the input.
  const mayWriteInputs = (written & ~CONSTANTS) !== 0 || (sent.some(isFunction) && closures.some(writesCaptures));
  const isAllowed = "mayWrite" in par.data && par.data.mayWrite;
  return {
    isLocal: written !== 0 || results.some(({ role }) => role === "iterator"),
    locksInputs: mayWriteInputs && !isAllowed,
    reads,
    keepsIdentity,
    resultsMayShare,
    constants: new Map([...makers].map((maker) => [maker, describe(maker)])),
    natives: nativesOf(work),
    statefulTargets: new Set(
      closures.filter((target) => writesCaptures(target) || (target.takesEnvironment && writes.of(target).isStateful)),
    ),
  };
}
