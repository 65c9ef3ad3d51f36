/** `+`, `-` and `*` on integers have one op for each way to treat overflow. */
import type { Value } from "./ir.js";
import type { OnOverflow, Operator } from "./ops/op.js";
import { type OpName, opOf } from "./ops/table.js";

const FORMS: Readonly<Record<Operator, Readonly<Record<OnOverflow, OpName>>>> = {
  add: { throwing: "int.add", null: "int.addOrNull", wrapping: "int.add.wrapping", saturating: "int.add.saturating" },
  sub: { throwing: "int.sub", null: "int.subOrNull", wrapping: "int.sub.wrapping", saturating: "int.sub.saturating" },
  mul: { throwing: "int.mul", null: "int.mulOrNull", wrapping: "int.mul.wrapping", saturating: "int.mul.saturating" },
};

/** The instruction's op in the form that treats overflow this way. An op that has no such forms stays as it is. */
export function withOverflow(value: Value, onOverflow: OnOverflow): Value["op"] {
  const { arithmetic } = opOf(value);
  return arithmetic ? FORMS[arithmetic.operator][onOverflow] : value.op;
}

/** The operator of an instruction that gives the true result or none: it neither wraps nor saturates. */
export function exactOperatorOf(value: Pick<Value, "op">): Operator | undefined {
  const { arithmetic } = opOf(value);
  return arithmetic?.onOverflow === "throwing" || arithmetic?.onOverflow === "null" ? arithmetic.operator : undefined;
}
