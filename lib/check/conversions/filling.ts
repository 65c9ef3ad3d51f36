/** Adding to a vector or a keyed collection. */
import type { Span } from "../../syntax/source.js";
import { buildLoop } from "../loops/build.js";
import { positionsOf } from "../loops/counting.js";
import type { Context } from "../scope/context.js";
import { block, type Node, primitive } from "../types/tree.js";
import { fits, INTEGER, isKeyed, type Type, VOID } from "../types/types.js";
import { stored } from "./coerce.js";
import { fittedQuietly } from "./narrowing.js";

export function addRecord(target: Node, owned: Node, span: Span): Node {
  return primitive(span.file.rules.addingReplacesByKey ? "keyed.put" : "keyed.add", VOID, span, target, owned);
}

export function addRecords(target: Node, source: Node, span: Span): Node {
  return primitive(span.file.rules.addingReplacesByKey ? "keyed.putAll" : "keyed.addAll", VOID, span, target, source);
}

export function expectedElement(expected: Type | undefined): Type | undefined {
  if (expected?.kind === "error") return expected;
  const element = expected && (expected.kind === "vector" || isKeyed(expected)) ? expected.element : undefined;
  return element?.kind === "unknown" || element?.kind === "null" ? undefined : element;
}

export function holdsNull(collection: Type | undefined): boolean {
  return collection?.kind === "vector" && collection.holdsNull === true;
}

export function push(target: Node, owned: Node, span: Span): Node {
  return isKeyed(target.type)
    ? addRecord(target, owned, span)
    : { kind: "push", target, value: owned, type: VOID, span };
}

/** A loop that does `action` with each element of `vector`, which must be held. */
export function forEachElement(
  context: Context,
  vector: Node,
  element: Type,
  span: Span,
  action: (item: Node) => Node,
): Node {
  const positions = positionsOf(context, vector, span);
  const item: Node = { kind: "element", target: vector, index: positions.element, type: element, span };
  const variable = context.hidden("position", INTEGER, span);
  return buildLoop(context, positions, { variable, span, body: () => action(item) });
}

export function appendAll(context: Context, target: Node, source: Node, span: Span): Node {
  const element = expectedElement(target.type);
  if (element?.kind === "integer" && element.narrow && !fits(source.type, target.type)) {
    // Each value has to wrap as it is stored.
    const statements: Node[] = [];
    const [into, from] = [context.hold(target, statements), context.hold(source, statements)];
    const append = (item: Node): Node => push(into, stored(fittedQuietly(context, item, element), element), span);
    return block(span, [...statements, forEachElement(context, from, INTEGER, span, append)]);
  }
  return isKeyed(target.type)
    ? addRecords(target, source, span)
    : primitive("vector.append", VOID, span, target, source);
}
