import type { Literal } from "../check/types/tree.js";
import { Builder } from "../ir/builder.js";
import { type Constant, constant, type Func, Value } from "../ir/ir.js";
import type { OpName } from "../ir/ops/table.js";
import { isNumber, type Shape, type Slot, VOID } from "../ir/shape.js";
import type { Span } from "../syntax/source.js";

export const NOTHING: Value = constant(undefined, VOID);

/** The string whose units are the UTF-8 bytes of `text`. */
export function utf8Bytes(text: string): string {
  let bytes = "";
  for (const byte of new TextEncoder().encode(text)) bytes += String.fromCharCode(byte);
  return bytes;
}

export function constantOf(literal: Literal): Constant {
  if (typeof literal === "bigint") return Number.isSafeInteger(Number(literal)) ? Number(literal) : literal;
  return typeof literal === "string" && /[^\0-\x7f]/.test(literal) ? utf8Bytes(literal) : literal;
}

/** A builder that knows the source position, with the instructions that lowering needs most. */
export class Emitter extends Builder {
  span: Span;

  constructor(func: Func) {
    super(func);
    this.span = func.span;
  }

  emit(op: OpName, type: Shape, args: Value[], details?: Partial<Pick<Value, "slot" | "callee" | "data">>): Value {
    const value = new Value(op, type, args, { span: this.span, func: this.func });
    if (details) Object.assign(value, details);
    this.current?.add(value);
    return value;
  }

  get(record: Value, slot: Slot): Value {
    return this.emit("record.get", slot.shape, [record], { slot });
  }

  set(record: Value, slot: Slot, value: Value): Value {
    return this.emit("record.set", VOID, [record, value], { slot });
  }

  nullOf(shape: Shape): Value {
    return shape.kind === "vector" || shape.kind === "keyed" ? this.emit("missing", shape, []) : constant(null, shape);
  }

  /** What a slot holds while it is not in use. */
  blank(shape: Shape): Value {
    if (shape.kind === "boolean") return constant(false, shape);
    if (isNumber(shape)) return constant(shape.narrow && shape.narrow.lowest > 0 ? shape.narrow.lowest : 0, shape);
    return constant(shape.kind === "text" ? "" : undefined, shape);
  }

  return(value?: Value): void {
    this.end({ kind: "return", edges: [], values: value && value.type !== VOID ? [value] : [] });
  }
}
