/** A plain field or element always holds a struct, so a null one that is on its way there has to be met. */

import type { Context } from "../scope/context.js";
import { synthesize } from "../scope/synthesize.js";
import type { FunctionDef, StructDef } from "../types/definitions.js";
import { block, conditional, copy, fresh, isNull, type Node, not, when } from "../types/tree.js";
import type { Type } from "../types/types.js";
import { buildRecord } from "./records.js";

/** One function for each struct keeps the defaults out of every place that stores one. */
const defaultMakers = new WeakMap<StructDef, FunctionDef | "resolving">();
/** Values that have been tested. */
const present = new WeakSet<Node>();

function isLiteral(node: Node): boolean {
  if (node.kind === "fresh") return isLiteral(node.value);
  if (node.kind === "block") return node.result !== undefined && isLiteral(node.result);
  return node.kind === "local" && node.variable.held ? isLiteral(node.variable.held) : node.kind === "record";
}

export function mayBeNullRecord({ rules }: Context, value: Node, place: Type): boolean {
  return (
    rules.nullRecordsAreNotStored &&
    place.kind === "struct" &&
    value.type === place &&
    !present.has(value) &&
    !isLiteral(value)
  );
}

/** For a new field or element: a copy of the record, or else the struct's defaults. */
export function recordOrDefaults(context: Context, value: Node): Node {
  const { type, span } = value;
  if (type.kind !== "struct") return value;
  if (!defaultMakers.has(type.def)) {
    defaultMakers.set(type.def, "resolving");
    defaultMakers.set(
      type.def,
      synthesize(context, type.def.name, [], span, (inner) => buildRecord(inner, type.def, [], span, false)),
    );
  }
  const callee = defaultMakers.get(type.def) as FunctionDef | "resolving";
  // Within its own defaults a struct has none to fall back on.
  if (callee === "resolving") return value;
  const statements: Node[] = [];
  const held = context.hold(copy(value, true), statements);
  return fresh(
    block(
      span,
      statements,
      conditional(isNull(held), { kind: "call", callee, args: [], type, span }, held, type, span),
    ),
  );
}

/** For an assignment: `store` runs only if there is a record. */
export function unlessNull(context: Context, value: Node, store: (record: Node) => Node): Node {
  const statements: Node[] = [];
  const held = context.hold(copy(value, true), statements);
  const record = fresh(held);
  present.add(record);
  return block(value.span, [...statements, when(not(isNull(held)), store(record))]);
}
