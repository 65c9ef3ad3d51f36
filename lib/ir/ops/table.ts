import type { Value } from "../ir.js";
import { COMPILED_OPS } from "./compiled.js";
import { CONTROL_OPS } from "./control.js";
import { EQUALITY_OPS } from "./equality.js";
import { INT64_OPS } from "./int64.js";
import { INTEGER_OPS } from "./integer.js";
import { KEYED_OPS } from "./keyed.js";
import { LIBRARY_OPS } from "./library.js";
import { MEMORY_OPS } from "./memory.js";
import type { Op } from "./op.js";
import { OVERFLOW_OPS } from "./overflow.js";
import { SCALAR_OPS } from "./scalar.js";
import { TEXT_OPS } from "./text.js";

const ROWS = {
  ...INTEGER_OPS,
  ...SCALAR_OPS,
  ...TEXT_OPS,
  ...MEMORY_OPS,
  ...EQUALITY_OPS,
  ...KEYED_OPS,
  ...LIBRARY_OPS,
  ...CONTROL_OPS,
  ...OVERFLOW_OPS,
  ...COMPILED_OPS,
  ...INT64_OPS,
};

export type OpName = keyof typeof ROWS;
export const OPS: Readonly<Record<OpName, Op>> = ROWS;

export function isOpName(name: string): name is OpName {
  return Object.hasOwn(OPS, name);
}

/** The row of an instruction; constants and parameters have none. */
export function opOf(value: Pick<Value, "op">): Op {
  return OPS[value.op as OpName];
}
