/** Expressions. One that names a record or a collection gives that very one; binding.ts says when it is copied. */
import type { Expression, ExpressionOf } from "../tree/tree.js";
import type { CollectionType, RecordType, Type } from "../tree/types.js";
import { nodesIn } from "../tree/walk.js";
import { memberValue } from "./binding.js";
import { call, constantValue, invoke, makeClosure, nextOf, passesOf } from "./calls.js";
import { add, elementsOf, find, positionIn, requireDistinctKeys } from "./collections.js";
import type { Frame } from "./frame.js";
import { applyOperator } from "./operators.js";
import { isNullCollection, show } from "./show.js";
import { Cell, Collection, isNullValue, type LoftIterator, LoftRecord, Open, type Value } from "./values.js";

const UTF8 = new TextEncoder();
const ACTS: ReadonlySet<string> = new Set(["call", "invoke", "next", "filter", "comprehension"]);

export function mayAct(frame: Frame, node: Expression): boolean {
  return frame.run.once(node.parts, () => nodesIn([node]).some(({ kind }) => ACTS.has(kind)));
}

/** The language does not say whether an operand shows what a later operand does to it. */
function evaluateAfter(frame: Frame, earlier: Value, node: Expression): Value {
  if (!mayAct(frame, node)) return evaluate(frame, node);
  return frame.memory.holding([earlier], "open", () => evaluate(frame, node));
}

function isNull(frame: Frame, value: Value): boolean {
  if (value instanceof LoftRecord) frame.memory.use(value);
  return value instanceof Collection ? isNullCollection(frame.memory, value) : isNullValue(value);
}

export function fieldOf({ memory }: Frame, record: Value, { field }: Pick<ExpressionOf<"field">, "field">): Value {
  if (!(record instanceof LoftRecord)) return memory.nullOf(field.type);
  memory.use(record);
  return record.fields.get(field) as Value;
}

export function elementOf({ memory }: Frame, { type, contents }: Collection, index: Value): Value {
  memory.use(contents);
  const position = positionIn(contents, index);
  return position < 0 ? memory.nullOf(type.element) : contents.items[position];
}

/** As a new element of the collection holds it. */
export function asElement({ memory }: Frame, type: CollectionType, value: Value): Value {
  return memory.stored(value, type.element, type.kind === "vector" && type.holdsNull);
}

function collect(frame: Frame, type: Type, values: Iterable<Value>): Collection {
  const collection = new Collection(type as CollectionType);
  for (const value of values) add(frame.memory, collection, asElement(frame, collection.type, value));
  return collection;
}

function* inTurn(frame: Frame, nodes: readonly Expression[]): Generator<Value> {
  for (const node of nodes) yield evaluate(frame, node);
}

function* comprehend(frame: Frame, node: ExpressionOf<"comprehension">): Generator<Value> {
  const [source, test, value] = node.parts;
  if (frame.memory.is2026) frame.views.requireSteady(node);
  for (const element of passesOf(frame, source)) {
    frame.cells.set(node.variable, new Cell(element));
    if (evaluate(frame, test)) yield evaluate(frame, value);
  }
}

function* filtered(frame: Frame, [source, test]: readonly Expression[]): Generator<Value> {
  const vector = evaluate(frame, source);
  const keeps = evaluateAfter(frame, vector, test);
  for (const element of passesOf(frame, source, vector))
    if (frame.memory.holding([vector], "open", () => invoke(frame, keeps, [element]))) yield element;
}

function makeRecord(frame: Frame, { type, variant, fields, parts }: ExpressionOf<"record">): LoftRecord {
  const { memory } = frame;
  const values = fields.map((field, at) => {
    const isLinked = variant.fields.some(({ leader }) => leader === field);
    if (isLinked && field.type.kind === "keyed") throw new Open("filling a linked keyed field");
    return [field, memory.stored(evaluate(frame, parts[at]), field.type, field.isNullable)] as const;
  });
  const record = memory.record(type as RecordType, variant, new Map(values));
  for (const value of record.fields.values()) if (value instanceof Collection) requireDistinctKeys(value.contents);
  return record;
}

function lengthOf({ memory }: Frame, value: Value): bigint {
  if (value instanceof Collection) return BigInt(elementsOf(memory, value).length);
  const bytes = value as Uint8Array;
  if (!memory.is2026) return BigInt(bytes.length);
  const startsCharacter = (byte: number): boolean => (byte & 0xc0) !== 0x80;
  return isNullValue(bytes) ? 0n : BigInt(bytes.filter(startsCharacter).length);
}

