import type { Argument, Expr, Name } from "./ast.js";
import type { Cursor } from "./cursor.js";
import { MAX_INTEGER } from "./lexer.js";
import { parsePrimary } from "./parse-primary.js";
import { parseType, takeConst } from "./parse-type.js";
import { spanning } from "./source.js";
import type { Token } from "./token.js";

/** Loosest first. Every level groups to the left, unless `groupsToTheRight` says otherwise. */
const LEVELS = ["??", "|| or", "&& and", "== != < <= > >= is", "|", "^", "&", "<< >>", "+ - ++", "* / %", "** as"];
const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  LEVELS.flatMap((level, index) => level.split(" ").map((operator) => [operator, index + 1] as const)),
);
const ASSIGNMENTS: ReadonlySet<string> = new Set(["=", "+=", "-=", "*=", "/=", "%="]);
const SYNONYMS: Readonly<Record<string, string>> = { and: "&&", or: "||" };

/** In the head of `if`, `while`, `for` and `match` a `{` usually opens the body. */
export type Context = "head" | "free";

export function parseExpression(cursor: Cursor, context: Context = "free"): Expr {
  return cursor.nested(() => {
    const start = cursor.peek();
    const isConst = context === "free" && cursor.at("const") && cursor.peek(1).kind === "name";
    if (isConst) cursor.next();
    const target = parseRange(cursor, context);
    const isDeclared = context === "free" && target.kind === "name" && cursor.take(":");
    const isLink = isDeclared && cursor.takeLater("&", "a link");
    const isReadOnly = isDeclared && takeConst(cursor);
    const declared = isDeclared ? parseType(cursor) : undefined;
    if (isConst || declared) cursor.expect("=", "A variable gets its first value where it is declared.");
    else if (ASSIGNMENTS.has(cursor.peek().spelling)) cursor.next();
    else return target;
    const operator = cursor.previous.spelling;
    if (context === "head")
      cursor.fail("Syntax error: an assignment is no condition", cursor.previous, { hint: "Compare with `==`." });
    const written = parseExpression(cursor);
    const value: Expr =
      isLink && written.kind !== "link" ? { kind: "link", place: written, span: written.span } : written;
    if (cursor.at("else")) cursor.refuseLater("a store with `else`", "Test the place before you write to it.");
    return { kind: "assign", operator, target, value, declared, isConst, isReadOnly, span: cursor.since(start) };
  });
}

function parseRange(cursor: Cursor, context: Context): Expr {
  const from = parseBinary(cursor, context);
  if (!cursor.at("..") && !cursor.at("..=")) return from;
  const inclusive = cursor.next().spelling === "..=";
  if (context === "head" && cursor.at("{")) {
    if (!inclusive && cursor.allows("hasNullableSyntax", "a range without an end")) {
      const largest: Expr = { kind: "integer", value: MAX_INTEGER, span: cursor.previous };
      return { kind: "range", from: [from], to: [largest], inclusive: true, span: cursor.since(from.span) };
    }
    cursor.fail("A range needs an upper bound", cursor.previous, { hint: "Use `while` for a loop without an end." });
  }
  const to = parseBinary(cursor, context);
  return { kind: "range", from: [from], to: [to], inclusive, span: cursor.since(from.span) };
}

export function parseBinary(cursor: Cursor, context: Context, above = 0): Expr {
  return continueBinary(cursor, context, parseUnary(cursor, context), above);
}

export function continueBinary(cursor: Cursor, context: Context, first: Expr, above = 0): Expr {
  let left = first;
  for (;;) {
    const token = cursor.peek();
    const precedence = PRECEDENCE.get(token.spelling) ?? 0;
    if (precedence <= above) return left;
    cursor.next();
    if (token.spelling === "as") {
      left = { kind: "cast", value: left, type: parseType(cursor), span: cursor.since(left.span) };
    } else if (token.spelling === "is") left = parseIs(cursor, left, context);
    else {
      if (token.spelling === "++")
        cursor.fail("'++' is not a valid operator", token, { hint: "Use `+` to add or join, and `+= 1` to count." });
      const right = groupsToTheRight(token)
        ? cursor.nested(() => parseBinary(cursor, context, precedence - 1))
        : parseBinary(cursor, context, precedence);
      const operator = SYNONYMS[token.spelling] ?? token.spelling;
      left = { kind: "binary", operator, operatorSpan: token, left, right, span: spanning(left.span, right.span) };
    }
  }
}

