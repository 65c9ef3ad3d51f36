/** Integers with a range, such as `u8`: which values surely fit one, and what becomes of the others. */
import type { Context } from "../scope/context.js";
import { and, block, conditional, constant, integer, type Node, primitive, retyped } from "../types/tree.js";
import { BOOLEAN, type IntegerRange, type IntegerType, type Type } from "../types/types.js";

export function hasRange(type: Type): type is IntegerType & { range: IntegerRange } {
  return type.kind === "integer" && type.range !== undefined;
}

function spanning(...bounds: bigint[]): IntegerRange {
  const ascending = bounds.sort((a, b) => Number(a - b));
  return { lowest: ascending[0], highest: ascending[ascending.length - 1] };
}

function combined(op: string, a?: IntegerRange, b?: IntegerRange): IntegerRange | undefined {
  const naturals = [a, b].filter((range): range is IntegerRange => range !== undefined && range.lowest >= 0n);
  if (op === "int.and" && naturals.length > 0)
    return spanning(0n, spanning(...naturals.map(({ highest }) => highest)).lowest);
  if (op === "int.rem" && b && b.lowest > 0n)
    return spanning(a && a.lowest >= 0n ? 0n : 1n - b.highest, b.highest - 1n);
  if (!a || !b) return undefined;
  const corners = (apply: (x: bigint, y: bigint) => bigint): IntegerRange =>
    spanning(...[a.lowest, a.highest].flatMap((x) => [apply(x, b.lowest), apply(x, b.highest)]));
  if (op === "int.addOrNull") return corners((x, y) => x + y);
  if (op === "int.subOrNull") return corners((x, y) => x - y);
  if (op === "int.mulOrNull") return corners((x, y) => x * y);
  if (op === "int.div" && b.lowest > 0n) return corners((x, y) => x / y);
  if (naturals.length < 2) return undefined;
  if (op === "int.shr") return corners((x, y) => x >> y);
  if (op === "int.shl" && b.highest < 32n) return corners((x, y) => x << y);
  const bits = BigInt((a.highest | b.highest).toString(2).length);
  return op === "int.or" || op === "int.xor" ? spanning(0n, (1n << bits) - 1n) : undefined;
}

/** What the expression itself shows about its value, null aside. */
function provenRange(node: Node): IntegerRange | undefined {
  if (node.kind === "constant" && typeof node.value === "bigint") return spanning(node.value);
  if (hasRange(node.type)) return node.type.range;
  if (node.kind === "block") return node.result && provenRange(node.result);
  if (node.kind === "local") return node.variable.held && provenRange(node.variable.held);
  if (node.kind === "primitive" && node.args.length === 2) return combined(node.op, ...node.args.map(provenRange));
  if (node.kind !== "if") return undefined;
  const ranges = [node.yes, node.no].filter(({ type }) => type.kind !== "never").map(provenRange);
  if (ranges.length === 0 || !ranges.every((range) => range !== undefined)) return undefined;
  return spanning(...ranges.flatMap(({ lowest, highest }) => [lowest, highest]));
}

export function surelyFits(value: Node, { lowest, highest }: IntegerRange): boolean {
  const range = provenRange(value);
  return range !== undefined && range.lowest >= lowest && range.highest <= highest;
}

/** What a place of this type takes in place of a value that it cannot hold: null, or else the value nearest zero. */
export function defaultInRange({ range, plain, alias }: IntegerType & { range: IntegerRange }): bigint | null {
  if (plain || alias === "i32") return null;
  if (range.lowest > 0n) return range.lowest;
  return range.highest < 0n ? range.highest : 0n;
}

/** `value` if it lies in `range`, else `otherwise`. Null lies in none. */
export function valueWithin(context: Context, value: Node, range: IntegerRange, otherwise: Node): Node {
  const { span } = value;
  const statements: Node[] = [];
  const held = context.hold(value, statements);
  const atMost = (a: Node, b: Node): Node => primitive("int.le", BOOLEAN, span, a, b);
  const fits = and(atMost(integer(range.lowest, span), held), atMost(held, integer(range.highest, span)));
  return block(
    span,
    statements,
    conditional(fits, held, otherwise, otherwise.type.kind === "never" ? held.type : otherwise.type, span),
  );
}

/** What a place of `type` keeps of `value`, without a word about a value that may not fit. */
export function fittedQuietly(context: Context, value: Node, type: Type): Node {
  if (!context.rules.narrowIntegersKeepTheirRange || !hasRange(type) || value.type.kind !== "integer") return value;
  const fallback = defaultInRange(type);
  // A null passes for a proven value, and storage would turn it into zero.
  const needsNoTest = value.kind === "constant" || fallback === null || fallback === 0n;
  if (needsNoTest && surelyFits(value, type.range)) return value;
  return valueWithin(context, value, type.range, constant(fallback, type, value.span));
}

/** In `place = a ?? b`, the fallback also serves an `a` that does not fit. */
function fittedFallback(context: Context, value: Node, type: IntegerType & { range: IntegerRange }): Node | undefined {
  const { span } = value;
  if (value.kind === "block") {
    const result = value.result && fittedFallback(context, value.result, type);
    return result && block(span, value.statements, result);
  }
  if (value.kind !== "if" || value.spells !== "??") return undefined;
  return retyped(valueWithin(context, value.yes, type.range, fitted(context, value.no, type)), type);
}

export function fitted(context: Context, value: Node, type: Type): Node {
  const isChecked = context.rules.narrowIntegersKeepTheirRange && hasRange(type) && value.type.kind === "integer";
  if (!isChecked || surelyFits(value, type.range)) return fittedQuietly(context, value, type);
  const withFallback = fittedFallback(context, value, type);
  if (withFallback) return withFallback;
  if (type.plain && value.kind !== "constant") return fittedQuietly(context, value, type);
  const { lowest, highest } = type.range;
  const name = type.alias ?? `integer limit(${lowest}, ${highest})`;
  if (value.kind === "constant" && value.value !== null)
    return context.error("type", value.span, `${value.value} does not fit ${name}`, {
      hint: `It holds ${lowest} to ${highest}.`,
    });
  if (value.kind !== "constant") {
    context.warn(
      "may-not-fit",
      value.span,
      `This value may not fit ${name}, which then takes ${defaultInRange(type) ?? "null"}`,
      {
        hint: `Mask it, or say what to take: \`value as ${name} ?? fallback\`.`,
      },
    );
  }
  return fittedQuietly(context, value, type);
}

/** `value as u8`. Today's Loft wants a proof; the spelling without one dates from when it kept the low bits. */
export function castToRange(context: Context, value: Node, type: IntegerType & { range: IntegerRange }): Node {
  if (surelyFits(value, type.range)) return retyped(value, type);
  context.warn("old-spelling", value.span, `This value may not fit ${type.alias ?? "the range"}`, {
    hint: "Mask it, or give a fallback with `??`.",
  });
  const keepsLowBits = type.narrow !== undefined && type.alias !== undefined;
  return keepsLowBits ? primitive("int.narrow", type, value.span, value) : fittedQuietly(context, value, type);
}
