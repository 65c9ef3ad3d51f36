/**
 * Makes the rows of the op table. An operand or result that can be a reference has no short form here, so a row
 * cannot be written without saying what becomes of it.
 */

import type { Behaviour, Change, Depth, Outcome, Source, Use } from "../../storage/behaviour.js";
import type { Value } from "../ir.js";
import { type Fast, type Kind, type Op, operandList } from "./op.js";

/** The kinds that have no storage. */
export type PlainKind = Exclude<Kind, "record" | "vector" | "keyed" | "function" | "opaque" | "any">;
type Operand = PlainKind | (Use & { readonly kind: Kind });
type Result = PlainKind | (Outcome & { readonly kind: Kind });
/** `others` lets any number of further operands follow. */
export type Details = Omit<Op, "args" | "rest" | "result" | "js" | "behaviour"> &
  Pick<Behaviour, "others" | "runs" | "state">;

export const UNREAD: Use = { reads: "nothing" };
const NO_STORAGE: Outcome = { from: [] };
/** Shared by the many rows that only compute, so that they are told at a glance. */
export const COMPUTES: Behaviour = { operands: [], others: UNREAD, result: NO_STORAGE, fails: false };
const COMPUTES_OR_FAILS: Behaviour = { ...COMPUTES, fails: true };

const kindOf = (part: Operand | Result): Kind => (typeof part === "string" ? part : part.kind);

function row(operands: readonly Operand[], result: Result, js: Op["js"], fails: boolean, details: Details = {}): Op {
  const { others, runs, state } = details;
  const behaviour: Behaviour = {
    operands: operands.map((operand) => (typeof operand === "string" ? UNREAD : operand)),
    others,
    result: typeof result === "string" ? NO_STORAGE : result,
    fails,
    runs,
    state,
  };
  return { args: operands.map(kindOf), rest: others !== undefined, result: kindOf(result), js, behaviour, ...details };
}

export function infallible(operands: readonly Operand[], result: Result, js: Op["js"], details?: Details): Op {
  return row(operands, result, js, false, details);
}

export function fallible(operands: readonly Operand[], result: Result, js: Op["js"], details?: Details): Op {
  return row(operands, result, js, true, details);
}

export type PlainDetails = Omit<Details, "others" | "runs" | "state">;

/** An op on numbers and texts that depends on them alone. */
export function pure(args: readonly PlainKind[], result: PlainKind, js: Op["js"], details?: PlainDetails): Op {
  return { args, result, js, behaviour: COMPUTES, ...details };
}

/** The same, but it may fail. */
export function trapping(args: readonly PlainKind[], result: PlainKind, js: Op["js"], details?: PlainDetails): Op {
  return { args, result, js, behaviour: COMPUTES_OR_FAILS, ...details };
}

/** Leaves compiled code unless the test holds. There is no general path, so it needs a checkpoint. */
export function check(args: readonly PlainKind[], result: PlainKind, fast: NonNullable<Op["fast"]>): Op {
  return pure(args, result, "undefined", { placement: "check", fast });
}

/** The `fast` of a check that gives no value. */
export const holds = (test: string) => (): Fast => ({ test, value: "" });

/** An op that the native function of the same name carries out. */
export function native(operands: readonly Operand[], result: Result, details: Details & { fails: boolean }): Op {
  return row(operands, result, (value) => `k(${operandList(value)})`, details.fails, { binds: "native", ...details });
}

export function cheap(op: Op): Op {
  return { ...op, cost: "cheap" };
}

export function linear(op: Op): Op {
  return { ...op, cost: "linear" };
}

/** `general`, of which more is known in some instructions. `known` picks among a few constants. */
export function refined(general: Op, known: (value: Value) => Partial<Behaviour> | undefined): Op {
  const behaviours = new Map<Partial<Behaviour> | undefined, Behaviour>();
  const refine = (value: Value): Behaviour => {
    const more = known(value);
    if (!behaviours.has(more)) behaviours.set(more, { ...general.behaviour, ...more });
    return behaviours.get(more) as Behaviour;
  };
  return { ...general, refine };
}

export function reading(kind: Kind, reads: Depth): Operand {
  return { kind, reads };
}

export function changing(kind: Kind, writes: Change, reads: Depth = "all"): Operand {
  return { kind, reads, writes };
}

/** An operand that goes into the first one. */
export function stored(kind: Kind, reads: Depth = "all"): Operand {
  return { kind, reads, keptIn: "first" };
}

export function giving(kind: Kind, ...from: Source[]): Result {
  return { kind, from };
}

export function fresh(kind: Kind, nulls?: Outcome["nulls"]): Result {
  return { kind, from: ["fresh"], nulls };
}
