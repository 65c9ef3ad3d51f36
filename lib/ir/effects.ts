/** What one instruction does, worked out from what its op, or its native, declares. */
import { type Behaviour, EVERYTHING, type Use, useOf } from "../storage/behaviour.js";
import type { Value } from "./ir.js";
import { COMPUTES } from "./ops/row.js";
import { isOpName, opOf } from "./ops/table.js";
import { isCollection, isReference } from "./shape.js";

/** How freely an instruction may be moved, reused or dropped. */
export type Effect =
  /** Depends on its operands alone. */
  | "pure"
  /** The same, but is valid only behind a test. */
  | "guarded"
  /** The same as `pure`, but may fail. */
  | "trap"
  /** Depends on storage that can change. */
  | "read"
  /** Can be dropped when unused, but not shared: most often because it makes new storage. */
  | "alloc"
  /** Changes the storage of an operand. */
  | "write"
  /** Must happen in order, but changes no Loft storage. */
  | "io"
  | "call"
  /** Leaves compiled code unless a test holds. */
  | "check"
  | "checkpoint";

export function behaviourOf(value: Value): Behaviour {
  if (value.declared) return value.declared;
  const op = opOf(value);
  return op.refine ? op.refine(value) : op.behaviour;
}

/** Calls `visit` with each operand that has storage, and what becomes of it. */
export function forEachUse(value: Value, visit: (operand: Value, use: Use, index: number) => void): void {
  const behaviour = behaviourOf(value);
  if (behaviour === COMPUTES) return;
  const { args } = value;
  for (let index = 0; index < args.length; index++)
    if (isReference(args[index].type)) visit(args[index], useOf(behaviour, index), index);
}

export function dependsOnStorage({ type }: Value, { reads }: Use): boolean {
  return reads === "length" ? isCollection(type) : reads !== "nothing" && reads !== "identity";
}

/** Whether Loft code that can reach existing storage runs as part of it. */
export function runsCode({ runs }: Behaviour): boolean {
  return runs !== undefined && runs !== "later" && runs !== "once";
}

export function effectOf(value: Value): Effect {
  const { placement } = opOf(value);
  if (placement === "check" || placement === "checkpoint") return placement;
  const behaviour = behaviourOf(value);
  if (behaviour === COMPUTES && !placement) return "pure";
  if (runsCode(behaviour)) return "call";
  let [reads, writes] = [false, false];
  // Every pass asks this of every instruction, so it does without the closure that `forEachUse` needs.
  for (let index = 0; index < value.args.length; index++) {
    const operand = value.args[index];
    if (!isReference(operand.type)) continue;
    const use = useOf(behaviour, index);
    reads ||= dependsOnStorage(operand, use);
    writes ||= use.writes !== undefined;
  }
  const makes = behaviour.result.from.includes("fresh");
  if (writes) return "write";
  if (behaviour.state || placement === "ordered" || (behaviour.fails && (reads || makes))) return "io";
  if (behaviour.fails) return "trap";
  if (makes || placement === "fixed") return "alloc";
  if (placement === "guarded") return "guarded";
  return reads ? "read" : "pure";
}

/** Whether it could be noticed if such an instruction ran twice, or out of its order. */
export function isObservable(effect: Effect): boolean {
  return effect === "write" || effect === "io" || effect === "call";
}

export function hasEffect(value: Value): boolean {
  return isObservable(effectOf(value));
}

export function isNeverNull(value: Value): boolean {
  return value.op !== "const" && value.op !== "param" && behaviourOf(value).result.nulls === "never";
}

/** For the front end, which names ops before they are instructions. */
export function behaviourOfOp(name: string): Behaviour {
  // Lowering turns a test of the variant into a read of the tag's slot.
  const op = name === "record.tag" ? "record.get" : name;
  return isOpName(op) ? opOf({ op }).behaviour : EVERYTHING;
}
