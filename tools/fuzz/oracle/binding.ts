/** What a variable, a tuple member or a result gets of a value, by edition: the value itself, or a copy. */
import type { Expression, Statement, Variable } from "../tree/tree.js";
import { contains, holdsCode, isCollection, isPlain, isRecord, isStorage } from "../tree/types.js";
import { armsOf, isPart, nodesOf, rootOf } from "../tree/walk.js";
import { overwrite } from "./collections.js";
import { chosen, evaluate } from "./evaluate.js";
import type { Frame } from "./frame.js";
import { Cell, Collection, isTuple, LoftRecord, Open, storageIn, type Value } from "./values.js";

const LITERALS: ReadonlySet<string> = new Set(["record", "list", "repeat", "comprehension"]);

function isPlace(node: Expression): boolean {
  return node.kind === "variable" || node.kind === "constant" || isPart(node);
}

/** In 2026: in storage that nothing else has. Only a place, and a tuple that may hold a parameter, needs a copy. */
export function ownedValue(frame: Frame, node: Expression): Value {
  const isHeld = (arm: Expression): boolean => isPlace(arm) || arm.kind === "tuple";
  return chosen(frame, node, (arm, value) => (isHeld(arm) ? frame.memory.copy(value) : value));
}

export function memberValue(frame: Frame, node: Expression): Value {
  const isParameter = node.kind === "variable" && frame.func.parameters.includes(node.variable);
  if (frame.memory.is2026) return isParameter ? evaluate(frame, node) : ownedValue(frame, node);
  if (node.type.kind === "tuple" && contains(node.type, isStorage) && armsOf(node).some(isPlace))
    throw new Open("a tuple that goes into another");
  return evaluate(frame, node);
}

export function resultValue(frame: Frame, node: Expression): Value {
  const { memory, func } = frame;
  const takesRecord = func.form !== "method" && func.parameters.some(({ type }) => isRecord(type));
  if (!memory.is2026 && !(takesRecord && isRecord(node.type))) return evaluate(frame, node);
  return chosen(frame, node, (arm, value) => {
    const isOwnLocal = arm.kind === "variable" && arm.variable.role === "local";
    // What ends with the call may be handed over rather than copied, which only a lock or a closure could tell.
    if (isOwnLocal || !isPlace(arm)) {
      if (storageIn(value).some(({ isLocked }) => isLocked)) throw new Open("a locked result");
      if (holdsCode(arm.type) && contains(arm.type, isStorage) && !func.isGenerator && arm.kind !== "record") {
        const copy = memory.copy(value);
        memory.end(value);
        return copy;
      }
    }
    return memory.copy(value);
  });
}

/** In 0.8.4 a variable that began as a view stays one when it is given another variable. */
function beganAsView({ func }: Frame, variable: Variable): boolean {
  if (variable.role === "parameter") return true;
  const isView = (arm: Expression): boolean => isPlace(arm) && rootOf(arm) !== undefined;
  const firstValues = nodesOf(func).flatMap((node) =>
    node.kind === "introduce" && node.variable === variable ? node.parts : [],
  );
  const answers = firstValues.map((value) => {
    if (value.kind === "variable" || value.kind === "record") return false;
    if (value.kind === "literal" || armsOf(value).every(isView)) return true;
    if (value.kind === "call") return value.callee.form === "method";
    throw new Open("a variable that may have begun as a view");
  });
  return answers.length > 0 && answers.every(Boolean);
}

/** Through `&` in 0.8.4: in place, unless one side is null. */
function replaceForCaller({ memory }: Frame, cell: Cell, value: Value): void {
  const [old, copy] = [cell.value, memory.copy(value)];
  const isNull = (each: Value): boolean =>
    each === null || (each instanceof Collection && each.contents.isNull !== false);
  if (
    old instanceof Collection &&
    (isNull(old) || isNull(copy)) &&
    old.contents.isNull !== true &&
    !(copy as Collection).contents.isNull
  )
    throw new Open("a null collection that was stored");
  if (isNull(old) || isNull(copy)) {
    if (old instanceof Collection) memory.disturb([old.contents]);
    Object.assign(cell, { value: copy, owns: undefined, isRebound: undefined });
    return;
  }
  if (old instanceof LoftRecord) requireFreeKeys(old);
  if (old instanceof Collection && old.contents.keyings.length > 0) throw new Open("replacing a linked field");
  overwrite(memory, old, copy);
}

function requireFreeKeys({ variant, liesIn }: LoftRecord): void {
  if (liesIn !== "variable" && variant.fields.some(({ isKey }) => isKey))
    throw new Open("replacing a record that may be filed by its key");
}

