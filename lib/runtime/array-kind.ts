/** Which kind of JavaScript array holds the numbers of a vector. */
import type { Shape } from "./shape.js";

export type TypedNumbers = Float64Array | Float32Array | Int32Array | Uint8Array;
export type Numbers = TypedNumbers | number[];

export interface ArrayKind {
  readonly Typed: {
    new (source: number | ArrayBufferLike, offset?: number, length?: number): TypedNumbers;
    readonly BYTES_PER_ELEMENT: number;
  };
  /** Zeros to start a small vector from; of one V8 elements kind, so that accesses see few kinds. */
  readonly zeros: readonly number[];
  readonly isOfDoubles: boolean;
}

/** Up to this many numbers a plain array is used: a typed one costs ten times as much to make. */
export const PLAIN_NUMBERS = 256;
/** The same for doubles, which take no more room that way, unless `par` may want to share them. */
export const PLAIN_DOUBLES = 4096;

const INTEGER_ZEROS: number[] = [];
for (let index = 0; index < PLAIN_NUMBERS; index++) INTEGER_ZEROS[index] = 0;
let DOUBLE_ZEROS = [0.5, 0].fill(0);
while (DOUBLE_ZEROS.length < PLAIN_DOUBLES) DOUBLE_ZEROS = DOUBLE_ZEROS.concat(DOUBLE_ZEROS);
export const NO_NUMBERS = DOUBLE_ZEROS.slice(0, 0);

const kind = (Typed: unknown, zeros: number[]): ArrayKind => ({
  Typed: Typed as ArrayKind["Typed"],
  zeros,
  isOfDoubles: zeros === DOUBLE_ZEROS,
});
const BYTES = kind(Uint8Array, INTEGER_ZEROS);
const WORDS = kind(Int32Array, INTEGER_ZEROS);
const SINGLES = kind(Float32Array, DOUBLE_ZEROS);
export const DOUBLES = kind(Float64Array, DOUBLE_ZEROS);

function numberShapes(shape: Shape): Shape[] {
  return shape.slots.flatMap((slot) => (slot.isInline ? numberShapes(slot.shape) : [slot.shape]));
}

/** The narrowest array that holds every value of the shape; none for what is not a number. */
function kindNeededBy({ kind: name, narrow, variants }: Shape): ArrayKind | undefined {
  if (narrow?.holdsNull) return DOUBLES;
  const isByte = narrow?.bytes === 1 && narrow.lowest === 0;
  if (name === "boolean" || (name === "enum" && variants.length < 256) || isByte) return BYTES;
  if (name === "enum" || name === "character" || (narrow && narrow.bytes < 4)) return WORDS;
  if (name === "single") return SINGLES;
  return name === "integer" || name === "float" ? DOUBLES : undefined;
}

/** The narrowest typed array that holds every number of an element. */
export function arrayKindOf({ element, isPacked }: Shape): ArrayKind {
  const needs = (isPacked ? numberShapes(element as Shape) : [element as Shape]).map(kindNeededBy);
  if (needs.includes(DOUBLES) || (needs.includes(SINGLES) && needs.includes(WORDS))) return DOUBLES;
  if (needs.includes(SINGLES)) return SINGLES;
  return needs.includes(WORDS) ? WORDS : BYTES;
}
