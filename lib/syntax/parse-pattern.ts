import type { Expr, FieldPattern, Pattern } from "./ast.js";
import type { Cursor } from "./cursor.js";
import { parsePrimary, startsUpperCase } from "./parse-primary.js";

const BOTH_BOUNDS = { hint: "Give both bounds, as in `0..10`, or use a guard: `n if n < 10`." };

export function parsePattern(cursor: Cursor): Pattern {
  return cursor.nested(() => {
    const options = [parseOption(cursor)];
    while (cursor.take("|")) options.push(parseOption(cursor));
    return options.length === 1 ? options[0] : { kind: "or", options, span: cursor.since(options[0].span) };
  });
}

function parseOption(cursor: Cursor): Pattern {
  const start = cursor.peek();
  const atRange = (ahead: number): boolean => cursor.at("..", ahead) || cursor.at("..=", ahead);
  if (cursor.take("_")) return { kind: "wildcard", span: start };
  if (atRange(0)) cursor.fail("open-ended range pattern `..hi` is not supported in match arms", start, BOTH_BOUNDS);
  if (cursor.take("(")) {
    if (cursor.at(":", 1)) cursor.refuseLater("runs and optional groups in a pattern");
    const items = cursor.list(")", () => parsePattern(cursor));
    return items.length === 1 ? items[0] : { kind: "tuple", items, span: cursor.since(start) };
  }
  if (cursor.take("[")) return parseSlice(cursor);
  if (start.kind === "name" && !atRange(1)) {
    if (startsUpperCase(start.spelling) || cursor.at("::", 1)) return parseNamed(cursor);
    const name = cursor.name("a name");
    return { kind: "binding", name, pattern: cursor.take("@") ? parsePattern(cursor) : undefined, span: name.span };
  }
  const from = parseLiteral(cursor);
  if (!atRange(0)) return { kind: "literal", value: from, span: from.span };
  const inclusive = cursor.next().spelling === "..=";
  if (["=>", "|", "if", ",", ")"].includes(cursor.peek().spelling)) {
    cursor.fail("open-ended range pattern `lo..` is not supported in match arms", cursor.since(start), BOTH_BOUNDS);
  }
  return { kind: "range", from, to: parseLiteral(cursor), inclusive, span: cursor.since(start) };
}

function parseLiteral(cursor: Cursor): Expr {
  const start = cursor.peek();
  if (cursor.take("-"))
    return { kind: "unary", operator: "-", operand: parsePrimary(cursor, "head"), span: cursor.since(start) };
  const isWord = start.kind === "keyword" && !["true", "false", "null"].includes(start.spelling);
  if (start.kind === "symbol" || start.kind === "end" || isWord) {
    cursor.fail("expect variant name or '_' in match arm", start, { label: `found ${cursor.describe()}` });
  }
  return parsePrimary(cursor, "head");
}

function parseNamed(cursor: Cursor): Pattern {
  const start = cursor.peek();
  let path = cursor.path("a variant name");
  while (cursor.take(".") || cursor.take("::")) path = cursor.name("a variant name");
  const field = (): FieldPattern => ({
    name: cursor.word("a field name"),
    pattern: cursor.take(":") ? parsePattern(cursor) : undefined,
  });
  return { kind: "named", path, fields: cursor.take("{") ? cursor.list("}", field) : [], span: cursor.since(start) };
}

function parseSlice(cursor: Cursor): Pattern {
  const start = cursor.previous;
  const head: Pattern[] = [];
  let tail: Pattern[] | undefined;
  cursor.list("]", () => {
    if (cursor.at("..") && cursor.peek(1).kind === "name") cursor.refuseLater("a name for the rest of a slice pattern");
    if (!tail && cursor.take("..")) tail = [];
    else (tail ?? head).push(parsePattern(cursor));
    if (["*", "+", "?", ":"].includes(cursor.peek().spelling))
      cursor.refuseLater("runs and optional groups in a pattern");
  });
  return { kind: "slice", head, tail, span: cursor.since(start) };
}
