/**
 * Keeps the slots of a record in variables when nothing needs the record itself. A checkpoint that
 * names it gets a record of its own, which is made only if compiled code leaves there.
 */
import { Builder, type Register } from "../../lib/ir/builder.js";
import { Dominators } from "../../lib/ir/dominators.js";
import { incomingEdges } from "../../lib/ir/graph.js";
import { type Block, constant, type Func, Value } from "../../lib/ir/ir.js";
import type { Shape, Slot } from "../../lib/ir/shape.js";
import { bailoutOf, findUses, type Use } from "../../lib/ir/uses.js";
import { has, type Insert, REMOVE, rewrite, splitParam } from "./edit.js";

const MAX_SLOTS = 32;
const MAX_PASSED_SLOTS = 8;

/** The constructor of a record with linked collections does more than store them. */
function isPlain({ slots }: Shape): boolean {
  return slots.length <= MAX_SLOTS && slots.every(({ followers }) => followers.length === 0);
}

function isSlotAccess({ user, index }: Use): boolean {
  return index === 0 && ((user?.op === "record.get" && !user.slot?.isOptional) || user?.op === "record.set");
}

/** Gives each checkpoint its own version of the `objects` that it names. */
function perCheckpoint(
  objects: { has(value: Value): boolean },
  make: (object: Value, checkpoint: Value, insert: Insert) => Value,
): (user: Value, insert: Insert) => void {
  const made = new Map<Value, Value>();
  let current: Value | undefined;
  return (user, insert) => {
    const checkpoint = bailoutOf(user);
    if (!checkpoint) return;
    if (checkpoint !== current) made.clear();
    current = checkpoint;
    user.args = user.args.map((arg) => {
      if (objects.has(arg) && !made.has(arg)) made.set(arg, make(arg, checkpoint, insert));
      return made.get(arg) ?? arg;
    });
  };
}

/** A function value that is no longer called would otherwise keep its environment in memory. */
function deferClosures(unit: Func, uses: readonly Use[][]): boolean {
  const isOnlyForBailouts = (value: Value): boolean =>
    value.op === "closure.new" &&
    !value.materialisedAt &&
    value.args.length > 0 &&
    uses[value.id].every(({ user }) => bailoutOf(user));
  const closures = new Set([...unit.instructions()].filter(isOnlyForBailouts));
  if (closures.size === 0) return false;
  const defer = perCheckpoint(closures, ({ type, args, callee }, checkpoint, insert) =>
    insert("closure.new", type, [...args], { callee, materialisedAt: checkpoint }),
  );
  rewrite(unit.blocks, (value, insert) => void defer(value, insert));
  for (const block of unit.blocks) block.values = block.values.filter((value) => !closures.has(value));
  return true;
}

function replaceRecords(unit: Func, uses: readonly Use[][]): boolean {
  const registers = new Map<Value, Register[]>();
  for (const value of unit.instructions()) {
    if (
      value.op !== "record.new" ||
      value.materialisedAt ||
      !isPlain(value.type) ||
      !uses[value.id].every((use) => isSlotAccess(use) || bailoutOf(use.user))
    )
      continue;
    registers.set(
      value,
      value.type.slots.map(({ shape, property }) => ({
        type: shape,
        name: property.replace(/_\d+$/, ""),
        initial: () => constant(null, shape),
      })),
    );
  }
  if (registers.size === 0) return false;
  const builder = new Builder(unit);
  const slotsOf = (record: Value): Register[] => registers.get(record) as Register[];
  const materialise = perCheckpoint(registers, (record, checkpoint, insert) =>
    insert(
      "record.new",
      record.type,
      slotsOf(record).map((register) => builder.read(register)),
      { materialisedAt: checkpoint },
    ),
  );
  for (const block of unit.blocks) {
    builder.current = block;
    rewrite([block], (value, insert) => {
      const { op, args, slot } = value;
      if (registers.has(value))
        for (const [index, register] of slotsOf(value).entries()) builder.write(register, args[index]);
      else if (op === "record.get" && registers.has(args[0]))
        return builder.read(slotsOf(args[0])[(slot as Slot).index]);
      else if (op === "record.set" && registers.has(args[0])) {
        builder.write(slotsOf(args[0])[(slot as Slot).index], args[1]);
        return REMOVE;
      } else materialise(value, insert);
      return undefined;
    });
    block.values = block.values.filter((value) => !registers.has(value));
  }
  builder.finish();
  return true;
}

/** The records and parameters that `start` is joined with, if they are only ever read. */
function readOnlyWeb(start: Value, uses: readonly Use[][], dominators: Dominators): Set<Value> | undefined {
  const web = new Set([start]);
  const named = new Map<Value, Value[]>();
  for (const member of web) {
    const block = member.block as Block;
    if (member.op === "param" && block.id > 0)
      for (const { args } of incomingEdges(block)) web.add(args[block.params.indexOf(member)]);
    else if (member.op !== "record.new") return undefined;
    for (const use of uses[member.id]) {
      const checkpoint = bailoutOf(use.user);
      if (checkpoint) named.set(checkpoint, [...(named.get(checkpoint) ?? []), member]);
      else if (use.edge) web.add(use.edge.target.params[use.index]);
      else if (use.user?.op !== "record.get" || !isSlotAccess(use)) return undefined;
    }
  }
  // The interpreter may go on to write, so two names for one record must not come back as two records.
  const isNewer = (a: Value, b: Value): boolean =>
    a.op === "record.new" && (b.op === "record.new" || dominators.dominates(b.block as Block, a.block as Block));
  const areDistinct = (members: Value[]): boolean =>
    members.every((a) => members.every((b) => a === b || isNewer(a, b) || isNewer(b, a)));
  return [...named.values()].every(areDistinct) ? web : undefined;
}

/** Passes a record slot by slot and makes it anew, which leaves it to `replaceRecords`. */
function passSlots(param: Value): void {
  const { slots } = param.type;
  splitParam(
    param,
    (record, insert) => slots.map((slot) => insert("record.get", slot.shape, [record], { slot })),
    (block) =>
      new Value(
        "record.new",
        param.type,
        slots.map(({ shape }) => block.addParam(shape)),
      ),
  );
}

function splitParams(unit: Func, uses: readonly Use[][]): boolean {
  const isSmall = ({ type }: Value): boolean =>
    type.kind === "record" &&
    type.slots.length <= MAX_PASSED_SLOTS &&
    isPlain(type) &&
    type.slots.every(({ isOptional }) => !isOptional);
  const candidates = unit.blocks.slice(1).flatMap(({ params }) => params.filter(isSmall));
  const dominators = new Dominators(unit);
  const chosen = new Set<Value>();
  for (const param of candidates)
    if (!chosen.has(param)) for (const member of readOnlyWeb(param, uses, dominators) ?? []) chosen.add(member);
  for (const member of chosen) if (member.op === "param") passSlots(member);
  return chosen.size > 0;
}

export function replaceScalars(unit: Func): boolean {
  if (!has(unit, ({ op, materialisedAt }) => op === "record.new" && !materialisedAt)) return false;
  const uses = findUses(unit);
  return deferClosures(unit, uses) || replaceRecords(unit, uses) || splitParams(unit, uses);
}
