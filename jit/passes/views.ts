/** Reads and writes the elements of a packed vector in place, so that no view object is made. */

import { behaviourOf, effectOf, isNeverNull } from "../../lib/ir/effects.js";
import { incomingEdges } from "../../lib/ir/graph.js";
import { type Offset, offsetOf } from "../../lib/ir/immediates.js";
import { type Block, constant, type Func, type Profile, type Value } from "../../lib/ir/ir.js";
import { BOOLEAN, INTEGER, isCollection, isReference, type Shape, type Slot, VOID } from "../../lib/ir/shape.js";
import { isFresh } from "../../lib/storage/behaviour.js";
import { findReachingCheckpoints } from "../checkpoints.js";
import { has, type Insert, integer, profileExcludes, REMOVE, rewrite } from "./edit.js";
import type { PassContext } from "./pass.js";

const MAX_SLOTS = 16;

/** Whether copying or assigning the record is no more than doing so slot by slot. */
function isSimple({ kind, role, slots }: Shape): boolean {
  const isPlain = (slot: Slot): boolean =>
    !slot.isOptional &&
    !(slot.isNullable && isReference(slot.shape)) &&
    slot.followers.length === 0 &&
    (slot.shape.kind !== "record" || (slot.isInline && isSimple(slot.shape)));
  return kind === "record" && role !== "frame" && slots.length <= MAX_SLOTS && slots.every(isPlain);
}

function offsetIn(view: Value, slot: Slot): Offset {
  const { number, ref } = offsetOf(view);
  return { number: number + slot.number, ref: ref + slot.ref };
}

function get(record: Value, slot: Slot, insert: Insert, profile: Profile | undefined): Value {
  if (record.op !== "element.view") return insert("record.get", slot.shape, [record], { slot, profile });
  return insert(slot.isInline ? "element.view" : "element.get", slot.shape, [...record.args], {
    slot,
    profile,
    data: offsetIn(record, slot),
  });
}

function set(record: Value, slot: Slot, value: Value, insert: Insert): Value {
  if (record.op !== "element.view") return insert("record.set", VOID, [record, value], { slot });
  return insert("element.set", VOID, [...record.args, value], { slot, data: offsetIn(record, slot) });
}

function isAbsent(position: Value, insert: Insert): Value {
  return insert("int.lt", BOOLEAN, [position, integer(0)]);
}

function isNull(record: Value, insert: Insert): Value {
  return record.op === "element.view" ? isAbsent(record.args[1], insert) : insert("isNull", BOOLEAN, [record]);
}

function copySlots(record: Value, insert: Insert, profile: Profile | undefined): Value {
  const slots = record.type.slots.map((slot) => {
    const part = profile?.part(slot);
    const value = get(record, slot, insert, part);
    if (slot.isInline) return copySlots(value, insert, part);
    return isCollection(slot.shape) ? insert("copy", slot.shape, [value]) : value;
  });
  return insert("record.new", record.type, slots);
}

/** Everything that a guard may be on comes before the first write, since there is no going back after it. */
function assignSlots(whole: Value, guesses: boolean, insert: Insert): Value {
  const writes: (() => Value)[] = [];
  const prepare = (to: Value, from: Value, profile: Profile | undefined): void => {
    for (const slot of to.type.slots) {
      const part = profile?.part(slot);
      let value = get(from, slot, insert, part);
      if (slot.isInline) prepare(get(to, slot, insert, part), value, part);
      else if (isCollection(slot.shape) && whole.op !== "record.init") {
        const target = get(to, slot, insert, part);
        writes.push(() => insert("assign", VOID, [target, value]));
      } else {
        if (guesses && to.op === "element.view" && slot.shape.kind === "integer" && profileExcludes({ profile: part }))
          value = insert("check.number", INTEGER, [value], { profile: part });
        writes.push(() => set(to, slot, value, insert));
      }
    }
  };
  prepare(whole.args[0], whole.args[1], whole.profile);
  for (const write of writes) write();
  return REMOVE;
}

/** Whether the record can only be one that this unit made, which is then neither null nor an element. */
function isMadeHere(record: Value): boolean {
  const sources = new Set([record]);
  for (const source of sources) {
    const { op, block, args } = source;
    if (op === "record.replace" || op === "record.replaceOwned") sources.add(args[0]);
    else if (op === "param" && block?.id !== 0)
      for (const edge of incomingEdges(block as Block)) sources.add(edge.args[(block as Block).params.indexOf(source)]);
    else if (!isNeverNull(source) || !isFresh(behaviourOf(source).result)) return false;
  }
  return true;
}

/** Each read of a collection from a null record gives a new one, so such reads can be shared only once null is ruled out. */
function ruleOutNull(read: Value, nonNullReads: Set<Value>, insert: Insert): Value | undefined {
  if (!isCollection(read.type) || nonNullReads.has(read) || read.slot?.isOptional || !profileExcludes(read))
    return undefined;
  const [owner, position] = read.args;
  if (position || !isNeverNull(owner))
    insert("check.false", VOID, [position ? isAbsent(position, insert) : isNull(owner, insert)]);
  nonNullReads.add(read);
  return read;
}

export function dissolveViews(unit: Func, { guesses }: PassContext): boolean {
  if (!has(unit, ({ args }) => args.length > 0 && args[0].type.kind === "record")) return false;
  const requiredIn = new Map<Value, Block | undefined>();
  return rewrite(unit.blocks, (value, insert) => {
    const { 0: record, 1: other } = value.args;
    const isView = record?.op === "element.view";
    if (value.materialisedAt) return undefined;
    switch (value.op) {
      case "record.get":
        return isView ? get(record, value.slot as Slot, insert, value.profile) : undefined;
      case "record.set":
        return isView ? set(record, value.slot as Slot, other, insert) : undefined;
      case "isNull":
        return isView ? isNull(record, insert) : undefined;
      case "record.require":
        if (!isView || record.type.role !== "struct") return undefined;
        insert("element.require", VOID, [constant(null, record.type), record.args[1]]);
        requiredIn.set(record, value.block);
        return record;
      case "copy":
        if (!isSimple(value.type)) return undefined;
        if (!isNeverNull(record) && requiredIn.get(record) !== value.block) {
          if (!guesses || !profileExcludes(value)) return undefined;
          insert("check.false", VOID, [isNull(record, insert)]);
        }
        return copySlots(record, insert, value.profile);
      case "record.replace":
      case "record.replaceOwned":
        if (record.type.role === "tuple" || !isMadeHere(record)) return undefined;
        if (isSimple(record.type)) assignSlots(value, guesses, insert);
        else insert("assign", VOID, [record, other]);
        return record;
      case "assign":
      case "record.init":
        return isSimple(record.type) && record.type.role !== "tuple" ? assignSlots(value, guesses, insert) : undefined;
      default:
        return undefined;
    }
  });
}

/** Whether two such reads, with no write between, give the very same value. */
export function isSharableRead(value: Value, { nonNullReads }: PassContext): boolean {
  return effectOf(value) === "read" && (!isCollection(value.type) || nonNullReads.has(value));
}

/** Makes reads of collections fit to be shared and hoisted. */
export function guessPresence(unit: Func, { guesses, nonNullReads }: PassContext): boolean {
  if (!guesses || !has(unit, ({ type }) => isCollection(type))) return false;
  const { before } = findReachingCheckpoints(unit);
  return rewrite(unit.blocks, (value, insert) =>
    (value.op === "record.get" || value.op === "element.get") && before.has(value)
      ? ruleOutNull(value, nonNullReads, insert)
      : undefined,
  );
}