function isLocked({ memory }: Frame, record: Value): boolean {
  if (!(record instanceof LoftRecord) || record.isConstant || record.holds.length > 0) {
    // The inputs of a `par` are held too, but a lock of their own still shows.
    if (record instanceof LoftRecord && record.isLocked) return true;
    throw new Open("the lock of a null, a constant or a held record");
  }
  memory.use(record);
  return record.isLocked;
}

function binary(frame: Frame, { operator, parts }: ExpressionOf<"binary">, isGuarded: boolean): Value {
  const [left, right] = parts;
  if (operator === "&&") return evaluate(frame, left) && evaluate(frame, right);
  if (operator === "||") return evaluate(frame, left) || evaluate(frame, right);
  if (operator === ">" && !frame.memory.is2026) {
    const second = evaluate(frame, right);
    return applyOperator(frame.memory, operator, evaluate(frame, left), second);
  }
  const first = evaluate(frame, left);
  return applyOperator(frame.memory, operator, first, evaluateAfter(frame, first, right), isGuarded);
}

/** Gives the value of `if` or `??`, or of any other expression, through `take`, which learns which arm it came from. */
export function chosen(frame: Frame, node: Expression, take: (arm: Expression, value: Value) => Value): Value {
  const [first, second, third] = node.parts;
  if (node.kind === "choice") return chosen(frame, evaluate(frame, first) ? second : third, take);
  if (node.kind !== "fallback") return take(node, evaluate(frame, node));
  const value = first.kind === "binary" ? binary(frame, first, true) : evaluate(frame, first);
  return isNull(frame, value) ? chosen(frame, second, take) : take(first, value);
}

function fromOperand(frame: Frame, node: Expression, operand: Value): Value {
  const { memory } = frame;
  const later = (): Value[] => node.parts.slice(1).map((part) => evaluateAfter(frame, operand, part));
  switch (node.kind) {
    case "field":
      return fieldOf(frame, operand, node);
    case "member":
      return operand === null ? memory.nullOf(node.type) : (operand as Value[])[node.position];
    case "element":
      return elementOf(frame, operand as Collection, later()[0]);
    case "lookup":
      return find(memory, operand as Collection, later());
    case "repeat":
      return collect(frame, node.type, Array<Value>(Number(later()[0])).fill(operand));
    case "after":
      return later()[0];
    case "not":
      return operand === false || isNull(frame, operand);
    case "length":
      return lengthOf(frame, operand);
    case "next": {
      const step = nextOf(operand as LoftIterator | null);
      return step.done ? memory.nullOf(node.type) : step.value;
    }
    case "isLocked":
      return isLocked(frame, operand);
    case "digits":
      return UTF8.encode(show(memory, operand));
    case "byte":
      return ((operand as bigint | null) ?? 0n) & 127n;
    case "invoke":
      return invoke(frame, operand, [...inTurn(frame, node.parts.slice(1))]);
    default:
      // A range stands for its end.
      return operand;
  }
}

export function evaluate(frame: Frame, node: Expression): Value {
  const { memory } = frame;
  memory.spend();
  switch (node.kind) {
    case "literal":
      if (node.value === null) return memory.nullOf(node.type);
      return node.type.kind === "text" ? UTF8.encode(node.value as string) : node.value;
    case "variable":
      return frame.cell(node.variable).value;
    case "constant":
      return constantValue(frame, node.constant);
    case "record":
      return makeRecord(frame, node);
    case "list":
      return collect(frame, node.type, inTurn(frame, node.parts));
    case "tuple":
      return node.parts.map((part) => memberValue(frame, part));
    case "comprehension":
      return collect(frame, node.type, comprehend(frame, node));
    case "filter":
      return collect(frame, node.type, filtered(frame, node.parts));
    case "binary":
      return binary(frame, node, false);
    case "choice":
    case "fallback":
      return chosen(frame, node, (_, value) => value);
    case "width":
      return node.parts[0].type.name === "u8" ? 1n : 8n;
    case "call":
      return call(frame, node);
    case "function":
      return makeClosure(frame, node.func);
    default:
      return fromOperand(frame, node, evaluate(frame, node.parts[0]));
  }
}
