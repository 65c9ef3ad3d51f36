/** Generates, for one record type, its class, its view and its copying, so that each has V8 feedback of its own. */
import * as js from "./estree.js";
import { type Expression, id, literal, member, type Printer, type Statement, THIS } from "./estree.js";
import type { Layout } from "./layout.js";
import { linkCollections } from "./linked.js";
import type { LoftRecord, Shape, Slot } from "./shape.js";
import { loadInteger, storeInteger, type Vector } from "./vector.js";

export interface View {
  readonly vector: Vector;
  readonly number: number;
  readonly ref: number;
}

export interface RecordCode {
  Record: new (...slots: unknown[]) => LoftRecord;
  View: new (vector: Vector, number: number, ref: number) => LoftRecord & View;
  copy: (record: LoftRecord) => LoftRecord;
  assign: (to: LoftRecord, from: LoftRecord) => void;
  init: (to: LoftRecord, from: LoftRecord) => void;
  /** By slot. */
  valuesOf: (record: LoftRecord) => unknown[];
}

function isOwned({ kind }: Shape): boolean {
  return kind === "record" || kind === "vector" || kind === "keyed";
}

function accessors(slot: Slot): ReturnType<typeof js.method>[] {
  const { kind } = slot.shape;
  const vector = member(THIS, "vector");
  const at = (base: "number" | "ref"): Expression => js.binary(member(THIS, base), "+", literal(slot[base]));
  const getter = (value: Expression): ReturnType<typeof js.method> =>
    js.method("get", slot.property, [], [js.give(value)]);
  const both = (read: Expression, write: Statement): ReturnType<typeof js.method>[] => [
    getter(read),
    js.method("set", slot.property, ["value"], [write]),
  ];
  if (slot.isInline)
    return [getter(js.construct(member(id(`layout${slot.index}`), "View"), [vector, at("number"), at("ref")]))];
  if (kind === "integer")
    return both(
      js.call(id("loadInteger"), vector, at("number")),
      js.run(js.call(id("storeInteger"), vector, at("number"), id("value"))),
    );
  const number = js.indexed(member(vector, "numbers"), at("number"));
  if (kind === "boolean")
    return both(
      js.binary(number, "!==", literal(0)),
      js.assign(number, js.choose(id("value"), literal(1), literal(0))),
    );
  if (kind === "character" || kind === "enum")
    return both(js.binary(number, "|", literal(0)), js.assign(number, id("value")));
  const place =
    kind === "float" || kind === "single"
      ? number
      : js.indexed(member(vector, "refs"), js.binary(member(vector, "refStart"), "+", at("ref")));
  return both(place, js.assign(place, id("value")));
}

export function generateRecordCode(print: Printer, layout: Layout): RecordCode {
  const { slots, role } = layout.shape;
  const isLinked = slots.some(({ followers }) => followers.length > 0);
  const [from, to] = [id("from"), id("to")];
  const through = (slot: Slot, operation: string, ...args: Expression[]): Expression =>
    js.call(member(id(`layout${slot.index}`), operation), ...args);
  const source = (slot: Slot): Expression => member(from, slot.property);
  const target = (slot: Slot): ReturnType<typeof member> => member(to, slot.property);

  const stores = slots.map(({ property }) => js.assign(member(THIS, property), id(property)));
  const linking = isLinked ? [js.run(js.call(id("linkCollections"), id("layout"), THIS))] : [];
  const record = js.classOf([
    js.method(
      "constructor",
      "constructor",
      slots.map(({ property }) => property),
      [...stores, ...linking],
    ),
  ]);
  const parts = ["vector", "number", "ref"];
  const isPackable = role === "struct" || role === "union";
  const view = js.classOf([
    js.method(
      "constructor",
      "constructor",
      parts,
      parts.map((part) => js.assign(member(THIS, part), id(part))),
    ),
    ...(isPackable ? slots.flatMap(accessors) : []),
  ]);

  const copied = slots.map((slot) => {
    if (!isOwned(slot.shape)) return source(slot);
    const copy = through(slot, "copy", source(slot));
    return slot.isOptional ? js.choose(js.binary(source(slot), "===", literal(null)), literal(null), copy) : copy;
  });
  const copy = js.choose(js.binary(from, "===", id("missing")), from, js.construct(id("Record"), copied));
  const assignments = slots.map((slot) => {
    if (!isOwned(slot.shape) || slot.isOptional || slot.isPointer) return js.assign(target(slot), source(slot));
    if (slot.isNullable) return js.assign(target(slot), through(slot, "assignNullable", target(slot), source(slot)));
    return js.run(
      slot.isInline
        ? through(slot, "assign", target(slot), source(slot))
        : js.call(member(target(slot), "takeOver"), source(slot)),
    );
  });
  const initialisations = slots.map((slot) =>
    slot.isInline ? js.run(through(slot, "init", target(slot), source(slot))) : js.assign(target(slot), source(slot)),
  );

  const bindings = new Map<string, unknown>(
    Object.entries({ layout, missing: layout.missing, loadInteger, storeInteger, linkCollections }),
  );
  for (const slot of slots) if (isOwned(slot.shape)) bindings.set(`layout${slot.index}`, layout.slots[slot.index]);
  const functions = [
    js.lambda(["from"], [js.give(copy)]),
    js.lambda(["to", "from"], isPackable ? assignments : []),
    js.lambda(["to", "from"], isPackable ? initialisations : []),
    js.lambda(["from"], [js.give(js.array(slots.map(source)))]),
  ];
  const body = [
    js.declare("const", [
      ["Record", record],
      ["View", view],
    ]),
    js.give(js.array([id("Record"), id("View"), ...functions])),
  ];
  const made = js.instantiate(js.printBody(print, [...bindings.keys()], body), [...bindings.values()]) as [
    RecordCode["Record"],
    RecordCode["View"],
    RecordCode["copy"],
    RecordCode["assign"],
    RecordCode["init"],
    RecordCode["valuesOf"],
  ];
  return { Record: made[0], View: made[1], copy: made[2], assign: made[3], init: made[4], valuesOf: made[5] };
}

/** Reads a record's key: one field bare, several as a list. */
export function generateKeyReader(print: Printer, { keys }: Shape): (record: LoftRecord) => unknown {
  const fields = keys.map(({ slot }) => member(id("record"), slot.property));
  const reader = js.lambda(["record"], [js.give(fields.length === 1 ? fields[0] : js.array(fields))]);
  return js.instantiate(js.printBody(print, [], [js.give(reader)]), []) as (record: LoftRecord) => unknown;
}