/** Whether a literal that is assigned in 0.8.4 goes into the storage that the variable has. */
function isRebuiltInPlace({ memory }: Frame, variable: Variable, cell: Cell): boolean {
  const old = cell.value;
  if (old === null) return false;
  if (variable.role === "parameter" && cell.isRebound === undefined) throw new Open("a parameter that `&` has set");
  if (variable.role === "parameter" && !cell.isRebound && variable.type.kind !== "union") {
    if (old instanceof Collection && (old.contents.isNull !== false || old.contents.keyings.length > 0))
      throw new Open("a literal for a null or linked parameter");
    if (!(old instanceof LoftRecord) || old.liesIn === "variable") return true;
    if (old.liesIn === "elsewhere" || old.type.isLinked) throw new Open("a literal for a parameter that is a field");
    // What happens to an element on a later assignment is not said.
    cell.isRebound = undefined;
    return false;
  }
  if (!(old instanceof LoftRecord) || cell.owns === false) return false;
  memory.disturb(storageIn(old));
  if (cell.owns && variable.type.kind === "struct") return true;
  memory.end(old);
  return false;
}

function assignIn084(frame: Frame, variable: Variable, node: Expression, isFirst: boolean): void {
  const { memory } = frame;
  const copiesTuple = (arm: Expression, value: Value): Value =>
    isTuple(value) && isPlace(arm) ? memory.copy(value) : value;
  const value = chosen(frame, node, copiesTuple);
  if (isFirst) frame.cells.set(variable, new Cell(null));
  const cell = frame.cell(variable);
  if (!isStorage(variable.type)) return void (cell.value = value);
  if (variable.mode === "reference") return replaceForCaller(frame, cell, value);
  const isLiteral = LITERALS.has(node.kind);
  if (isLiteral && !isFirst && isRebuiltInPlace(frame, variable, cell))
    return void overwrite(memory, cell.value, value);
  const isName = node.kind === "variable" && isRecord(variable.type);
  const copies = isName && (isFirst || !frame.run.once(variable, () => beganAsView(frame, variable)));
  cell.value = copies ? memory.copy(value) : value;
  cell.owns = copies || isLiteral;
  if (cell.isRebound === false || !isLiteral) cell.isRebound = true;
}

function assignIn2026(frame: Frame, variable: Variable, node: Expression, binding: Statement): void {
  const isFirst = binding.kind === "introduce";
  let owns = true;
  const bound = (arm: Expression, value: Value): Value => {
    if (!isPlace(arm)) return value;
    owns = !frame.views.isView(variable, arm, binding);
    return owns ? frame.memory.copy(value) : value;
  };
  const isThroughReference = variable.mode === "reference";
  const value = isThroughReference
    ? ownedValue(frame, node)
    : chosen(frame, node, isPlain(node.type) ? (_, plain) => plain : bound);
  if (isFirst) startVariable(frame, variable, value);
  const cell = frame.cell(variable);
  if (isThroughReference && !cell.owns) throw new Open("a view that is replaced through `&`");
  Object.assign(cell, { value, owns });
}

export function startVariable(frame: Frame, variable: Variable, value: Value): void {
  if (frame.cells.get(variable)?.isShared) throw new Open("a shared variable that starts again");
  frame.cells.set(variable, Object.assign(new Cell(value), { owns: true }));
}

/** `name = value`, where `binding` is that statement. */
export function assignVariable(frame: Frame, variable: Variable, node: Expression, binding: Statement): void {
  if (frame.memory.is2026) assignIn2026(frame, variable, node, binding);
  else assignIn084(frame, variable, node, binding.kind === "introduce");
}

/** The members of a tuple that is taken apart. 0.8.4 lets the collections of a tuple that is no place through. */
export function membersOf(frame: Frame, node: Expression, staysShared: (position: number) => boolean): Value[] {
  const { memory } = frame;
  const types = node.type.kind === "tuple" ? node.type.members : [];
  const members = chosen(frame, node, (arm, tuple) => {
    if (!isTuple(tuple)) return types.map((type) => memory.nullOf(type));
    return tuple.map((member, at) => {
      const isKept = !memory.is2026 && !isPlace(arm) && staysShared(at) && !isRecord(types[at]);
      if (isKept && !isCollection(types[at]) && contains(types[at], isStorage)) throw new Open("a tuple in a tuple");
      return isKept ? member : memory.copy(member);
    });
  });
  return members as Value[];
}

/** Gives a variable a member that `membersOf` gave. */
export function assignMember(frame: Frame, variable: Variable, value: Value): void {
  const cell = frame.cell(variable);
  const isThroughReference = variable.mode === "reference" && isStorage(variable.type);
  if (isThroughReference && !frame.memory.is2026) return replaceForCaller(frame, cell, value);
  if (isThroughReference && !cell.owns) throw new Open("a view that is replaced through `&`");
  Object.assign(cell, { value, owns: true, isRebound: true });
}
