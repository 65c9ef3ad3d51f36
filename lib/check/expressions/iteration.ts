/** What each kind of loop source does before, at and after a pass. */

import type * as ast from "../../syntax/ast.js";
import { callMethod } from "../calls/methods.js";
import { checkInteger, convert } from "../conversions/coerce.js";
import { below, countingIteration, plus } from "../loops/counting.js";
import type { Iteration } from "../loops/iteration.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import * as tree from "../types/tree.js";
import { bind, block, integer, invalid, isNull, local, type Node, not, primitive } from "../types/tree.js";
import {
  BOOLEAN,
  CHARACTER,
  INTEGER,
  isKeyed,
  isRecord,
  isSilent,
  type KeyedType,
  type Type,
  typeName,
  type VectorType,
  VOID,
} from "../types/types.js";
import { checkKeys, indexInto, rangeOfSubscript, reversedOperand } from "./access.js";
import { rangeIteration } from "./ranges.js";

const lengthOf = (vector: Node): Node => primitive("vector.length", INTEGER, vector.span, vector);

export function checkIteration(context: Context, syntax: ast.Expr, reversed = false): Iteration {
  const inner = context.world.findFunction(context.module, { text: "rev" }) ? undefined : reversedOperand(syntax);
  if (inner) return checkIteration(context, inner, !reversed);
  if (syntax.kind === "range") return rangeIteration(context, syntax, reversed);
  if (syntax.kind !== "index") return iterateValue(context, checkValue(context, syntax), reversed);
  const target = checkValue(context, syntax.target);
  return isSlice(target.type, syntax)
    ? sliceIteration(context, target, syntax, reversed)
    : iterateValue(context, indexInto(context, target, syntax), reversed);
}

export function isSlice(type: Type, { keys }: ast.ExprOf<"index">): boolean {
  return isKeyed(type) || (type.kind === "vector" && rangeOfSubscript(keys) !== undefined);
}

/** `v[a..b]`, `c[a..b]` or `c[partial key]`. In 0.8.4 only a slice that becomes a vector is clamped. */
export function sliceIteration(
  context: Context,
  target: Node,
  { keys, span }: ast.ExprOf<"index">,
  outerReversed: boolean,
  clamps = false,
): Iteration {
  const slice = rangeOfSubscript(keys);
  const reversed = outerReversed !== (slice?.reversed ?? false);
  const { type } = target;
  if (isKeyed(type)) {
    if (type.kind === "hash" && (slice || keys.length < type.keys.length)) {
      context.error("type", span, "Too few key fields: a hash finds records by their whole key", {
        hint: "Use sorted or index for ranges and partial keys.",
      });
    }
    const from = checkKeys(context, type, slice ? slice.range.from : keys);
    const bounds = slice && { to: checkKeys(context, type, slice.range.to), inclusive: slice.range.inclusive };
    return keyedIteration(context, target, type, reversed, from, bounds);
  }
  const { from, to, inclusive } = (slice as NonNullable<typeof slice>).range;
  if (from.length > 1 || to.length > 1) context.error("type", span, "A vector takes one index or one range");
  const setup: Node[] = [];
  const vector = context.hold(target, setup);
  let start = from[0] ? checkInteger(context, from[0], "Invalid index type on vector") : integer(0, span);
  let end = to[0] ? checkInteger(context, to[0], "Invalid index type on vector") : lengthOf(vector);
  const countsFromEnd = context.rules.slicesCountFromTheEnd;
  if (countsFromEnd)
    [start, end] = [start, end].map((bound) =>
      context.hold(primitive("int.fromEnd", INTEGER, span, bound, lengthOf(vector)), setup),
    );
  if (inclusive && to[0]) end = plus(end, 1);
  if (clamps || countsFromEnd) {
    start = primitive("int.max", INTEGER, span, start, integer(0, span));
    end = primitive("int.min", INTEGER, span, end, lengthOf(vector));
  }
  const positions = countingIteration(context, start, end, false, reversed);
  const element: Node = {
    kind: "element",
    target: vector,
    index: positions.element,
    type: (type as VectorType).element,
    span,
  };
  return { ...positions, setup: [...setup, ...positions.setup], element, source: target };
}

export function iterateValue(context: Context, source: Node, reversed: boolean): Iteration {
  const { type, span } = source;
  if (type.kind === "vector") {
    const closed = context.closed(type) as VectorType;
    return vectorIteration(context, convert(context, source, closed) ?? source, closed, reversed);
  }
  if (isKeyed(type)) {
    if (reversed && type.kind === "hash")
      context.error("type", span, "rev() must wrap a range, or a sorted, index, or vector collection");
    return keyedIteration(context, source, type, reversed, [], { to: [], inclusive: false });
  }
  const iteration = type.kind === "text" ? textIteration(context, source) : pulledIteration(context, source);
  if (iteration && !reversed) return iteration;
  if (iteration) context.error("type", span, "rev() must wrap a range, or a sorted, index, or vector collection");
  else if (!isSilent(type)) {
    context.error(
      "type",
      span,
      `Cannot iterate over ${typeName(type)}; expected vector, sorted, index, hash, text, range or iterator`,
      { hint: howToIterate(type) },
    );
  }
  const nothing = invalid(span, type.kind === "unknown" ? type : undefined);
  return { setup: [], test: nothing, element: nothing, step: [], index: nothing, next: nothing, remove: nothing };
}

