/** Calls, closures, generators, constants and the passes of a loop. */
import type { Constant, Expression, ExpressionOf, Func, Variable } from "../tree/tree.js";
import { isPlain, isStorage } from "../tree/types.js";
import { nodesOf, outerVariables, placesWrittenBy, rootOf } from "../tree/walk.js";
import { elementsOf } from "./collections.js";
import { evaluate } from "./evaluate.js";
import { execute } from "./execute.js";
import { Frame } from "./frame.js";
import { placeOf } from "./places.js";
import {
  Cell,
  Closure,
  Collection,
  Failure,
  isNullValue,
  LoftIterator,
  Open,
  storageIn,
  type Value,
} from "./values.js";

/** Runs a function whose parameters have their cells. */
export function enter(frame: Frame): Value {
  const { func, memory } = frame;
  const steps = execute(frame, func.body);
  if (func.isGenerator) return new LoftIterator(steps);
  const finish = (): Value => {
    const ending = memory.deeper(() => steps.next().value);
    return ending instanceof Cell ? ending.value : null;
  };
  const locked = memory.is2026 ? [] : func.parameters.filter(({ mode }) => mode === "const");
  if (locked.length === 0) return finish();
  // `const` promises nothing about what another way to the same record does.
  const hasOneWay = func.parameters.filter(({ type }) => !isPlain(type)).length === 1;
  const values = locked.map((parameter) => frame.cell(parameter).value);
  return memory.holding(values, hasOneWay ? "fails" : "open", finish);
}

export function argumentValue(frame: Frame, node: Expression): Value {
  const value = evaluate(frame, node);
  const [storage] = frame.memory.is2026 && isStorage(node.type) ? storageIn(value) : [];
  // A function that changes a constant gets a copy, and to any other a copy is as good, until it asks for the lock.
  return storage?.isConstant && !rootOf(node) ? frame.memory.copy(value) : value;
}

function parameterCell(value: Value, is2026: boolean): Cell {
  return Object.assign(new Cell(value), { owns: is2026 });
}

export function call(frame: Frame, { callee, parts }: ExpressionOf<"call">): Value {
  const inner = new Frame(frame.run, callee);
  const afterwards: (() => void)[] = [];
  const cellFor = (parameter: Variable, argument: Expression | undefined): Cell => {
    const { is2026 } = frame.memory;
    if (!argument) return parameterCell(evaluate(inner, parameter.fallback as Expression), is2026);
    if (parameter.mode !== "reference") return parameterCell(argumentValue(frame, argument), is2026);
    if (argument.kind === "variable") return frame.cell(argument.variable);
    const place = placeOf(frame, argument);
    const given = place.read();
    if (!place.exists() || given === null) throw new Open("a missing place given to `&`");
    frame.memory.disturb(place.owner ? [place.owner] : []);
    const cell = parameterCell(given, true);
    afterwards.push(() => {
      if (cell.value === given) return;
      if (isStorage(argument.type) && !is2026) throw new Open("a null given to a field through `&`");
      place.write(cell.value);
    });
    return cell;
  };
  for (const [at, parameter] of callee.parameters.entries()) inner.cells.set(parameter, cellFor(parameter, parts[at]));
  const result = enter(inner);
  for (const writeBack of afterwards) writeBack();
  return result;
}

export function callWith(frame: Frame, func: Func, args: readonly Value[], captured?: Closure["captured"]): Value {
  const inner = new Frame(frame.run, func, captured);
  for (const [at, parameter] of func.parameters.entries())
    inner.cells.set(parameter, parameterCell(args[at], frame.memory.is2026));
  return enter(inner);
}

export function invoke(frame: Frame, callee: Value, args: readonly Value[]): Value {
  if (!(callee instanceof Closure)) throw new Failure("null function");
  return callWith(frame, callee.func, args, callee.captured);
}

/** Each captured variable, and whether the lambda assigns to it. */
function capturesOf(func: Func): [Variable, boolean][] {
  const assigned = nodesOf(func).flatMap(placesWrittenBy).map(rootOf);
  return outerVariables(func).map((variable) => [variable, isPlain(variable.type) && assigned.includes(variable)]);
}

export function makeClosure(frame: Frame, func: Func): Closure {
  const { memory } = frame;
  const captured = new Map<Variable, Cell>();
  for (const [variable, isAssigned] of frame.run.once(func.body, () => capturesOf(func))) {
    const cell = frame.cell(variable);
    if (memory.is2026 && isAssigned) cell.isShared = true;
    if (memory.is2026) captured.set(variable, isAssigned ? cell : new Cell(cell.value));
    else captured.set(variable, new Cell(memory.copyOfPart(cell.value, false)));
  }
  return new Closure(func, captured);
}

export function constantValue(frame: Frame, constant: Constant): Value {
  const { constants } = frame.run;
  if (!constants.has(constant)) {
    const value = callWith(frame, constant.maker, []);
    if ((value as Collection).contents.isNull !== false) throw new Open("a null constant");
    for (const storage of storageIn(value)) storage.isConstant = true;
    constants.set(constant, value);
  }
  return constants.get(constant) as Value;
}

export function nextOf(iterator: LoftIterator | null): IteratorResult<Value, unknown> {
  if (!iterator) return { done: true, value: undefined };
  if (iterator.isRunning) throw new Open("a generator that asks itself");
  iterator.isRunning = true;
  const step = iterator.steps.next();
  iterator.isRunning = false;
  return step;
}

/** All that a source has, which for a range is given as its end. */
export function* valuesOf({ memory }: Frame, source: Value): Generator<Value> {
  if (typeof source === "bigint") for (let count = 0n; count < source; count++) yield count;
  else if (source instanceof Collection) {
    const { contents } = source;
    const [{ version }, elements] = [contents, elementsOf(memory, source)];
    for (let position = 0; position < elements.length; position++) {
      yield elements[position];
      memory.use(contents);
      if (contents.version !== version) throw new Open("a collection that changes under its loop");
    }
  } else
    for (let step = nextOf(source as LoftIterator); !step.done; step = nextOf(source as LoftIterator)) yield step.value;
}

/** What a loop over `node` visits. In 0.8.4 it ends at a null number, text or plain enum. */
export function* passesOf(frame: Frame, node: Expression, source = evaluate(frame, node)): Generator<Value> {
  const hasPlainElements = !("element" in node.type) || isPlain(node.type.element);
  for (const value of valuesOf(frame, source)) {
    frame.memory.spend();
    const isNull = value instanceof Collection ? value.contents.isNull !== false : isNullValue(value);
    if (isNull && !frame.memory.is2026) {
      if (hasPlainElements) return;
      throw new Open("a loop that meets a null");
    }
    yield value;
  }
}