function groupsToTheRight({ spelling, file }: Token): boolean {
  return (spelling === "**" || spelling === "??") && file.rules.powerGroupsToTheRight;
}

function parseIs(cursor: Cursor, value: Expr, context: Context): Expr {
  let variant = cursor.path("variant name after 'is'");
  if (cursor.at(".") && /^\p{Lu}/u.test(cursor.peek(1).spelling)) variant = cursor.next() && cursor.name("a variant");
  const listsFields =
    cursor.at("{") &&
    cursor.peek(1).kind === "name" &&
    (cursor.at(",", 2) ||
      (cursor.at("}", 2) && (context === "free" || ["{", "&&", "and"].includes(cursor.peek(3).spelling))));
  const bindings: Name[] = listsFields && cursor.take("{") ? cursor.list("}", () => cursor.name("a field name")) : [];
  return { kind: "is", value, variant, bindings, span: cursor.since(value.span) };
}

export function parseUnary(cursor: Cursor, context: Context): Expr {
  const token = cursor.peek();
  if (cursor.takeLater("&", "a link")) {
    const place = cursor.nested(() => parseUnary(cursor, context));
    return { kind: "link", place, span: cursor.since(token) };
  }
  if (token.spelling !== "-" && token.spelling !== "!" && token.spelling !== "~") {
    return continuePostfix(cursor, parsePrimary(cursor, context));
  }
  cursor.next();
  const operand = cursor.nested(() => parseUnary(cursor, context));
  return { kind: "unary", operator: token.spelling, operand, span: cursor.since(token) };
}

export function continuePostfix(cursor: Cursor, first: Expr): Expr {
  let target = first;
  for (;;) {
    const start = target.span;
    if (cursor.take(".")) {
      const token = cursor.peek();
      const name =
        token.kind === "integer" ? { text: `${token.value}`, span: cursor.next() } : cursor.word("a field name");
      target = { kind: "field", target, name, span: cursor.since(start) };
    } else if (cursor.take("(")) {
      const args = cursor.list(")", () => parseArgument(cursor));
      target = { kind: "call", callee: target, args, span: cursor.since(start) };
    } else if (cursor.take("[")) {
      target = { kind: "index", target, keys: cursor.nested(() => parseSubscript(cursor)), span: cursor.since(start) };
    } else if (cursor.take("#")) {
      const name = cursor.word("an attribute name after '#'");
      let argument: Expr | undefined;
      if (name.text === "read" && cursor.take("(")) {
        argument = parseExpression(cursor);
        cursor.expect(")");
      }
      target = { kind: "attribute", target, name, argument, span: cursor.since(start) };
    } else if (cursor.take("?")) target = { kind: "orDefault", value: target, span: cursor.since(start) };
    else if (atRequired(cursor))
      target = { kind: "required", value: target, span: cursor.next() && cursor.since(start) };
    else return target;
  }
}

/** `x!` touches its operand. `println!(..)` is a habit from Rust, not a form of Loft. */
function atRequired(cursor: Cursor): boolean {
  const touches = cursor.at("!") && cursor.peek().start === cursor.previous.end && !cursor.at("(", 1);
  return touches && cursor.allows("hasNullableSyntax", "`!` after a value");
}

function parseArgument(cursor: Cursor): Argument {
  if (cursor.peek().kind !== "name" || !cursor.at(":", 1)) return { value: parseExpression(cursor) };
  const name = cursor.name("a parameter name");
  cursor.next();
  return { name, value: parseExpression(cursor) };
}

/** The comma binds tighter than `..`, so a range is the only key of its subscript. */
function parseSubscript(cursor: Cursor): Expr[] {
  const start = cursor.peek();
  const atRange = (): boolean => cursor.at("..") || cursor.at("..=");
  const keys = (): Expr[] => {
    const list = [parseBinary(cursor, "free")];
    while (cursor.take(",")) list.push(parseBinary(cursor, "free"));
    return list;
  };
  let result = atRange() ? [] : keys();
  if (atRange()) {
    const inclusive = cursor.next().spelling === "..=";
    if (cursor.at(":")) cursor.refuseLater("a range with a count");
    result = [{ kind: "range", from: result, to: cursor.at("]") ? [] : keys(), inclusive, span: cursor.since(start) }];
  }
  cursor.expect("]");
  return result;
}
