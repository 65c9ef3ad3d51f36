/**
 * All that is known about an op is its row, which `row.ts` makes. The interpreter and the folder run `js`; the emitter
 * splices the same text, behind `fast` where that applies.
 *
 * In a template `a`, `b`, `c`... are the operands, `k` is what the row `binds`, `t` and `u` are
 * scratch variables, and any other free name is JavaScript's own or a helper of the runtime.
 */
import type { Behaviour } from "../../storage/behaviour.js";
import type { Range, Value } from "../ir.js";
import type { Shape } from "../shape.js";

/** `real` is float or single; `code` is a character, plain enum or boolean. */
export type Kind = Shape["kind"] | "real" | "code" | "any";

/** What binds an instruction to its place, beyond what its behaviour says. */
export type Placement =
  /** It is valid only where a test has passed. */
  | "guarded"
  /** It may be dropped when unused, but not moved or reused. */
  | "fixed"
  /** It runs once, in its order, whatever it declares. */
  | "ordered"
  /** It leaves compiled code unless a test holds. */
  | "check"
  | "checkpoint";

/** A shortcut that gives the same result as `js` whenever `test` passes. */
export interface Fast {
  /** Absent when the shortcut is proven. */
  readonly test?: string;
  readonly value: string;
  /** The profile says that `test` passes, so compiled code may leave the other case to the interpreter. */
  readonly isGuess?: boolean;
  /** What an integer result is known to be once `test` has passed. The operands are then numbers too. */
  readonly range?: Range;
}

export type Operator = "add" | "sub" | "mul";
/** What becomes of a result that does not fit 64 bits. */
export type OnOverflow = "throwing" | "null" | "wrapping" | "saturating";

export interface Op {
  /** With `rest`, any number of further operands of any kind may follow. */
  readonly args: readonly Kind[];
  readonly rest?: boolean;
  readonly result: Kind;
  /** What it reads, writes, keeps and gives, and whether it can fail. Of an instruction, ask `behaviourOf` or `effectOf`. */
  readonly behaviour: Behaviour;
  /** A narrower behaviour, which holds for this instruction. */
  readonly refine?: (value: Value) => Behaviour;
  readonly placement?: Placement;
  readonly js: string | ((value: Value) => string);
  /** `seen` is undefined where guessing is not allowed. */
  readonly fast?: (value: Value, seen: number | undefined) => Fast | undefined;
  /** The layout of the `result` or first `operand`, or one member of it; the callee; `data`; or a native function. */
  readonly binds?: "result" | "operand" | `${"result" | "operand"}.${string}` | "callee" | "data" | "native";
  /** The interpreter records the sizes of its integers. */
  readonly profiles?: boolean;
  /** A condition, which may name the `result`, under which the test of `fast` would have failed. */
  readonly irregular?: (value: Value) => string | undefined;
  /** Holds for every result. */
  readonly range?: Range;
  /** It is pure, but JavaScript makes an object for its result. */
  readonly isBoxing?: boolean;
  /** Its operands are integers to compute with, not positions or sizes. If it `profiles`, their sizes are recorded too. */
  readonly onIntegers?: boolean;
  /** For the forms of `+`, `-` and `*` on integers. */
  readonly arithmetic?: { readonly operator: Operator; readonly onOverflow: OnOverflow };
  /**
   * A `cheap` op may be part of a `par` worker that is fused into its loop. Fusion shows in the IR that saved profiles
   * are matched by, so a released op keeps that mark. A `linear` op takes time in proportion to a text.
   */
  readonly cost?: "cheap" | "linear";
  /** What it does with its first operand. Where that is a text which keeps growing, `data` is the number of its place. */
  readonly onGrowingText?: "appends" | "passes" | "reads";
  /** On small integers it is so quick that it may be computed for the arm of a branch that is not taken. */
  readonly isSpeculable?: boolean;
}

/** What a profile has noticed about integers; no flag means 0 to 2^31 - 1. */
export const Seen = {
  negative: 1,
  pastInt32: 2,
  pastUint32: 4,
  wide: 8,
  null: 16,
  /** The test of the op's shortcut failed. */
  irregular: 32,
  /** Not seen but expected: a running total, which may pass 32 bits long after it is compiled. */
  grows: 64,
  /** `wide`, for just the first operand, and for just the second. */
  wideFirst: 128,
  wideSecond: 256,
} as const;

export function lacks(seen: number | undefined, flags: number): boolean {
  return seen !== undefined && (seen & flags) === 0;
}

export const MAX_SAFE = Number.MAX_SAFE_INTEGER;
export const SAFE: Range = { min: -MAX_SAFE, max: MAX_SAFE };
export const INT32: Range = { min: -(2 ** 31), max: 2 ** 31 - 1 };
export const UINT32: Range = { min: 0, max: 2 ** 32 - 1 };
export const LENGTH: Range = { min: 0, max: INT32.max };

export function operandName(index: number): string {
  return index < 5 ? "abcde"[index] : `a${index}`;
}

export function operandList({ args }: Value, from = 0): string {
  return args
    .map((_, index) => operandName(index))
    .slice(from)
    .join(", ");
}

export function templateOf(op: Op, value: Value): string {
  return typeof op.js === "string" ? op.js : op.js(value);
}

export function rangeOf(value: Value, operand: number): Range | undefined {
  return value.facts?.argRanges?.[operand];
}

export function resultRangeOf(value: Value): Range | undefined {
  return value.facts?.range;
}

export function within(range: Range | undefined, min: number, max: number): boolean {
  return range !== undefined && range.min >= min && range.max <= max;
}

/** Joins the tests that are still needed; undefined when none is. */
export function allOf(...tests: (string | false | undefined)[]): string | undefined {
  return tests.filter(Boolean).join(" && ") || undefined;
}

/** Tests that an integer operand is a JavaScript number, unless that is known. */
export function isNumberTest(value: Value, operand: number): string | undefined {
  return rangeOf(value, operand) ? undefined : `typeof ${operandName(operand)} === "number"`;
}

/** The null of a shape, inside a template that binds the result's layout. */
export function nullOf({ kind }: Shape): string {
  const literals: Partial<Record<Shape["kind"], string>> = {
    integer: "NULL",
    float: "NaN",
    single: "NaN",
    boolean: "false",
    character: "0",
    enum: "0",
    text: '"\\0"',
  };
  return literals[kind] ?? "k.nullValue()";
}
