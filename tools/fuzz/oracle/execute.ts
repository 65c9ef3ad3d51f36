/** Statements. They run as a JavaScript generator, whose values are those that a Loft generator yields. */
import type { Expression, Statement, StatementOf } from "../tree/tree.js";
import { BYTE, isCollection, isPlain, type Type } from "../tree/types.js";
import { mentions, rootOf } from "../tree/walk.js";
import {
  assignMember,
  assignVariable,
  membersOf,
  memberValue,
  ownedValue,
  resultValue,
  startVariable,
} from "./binding.js";
import { argumentValue, callWith, passesOf, valuesOf } from "./calls.js";
import { add, elementsOf, positionIn, rearrange } from "./collections.js";
import { asElement, evaluate, fieldOf, mayAct } from "./evaluate.js";
import type { Frame } from "./frame.js";
import { applyOperator } from "./operators.js";
import { placeOf } from "./places.js";
import { show } from "./show.js";
import { Cell, type Collection, compare, LoftRecord, Open, Stop, storageIn, type Value } from "./values.js";

/** How a block ended: with the function's result in a cell, by a jump, or at its last statement. */
type Ending = Cell | "break" | "continue" | undefined;
type Steps = Generator<Value, Ending>;

function assign(frame: Frame, node: Statement): void {
  const [target, source] = node.parts;
  if (target.kind === "variable") return assignVariable(frame, target.variable, source, node);
  const place = placeOf(frame, target);
  const value = target.kind === "member" && !place.owner ? memberValue(frame, source) : evaluate(frame, source);
  const isComputedNull = value === null && source.kind !== "literal";
  if (target.kind === "lookup" && isComputedNull && !frame.memory.is2026) throw new Open("storing a null under a key");
  place.write(value);
}

function append(frame: Frame, [target, source]: readonly Expression[]): void {
  const { memory } = frame;
  const collection = evaluate(frame, target) as Collection;
  const { type, contents } = collection;
  const listed = (value: Value): Value => {
    // Where both the null and a lock make it fail, either may be reported.
    if (value === null) memory.disturb([contents]);
    return asElement(frame, type, value);
  };
  const items =
    source.kind === "list"
      ? source.parts.map((part) => listed(evaluate(frame, part)))
      : elementsOf(memory, evaluate(frame, source) as Collection).map((item) => asElement(frame, type, item));
  if (items.length === 0) memory.disturb([contents]);
  if (items.length === 0 && contents.isNull) contents.isNull = undefined;
  for (const item of items) add(memory, collection, item);
}

function addTo(frame: Frame, parts: readonly Expression[]): void {
  const [target, source] = parts;
  if (isCollection(target.type)) return append(frame, parts);
  const place = placeOf(frame, target);
  const findsTwice = !frame.memory.is2026 && mayAct(frame, target);
  if (findsTwice && target.kind === "member") throw new Open("how often the way to a member runs");
  const old = findsTwice ? evaluate(frame, target) : place.read();
  place.write(applyOperator(frame.memory, "+", old, evaluate(frame, source)));
}

function distribute(frame: Frame, [tuple, ...targets]: readonly Expression[]): void {
  const isRebound = (target: Expression): boolean => target.kind === "variable" && target.variable.mode !== "reference";
  const members = membersOf(frame, tuple, (position) => isRebound(targets[position]));
  targets.forEach((target, at) => {
    if (target.kind === "variable") assignMember(frame, target.variable, members[at]);
    else placeOf(frame, target).write(members[at]);
  });
}

function change(frame: Frame, { method, parts }: StatementOf<"change">): void {
  const { memory } = frame;
  const collection = evaluate(frame, parts[0]) as Collection;
  const { type, contents } = collection;
  const [index, value] = memory.holding([collection], "open", () =>
    parts.slice(1).map((part) => evaluate(frame, part)),
  );
  memory.use(contents);
  if (contents.isNull !== false) throw new Open("rearranging a null collection");
  if (method === "clear") return rearrange(memory, collection, 0, () => []);
  if (method === "reverse") return rearrange(memory, collection, 0, (items) => items.reverse());
  if (method === "sort") return rearrange(memory, collection, 0, (items) => items.sort(compare));
  const position = positionIn(contents, index);
  if (method === "remove" && position < 0) return memory.disturb([contents]);
  if (method === "remove") return rearrange(memory, collection, position, (items) => items.slice(1));
  if (position < 0 || contents.keyings.length > 0) throw new Open("inserting outside a vector, or into a linked one");
  const item = asElement(frame, type, value);
  rearrange(memory, collection, position, (items) => [item, ...items]);
}

function lock(frame: Frame, { parts, isOn }: StatementOf<"lock">): void {
  const record = evaluate(frame, parts[0]);
  if (!(record instanceof LoftRecord)) throw new Open("locking a null");
  frame.memory.use(record);
  for (const storage of storageIn(record)) {
    if (storage.isConstant || storage.holds.length > 0) throw new Open("locking what is held");
    storage.isLocked = isOn;
  }
}

