/** Lowers what makes, reads, copies and changes records and vectors. */
import { type FieldDef, type FunctionDef, type StructDef, storedFields } from "../check/types/definitions.js";
import type { Node, NodeOf } from "../check/types/tree.js";
import { isKeyed, type Type } from "../check/types/types.js";
import { constant, type Value } from "../ir/ir.js";
import { INTEGER, type Shape, VOID } from "../ir/shape.js";
import type { BodyLowering } from "./body.js";
import { NOTHING } from "./emitter.js";

type StorageNode = Extract<
  Node,
  {
    kind: "record" | "field" | "setField" | "tuple" | "item" | "element" | "setElement" | "push" | "overwrite" | "copy";
  }
>;

/** Views of such a value must see an assignment, so it is changed in place rather than replaced. */
function isAssignedInPlace({ kind, role }: Shape): boolean {
  return kind === "vector" || kind === "keyed" || role === "struct" || role === "union";
}

export function lowerStorage(body: BodyLowering, node: StorageNode): Value {
  const { code } = body;
  const { shapes } = body.program;
  switch (node.kind) {
    case "record": {
      const values = body.operands(node, ...node.values.map(([, value]) => value));
      return newRecord(body, node.def, new Map(node.values.map(([field], index) => [field, values[index]])));
    }
    case "tuple":
      return code.emit("record.new", body.shapeOf(node), body.operands(node, ...node.items));
    case "item":
      return code.get(body.operands(node, node.target)[0], body.shapeOf(node.target).slots[node.index]);
    case "field":
      return code.get(body.operands(node, node.target)[0], shapes.slotOf(node.field));
    case "setField": {
      const [record, value] = body.operands(node, node.target, node.value);
      const slot = shapes.slotOf(node.field);
      if (slot.isPointer || !isAssignedInPlace(slot.shape)) return code.set(record, slot, value);
      if (slot.shape.kind === "keyed" && value.type.kind === "vector")
        return code.emit("keyed.refill", VOID, [code.get(record, slot), value]);
      if (!slot.isNullable) return code.emit("assign", VOID, [code.get(record, slot), value]);
      return code.set(record, slot, code.emit("assignNullable", slot.shape, [code.get(record, slot), value]));
    }
    case "overwrite":
      return code.emit("assign", VOID, body.operands(node, node.target, node.value));
    case "copy":
      return lowerCopy(body, node);
    case "element": {
      const [vector, index] = body.operands(node, node.target, node.index);
      if (!code.current) return NOTHING;
      const element = elementAt(body, vector, code.emit("vector.locate", INTEGER, [vector, index]));
      return vector.type.isPacked || vector.type.isBorrowed ? element : takenFrom(body, vector, element, node.type);
    }
    case "setElement": {
      // The value is computed before the position is checked, since it may change the vector.
      const [vector, index, value] = body.operands(node, node.target, node.index, node.value);
      if (!code.current) return NOTHING;
      const position = code.emit("vector.locate", INTEGER, [vector, index]);
      if (node.isFirst) return initialise(body, vector, position, value);
      if (vector.type.isLinked) return code.emit("vector.replaceLinked", VOID, [vector, position, value]);
      if (vector.type.holdsNull) {
        const holder = code.emit("assignNullable", value.type, [elementAt(body, vector, position), value]);
        return code.emit("element.set", VOID, [vector, position, holder]);
      }
      if (isAssignedInPlace(vector.type.element as Shape))
        return code.emit("assign", VOID, [elementAt(body, vector, position), value]);
      return code.emit("element.set", VOID, [vector, position, value]);
    }
    case "push": {
      const [vector, value] = body.operands(node, node.target, node.value);
      if (vector.type.isLinked) return code.emit("vector.pushLinked", VOID, [vector, value]);
      return code.current ? initialise(body, vector, code.emit("vector.extend", INTEGER, [vector]), value) : NOTHING;
    }
  }
}

/** Whether some function may assign a whole new value to such a record, or to a struct that lies inline in it. */
function mayBeReplaced(type: Type): boolean {
  if (type.kind === "union") return type.def.variants.some(({ isReplaced }) => isReplaced);
  if (type.kind !== "struct") return false;
  return type.def.isReplaced || storedFields(type.def).some((field) => !field.isNullable && mayBeReplaced(field.type));
}

/** A record of `type`, or a cursor over such, that `source` gave: it is noted as its own if an assignment will have to know that. */
export function takenFrom({ code }: BodyLowering, source: Value, taken: Value, type: Type): Value {
  return mayBeReplaced(type) ? code.emit("heldBy", taken.type, [source, taken]) : taken;
}

function elementAt({ code }: BodyLowering, vector: Value, position: Value): Value {
  return code.emit(vector.type.isPacked ? "element.view" : "element.get", vector.type.element as Shape, [
    vector,
    position,
  ]);
}

function initialise(body: BodyLowering, vector: Value, position: Value, value: Value): Value {
  if (vector.type.isPacked) return body.code.emit("record.init", VOID, [elementAt(body, vector, position), value]);
  return body.code.emit("element.set", VOID, [vector, position, value]);
}

/** `returning`: the function whose result it is. */
export function lowerCopy(body: BodyLowering, node: NodeOf<"copy">, returning?: FunctionDef): Value {
  const { code } = body;
  const [value] = body.operands(node, node.value);
  if (!code.current) return value;
  const { type } = value;
  const mayBeNull = (type.role === "struct" || type.role === "union") && !node.keepsNull && value.op !== "record.new";
  const present = mayBeNull ? code.emit("record.require", type, [value]) : value;
  const ownership = body.program.freshness.ownershipOf(node.value, returning);
  const isNeeded = ownership === "shared" || (value.op === "missing" && !node.keepsNull);
  if (ownership === "made" && !isNeeded) return present;
  const staysNull = node.keepsNull && (type.kind === "vector" || type.kind === "keyed");
  const copy = code.emit("copy", type, [present], staysNull ? { data: "keepsNull" } : undefined);
  if (!isNeeded) body.program.addProvisionalCopy(code.func, copy);
  return copy;
}

function newRecord(body: BodyLowering, def: StructDef, given: ReadonlyMap<FieldDef, Value>): Value {
  const { code, program } = body;
  const shape = program.shapes.of(def.type);
  const slots = shape.slots.map((slot) => code.blank(slot.shape));
  if (def.owner) slots[0] = constant(def.tag, shape.slots[0].shape);
  for (const field of storedFields(def)) {
    const { index, shape: held, isNullable } = program.shapes.slotOf(field);
    // Such a field may hold the struct that it is in, which has no zero of a finite size.
    const startsNull = held.kind === "record" && isNullable;
    slots[index] = given.get(field) ?? (startsNull ? code.nullOf(held) : zero(body, field.type));
  }
  return code.emit("record.new", shape, slots);
}

function zero(body: BodyLowering, type: Type): Value {
  const { code } = body;
  const shape = body.program.shapes.of(type);
  if (type.kind === "struct") return newRecord(body, type.def, new Map());
  if (type.kind === "union")
    return code.emit(
      "record.new",
      shape,
      shape.slots.map((slot) => code.blank(slot.shape)),
    );
  if (type.kind === "vector") return code.emit("vector.new", shape, [constant(0, INTEGER)]);
  if (isKeyed(type)) return code.emit("keyed.new", shape, []);
  return shape.kind === "function" ? code.nullOf(shape) : code.blank(shape);
}
