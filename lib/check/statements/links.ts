/**
 * `name = &place`. A link has no storage of its own: each use is a use of the place, whose way is evaluated once.
 * A link that is moved remembers by a number which of its places it names.
 */
import type * as ast from "../../syntax/ast.js";
import { pinned } from "../calls/references.js";
import { ownedValue, view } from "../places/binding.js";
import { noteConstView } from "../places/const-views.js";
import { isReadOnly } from "../places/mutability.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import { addSources, type Link } from "../types/definitions.js";
import {
  bind,
  block,
  conditional,
  constant,
  integer,
  invalid,
  isLookUp,
  local,
  type Node,
  primitive,
  rootsOf,
  when,
} from "../types/tree.js";
import { BOOLEAN, ERROR, INTEGER, isSilent, type Type, typeKey, typeName, VOID } from "../types/types.js";
import { assignTo } from "./assign.js";

function isPlace(node: Node): boolean {
  if (node.kind === "item") return isPlace(node.target);
  return ["local", "linked", "field", "element"].includes(node.kind) || isLookUp(node);
}

export function checkLink(context: Context, name: ast.Name, syntax: ast.ExprOf<"link">, declared?: Type): Node {
  const { span } = syntax;
  const target = checkValue(context, syntax.place);
  const existing = context.lookupLive(name.text);
  if (existing?.byReference) {
    context.attempt.diagnostics.unsupported(
      span,
      "moving a `&` parameter",
      `Make a link of your own first: \`here = &${name.text};\`.`,
    );
    return invalid(span);
  }
  const problem = problemOf(target, name, declared ?? existing?.type, existing && !existing.link);
  if (problem || isSilent(target.type)) {
    if (!existing) context.declare(name.text, ERROR, name.span, "local");
    return problem ? context.error("type", span, problem) : invalid(span);
  }
  const variable = existing ?? context.declare(name.text, target.type, name.span, "local");
  const statements: Node[] = [];
  const place = pinnedForLink(context, target, statements);
  addSources(variable, rootsOf(target));
  if (place.kind === "local") place.variable.isAliased = true;
  const link: Link = variable.link ?? {
    variable,
    selector: context.hidden("place", INTEGER, span),
    places: [],
    read: place,
    writes: [],
  };
  variable.link = link;
  link.places.push(place);
  if (link.places.length > 1)
    link.read = conditional(names(link, link.places.length - 1), place, link.read, place.type);
  for (const addPlace of link.writes) addPlace(link.places.length - 1);
  statements.push(bind(link.selector, integer(link.places.length - 1, span)));
  // The link's own variable is never read: binding it tells views.ts which place has to last.
  const lasting = place.kind === "local" ? constant(null, variable.type, span) : view(context, place, { role: "link" });
  noteConstView(context, variable, lasting.span, isReadOnly(target));
  return block(span, [...statements, bind(variable, lasting)]);
}

function problemOf(
  target: Node,
  name: ast.Name,
  wanted: Type | undefined,
  isPlainVariable?: boolean,
): string | undefined {
  if (isSilent(target.type)) return undefined;
  if (isPlainVariable) return `'${name.text}' is not a link, so it cannot become one`;
  if (!isPlace(target)) return "A link names a variable, a field or an element";
  if (target.kind === "linked" && target.link.variable.name === name.text) return "A link cannot name itself";
  return wanted && typeKey(wanted) !== typeKey(target.type)
    ? `A link to ${typeName(wanted)} cannot name ${typeName(target.type)}`
    : undefined;
}

/** A record of a keyed collection has no slot to write to, so the link holds the record itself. */
function pinnedForLink(context: Context, place: Node, statements: Node[]): Node {
  if (place.kind === "linked") {
    // The new link stays with the place that the other names now.
    const { places, selector } = place.link;
    const [only] = places;
    if (places.length === 1) return pinnedForLink(context, only, statements);
    context.attempt.diagnostics.unsupported(place.span, "a link to a link that moves");
    return local(selector, place.span);
  }
  return place.kind === "primitive"
    ? { kind: "fresh", value: context.hold(place, statements), type: place.type, span: place.span }
    : pinned(context, place, statements);
}

function names({ selector }: Link, position: number): Node {
  const { span } = selector;
  return primitive("int.eq", BOOLEAN, span, local(selector, span), integer(position, span));
}

/** `link = value`. A later `link = &other` adds its place to this write too, since a loop may come back here. */
export function writeThrough(context: Context, link: Link, value: Node, span: Node["span"]): Node {
  const statements: Node[] = [];
  const held = context.hold(value, statements);
  const addPlace = (position: number): void => {
    statements.push(
      when(names(link, position), assignTo(context, { ...link.places[position], span }, ownedValue(held))),
    );
  };
  for (const position of link.places.keys()) addPlace(position);
  link.writes.push(addPlace);
  return { kind: "block", statements, type: VOID, span };
}