function perform(frame: Frame, node: Statement): Ending {
  const [first] = node.parts;
  switch (node.kind) {
    case "introduce":
      return void assignVariable(frame, node.variable, first, node);
    case "unpack":
      for (const [at, member] of membersOf(frame, first, () => true).entries())
        startVariable(frame, node.variables[at], member);
      return undefined;
    case "assign":
      return void assign(frame, node);
    case "add":
      return void addTo(frame, node.parts);
    case "distribute":
      return void distribute(frame, node.parts);
    case "change":
      return void change(frame, node);
    case "lock":
      return void lock(frame, node);
    case "show": {
      const line = show(frame.memory, evaluate(frame, first));
      frame.run.output += `${line}\n`;
      return undefined;
    }
    case "result":
    case "return":
      return new Cell(resultValue(frame, first));
    case "break":
    case "continue":
      return node.kind;
    default:
      return void (first && evaluate(frame, first));
  }
}

function* repeat(frame: Frame, passes: Iterable<unknown>, body: readonly Statement[]): Steps {
  for (const _ of passes) {
    const ending = yield* execute(frame, body);
    if (ending === "break") break;
    if (ending instanceof Cell) return ending;
  }
  return undefined;
}

function* plainPasses(frame: Frame, { variable, parts }: StatementOf<"for">): Generator<unknown> {
  for (const value of passesOf(frame, parts[0])) yield frame.cells.set(variable, new Cell(value));
}

/** Every worker runs before the body does, and none may write to what it is given. */
function* parallelPasses(frame: Frame, { variable, result, parts }: StatementOf<"par">): Generator<unknown> {
  const { memory } = frame;
  const [source, work] = parts;
  const isPlainCall =
    work.kind === "call" && rootOf(work.parts[0]) === variable && !mentions(work.parts.slice(1), variable);
  if (!isPlainCall) throw new Open("a worker that is not given just its element");
  const input = evaluate(frame, source);
  const extras = memory.holding([input], "open", () => work.parts.slice(1).map((part) => argumentValue(frame, part)));
  const workOn = (element: Value): Value =>
    memory.copyOfPart(callWith(frame, work.callee, [element, ...extras]), false);
  const results = memory.holding([input, ...extras], "fails", () => [...valuesOf(frame, input)].map(workOn));
  for (const element of valuesOf(frame, input)) {
    frame.cells.set(variable, new Cell(element));
    yield frame.cells.set(result, new Cell(results.shift() as Value));
  }
}

function* matchVariant(frame: Frame, { parts, blocks, variant, bindings }: StatementOf<"is">): Steps {
  const record = evaluate(frame, parts[0]);
  if (!(record instanceof LoftRecord)) return;
  frame.memory.use(record);
  if (record.variant !== variant) return;
  for (const [field, variable] of bindings) frame.cells.set(variable, new Cell(fieldOf(frame, record, { field })));
  return yield* execute(frame, blocks[0]);
}

function yielded(frame: Frame, value: Value): Value {
  const { element } = frame.func.result as Type & { element: Type };
  if (element === BYTE && frame.memory.stored(value, BYTE, false) !== value) throw new Open("yielding a wide byte");
  return frame.memory.is2026 && !isPlain(element) ? frame.memory.copy(value) : value;
}

function* step(frame: Frame, node: Statement): Steps {
  const { is2026 } = frame.memory;
  const [first] = node.parts;
  if (node.kind === "if") return yield* execute(frame, node.blocks[evaluate(frame, first) ? 0 : 1]);
  if (node.kind === "yield") yield yielded(frame, is2026 ? ownedValue(frame, first) : evaluate(frame, first));
  if (node.kind === "yieldFrom") for (const value of passesOf(frame, first)) yield yielded(frame, value);
  if (is2026 && node.blocks.length > 0) frame.views.requireSteady(node);
  if (node.kind === "is") return yield* matchVariant(frame, node);
  if (node.kind === "for") return yield* repeat(frame, plainPasses(frame, node), node.blocks[0]);
  if (node.kind === "par") return yield* repeat(frame, parallelPasses(frame, node), node.blocks[0]);
  return undefined;
}

export function* execute(frame: Frame, block: readonly Statement[]): Steps {
  for (const node of block) {
    try {
      frame.memory.spend();
      const mayYield = node.blocks.length > 0 || node.kind === "yield" || node.kind === "yieldFrom";
      const ending = mayYield ? yield* step(frame, node) : perform(frame, node);
      if (ending) return ending;
    } catch (thrown) {
      if (thrown instanceof Stop) thrown.statement ??= node;
      throw thrown;
    }
  }
  return undefined;
}
