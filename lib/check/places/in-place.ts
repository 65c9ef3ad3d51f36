/** Assignments that put a new value into the storage that a variable names, where others see it. */
import type { Context } from "../scope/context.js";
import { storedFields, type Variable } from "../types/definitions.js";
import {
  bind,
  block,
  conditional,
  copy,
  field,
  fresh,
  isNull,
  local,
  type Node,
  type NodeOf,
  or,
  primitive,
} from "../types/tree.js";
import { BOOLEAN, isRecord, isShared, type Type, VOID } from "../types/types.js";

type Local = NodeOf<"local">;

/** Such a record may lie in a collection, which then has a say: see the runtime's membership.ts. */
function markAsReplaced(type: Type): void {
  if (type.kind === "union") for (const variant of type.def.variants) variant.isReplaced = true;
  else if (type.kind === "struct") type.def.isReplaced = true;
}

/** Moves `owned` into the value that `target` names. For a record, gives the one that then holds the value. */
export function overwritten(target: Node, owned: Node): Node {
  const { type, span } = target;
  if (!isRecord(type)) return { kind: "overwrite", target, value: owned, type: VOID, span };
  markAsReplaced(type);
  return primitive("record.replace", type, span, target, owned);
}

/** `variable = literal`, for a variable that owns its record. */
export function rebuilt(place: Local, literal: Node): Node {
  return bind(place.variable, primitive("record.replaceOwned", place.type, place.span, place, literal));
}

/** `parameter = literal`. An element of a vector is left alone. */
export function intoCallersValue(place: Local, literal: Node): Node {
  if (!isRecord(place.type)) return overwritten(place, copy(literal, false));
  markAsReplaced(place.type);
  return rebuilt(place, copy(literal, false));
}

/** `parameter = value` through `&`. A null can neither be changed nor be put into a value, so it goes through the cell. */
export function throughReference(context: Context, variable: Variable, value: Node, span: Node["span"]): Node {
  const place = local(variable, span);
  const inPlace = (owned: Node): Node =>
    isRecord(place.type) ? bind(variable, overwritten(place, owned)) : overwritten(place, owned);
  if (value.kind === "constant") return bind(variable, value);
  if (!variable.receivesCell) return inPlace(copy(value, false));
  const statements: Node[] = [];
  const owned = fresh(context.hold(copy(value, true), statements));
  const meetsNull = or(isNull(place), isNull(owned));
  return block(span, [...statements, conditional(meetsNull, bind(variable, owned), inPlace(owned), VOID)]);
}

/** Whether the value is locked, or one of the fields that would stay with it if it were rebuilt. */
export function isAnyPartLocked(value: Node): Node {
  const { type, span } = value;
  const fields = type.kind === "struct" && !type.def.owner ? storedFields(type.def) : [];
  return fields
    .filter((each) => isShared(each.type) && !each.isNullable)
    .map((each) => isAnyPartLocked(field(value, each, span)))
    .reduce(or, primitive("lock.test", BOOLEAN, span, value));
}