function vectorIteration(context: Context, source: Node, type: VectorType, reversed: boolean): Iteration {
  const { span } = source;
  const setup: Node[] = [];
  const vector = context.hold(source, setup);
  const cursor = context.hidden("cursor", INTEGER, span);
  const index = local(cursor, span);
  setup.push(bind(cursor, reversed ? plus(lengthOf(vector), -1) : integer(0, span)));
  const removal = primitive("vector.remove", VOID, span, vector, index);
  return {
    setup,
    test: reversed
      ? tree.and(below(integer(0, span), index, true), below(index, lengthOf(vector)))
      : below(index, lengthOf(vector)),
    element: { kind: "element", target: vector, index, type: type.element, span },
    step: [bind(cursor, plus(index, reversed ? -1 : 1))],
    endsAtNull: true,
    source,
    index,
    remove: block(span, reversed ? [removal] : [removal, bind(cursor, plus(index, -1))]),
  };
}

function textIteration(context: Context, source: Node): Iteration {
  const { span } = source;
  const setup: Node[] = [];
  const text = context.hold(source, setup);
  const [start, end] = [context.hidden("start", INTEGER, span), context.hidden("end", INTEGER, span)];
  const [index, next] = [local(start, span), local(end, span)];
  setup.push(bind(end, integer(0, span)));
  const advance: Node[] = [bind(start, next)];
  const letter = context.hold(primitive("text.at", CHARACTER, span, text, index), advance);
  advance.push(bind(end, primitive("text.step", INTEGER, span, text, index, letter)));
  const element = block(span, advance, letter);
  const hasMore = below(next, primitive("text.length", INTEGER, span, text));
  return {
    setup,
    test: context.rules.loopsPassNullElements ? tree.and(context.hold(not(isNull(text)), setup), hasMore) : hasMore,
    element,
    step: [],
    endsAtNull: true,
    index,
    next,
  };
}

/** Without `bounds`, `from` is a partial key and the loop visits the records that start with it. */
function keyedIteration(
  context: Context,
  source: Node,
  type: KeyedType,
  reversed: boolean,
  from: Node[],
  bounds?: { to: Node[]; inclusive: boolean },
): Iteration {
  const { span } = source;
  const setup: Node[] = [];
  const { rangesFollowKeyOrder, loopsSkipRemovedRecords } = context.rules;
  const data = {
    from: from.length,
    isPrefix: !bounds,
    inclusive: bounds?.inclusive ?? true,
    reversed,
    ...(rangesFollowKeyOrder && { followsKeyOrder: true }),
    ...(loopsSkipRemovedRecords && type.kind === "hash" && { skipsRemoved: true }),
  };
  const opened = primitive(
    "cursor.open",
    { kind: "iterator", element: type.element },
    span,
    source,
    ...from,
    ...(bounds?.to ?? []),
  );
  const cursor = context.hold({ ...opened, data }, setup);
  const current = context.hidden("record", type.element, span);
  const element = local(current, span);
  return {
    setup,
    test: block(span, [bind(current, primitive("cursor.next", type.element, span, cursor))], not(isNull(element))),
    element,
    step: [],
    source,
    index:
      type.kind === "index" ? { refused: "#index is not supported on index<T> collections — use #count" } : "count",
    remove:
      type.kind === "hash"
        ? { refused: "#remove is not supported on hash iteration — use `hash[key] = null` to remove" }
        : primitive("cursor.remove", VOID, span, cursor),
  };
}

/** A generator, or a copy of a record that has a `next` method. */
function pulledIteration(context: Context, source: Node): Iteration | undefined {
  const { type, span } = source;
  if (type.kind !== "iterator" && !isRecord(type) && type.kind !== "variable") return undefined;
  const setup: Node[] = [];
  const iterator = context.hold(type.kind === "iterator" ? source : tree.copy(source, true), setup);
  const pulled = callMethod(context, "next", iterator, [], span);
  if (!pulled || pulled.type.kind === "void") return undefined;
  const current = context.hidden("item", pulled.type, span);
  const element = local(current, span);
  const mayYieldNull = context.rules.loopsPassNullElements || ["boolean", "tuple"].includes(pulled.type.kind);
  const isOver =
    type.kind === "iterator" && mayYieldNull ? primitive("iterator.done", BOOLEAN, span, iterator) : isNull(element);
  return { setup, test: block(span, [bind(current, pulled)], not(isOver)), element, step: [] };
}

function howToIterate(type: Type): string | undefined {
  if (type.kind === "integer") return "Count with a range: `0..n`.";
  return isRecord(type) ? "Give the type a method `next(self)`." : undefined;
}
