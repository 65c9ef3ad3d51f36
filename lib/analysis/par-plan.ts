import { behaviourOf, forEachUse } from "../ir/effects.js";
import { hasOp, type ParConstant, type ParPlan, type ValueOf } from "../ir/immediates.js";
import type { Func, Program, Value } from "../ir/ir.js";
import { opOf } from "../ir/ops/table.js";
import { isReference, type Shape, type Slot } from "../ir/shape.js";
import type { State, Use } from "../storage/behaviour.js";
import type { StorageAnalysis } from "./storage/analysis.js";

/** Of the parameters of a chunk. */
const RESULTS = 1;

export function planParallelLoops(program: Program, storage: StorageAnalysis): void {
  for (const func of program.functions) {
    for (const value of func.instructions()) {
      if (!hasOp(value, "par")) continue;
      const plan = planLoop(value, storage);
      value.data = plan;
      program.checksLocks ||= plan.locksInputs;
      for (const shape of shapesIn([value, ...value.args].map(({ type }) => type)))
        if (shape.kind === "vector") shape.isShared = true;
    }
  }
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

const isConstant = (value: Value): boolean => behaviourOf(value).runs === "once";
const instructionsOf = (functions: Iterable<Func>): Value[] =>
  [...functions].flatMap((func) => [...func.instructions()]);

function nativesOf(instructions: readonly Value[]): Set<string> {
  const natives = instructions.filter((value) => opOf(value).binds === "native");
  return new Set(natives.map((value) => (hasOp(value, "native") ? value.data : value.op)));
}

function statesOf(instructions: readonly Value[]): Set<State> {
  return new Set(instructions.flatMap((value) => behaviourOf(value).state ?? []));
}

function comparesIdentity(value: Value): boolean {
  return behaviourOf(value).operands.some(({ reads }) => reads === "identity");
}

function slotsRead(chunk: Func, storage: StorageAnalysis): Set<Slot> {
  // A keyed collection is built again on each thread, wherever it lies.
  const reads = new Set(storage.program.shapes.flatMap(({ keys }) => keys.map(({ slot }) => slot)));
  const whollyRead = new Set<Shape>();
  const results = chunk.params[RESULTS];
  // A result is sent back whole, and may be a function value.
  const needsAll = (user: Value, use: Use): boolean =>
    use.reads === "all" || use.reads === "notes" || user.args[0] === results || behaviourOf(user).runs === "later";
  for (const func of storage.reachedFrom(chunk))
    for (const value of func.instructions()) {
      if (value.slot) reads.add(value.slot);
      forEachUse(value, (operand, use) => {
        // Only what comes in through a parameter or a constant can have been sent.
        if (operand !== results && needsAll(value, use) && storage.flowIn(func).leadsOutside(operand))
          whollyRead.add(operand.type);
      });
    }
  for (const { slots } of shapesIn([...whollyRead])) for (const slot of slots) reads.add(slot);
  return reads;
}

/** The errors of a parse stay on its thread, so the work must ask only for its own, and nobody else for those. */
function sharesParseErrors(working: ReadonlySet<Func>, states: ReadonlySet<State>, storage: StorageAnalysis): boolean {
  if (!states.has("leavesErrors")) return states.has("asksErrors");
  const others = storage.program.functions.filter((func) => !working.has(func));
  return statesOf(instructionsOf(others)).has("asksErrors");
}

function capturesStorage({ takesEnvironment, params }: Func): boolean {
  return takesEnvironment && params[params.length - 1].type.slots.some(({ shape }) => isReference(shape));
}

function planLoop(par: ValueOf<"par">, storage: StorageAnalysis): ParPlan {
  const chunk = par.callee as Func;
  const working = storage.reachedFrom(chunk, (call) => !isConstant(call));
  const work = instructionsOf(working);
  const states = statesOf(work);
  const reads = slotsRead(chunk, storage);
  const makers = new Set(work.filter(isConstant).map(({ callee }) => callee as Func));
  const sent = shapesIn([...par.args.map(({ type }) => type), ...[...makers].map(({ result }) => result)], (slot) =>
    reads.has(slot),
  );
  const results = shapesIn([par.type]);
  const resultsMayShare = results.some((shape) => isFunction(shape) || hasPointer(shape));
  const keepsIdentity =
    resultsMayShare ||
    work.some(comparesIdentity) ||
    sent.some(({ slots }) => slots.some((slot) => slot.isPointer && reads.has(slot))) ||
    (sent.some(isFunction) && storage.program.functions.some(capturesStorage));
  const describe = (maker: Func): ParConstant => {
    const making = instructionsOf(storage.reachedFrom(maker));
    const used = making.filter(isConstant).map(({ type }) => type);
    // The state of a closure in it would tell one from another, and so would comparing.
    const hasIdentity = (shape: Shape): boolean => isFunction(shape) || (keepsIdentity && shape.kind === "record");
    const onlyComputes = [...statesOf(making)].every((state) => state === "private");
    return { isRepeatable: onlyComputes && !shapesIn([maker.result, ...used]).some(hasIdentity) };
  };

  const calls = work.filter((value) => behaviourOf(value).runs === "value");
  const closures = new Set([...new Set(calls.map((call) => storage.targetsOf(call)))].flat());
  const statefulTargets = new Set([...closures].filter((target) => storage.of(target).isStateful));
  const summary = storage.of(chunk);
  const writesInputs = chunk.params.some((_, index) => index !== RESULTS && summary.mayWrite(index));
  // A closure may have captured the very thing that is the input.
  const mayWriteInputs =
    writesInputs || (sent.some(isFunction) && [...statefulTargets].some((target) => storage.of(target).writesCaptures));
  const isAllowed = "mayWrite" in par.data && par.data.mayWrite;
  const needsItsThread = states.has("thread") || sharesParseErrors(working, states, storage);
  return {
    isLocal:
      writesInputs || summary.writesConstants || needsItsThread || results.some(({ role }) => role === "iterator"),
    locksInputs: mayWriteInputs && !isAllowed,
    reads,
    keepsIdentity,
    resultsMayShare,
    constants: new Map([...makers].map((maker) => [maker, describe(maker)])),
    natives: nativesOf(work),
    states,
    statefulTargets,
  };
}
