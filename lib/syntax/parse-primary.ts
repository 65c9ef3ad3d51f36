import type { Expr, FieldValue, FormatPart, Parameter, Path } from "./ast.js";
import { Cursor } from "./cursor.js";
import { hintForValue } from "./foreign.js";
import { parseBlock, parseControl, parseFor } from "./parse-control.js";
import { type Context, parseExpression } from "./parse-expression.js";
import { GENERIC_TYPES, parseParameters, parseResult, parseType } from "./parse-type.js";
import type { Interpolation, Token } from "./token.js";

export function startsUpperCase(name: string): boolean {
  return name[0] !== name[0].toLowerCase();
}

export function parsePrimary(cursor: Cursor, context: Context): Expr {
  const span = cursor.peek();
  switch (span.kind) {
    case "integer":
      return { kind: span.kind, value: span.value, span: cursor.next() };
    case "float":
    case "single":
    case "character":
      return { kind: span.kind, value: span.value, span: cursor.next() };
    case "text":
      cursor.next();
      return {
        kind: "text",
        span,
        parts: span.parts.map((part) => (typeof part === "string" ? part : parsePart(cursor, part))),
      };
    case "name":
      return parseNamed(cursor, context);
  }
  switch (span.spelling) {
    case "true":
    case "false":
      return { kind: "boolean", value: cursor.next().spelling === "true", span };
    case "null":
      return { kind: "null", span: cursor.next() };
    case "$":
      return { kind: "name", path: { text: "$", span }, span: cursor.next() };
    case "(":
      return parseParentheses(cursor);
    case "[":
      return parseVector(cursor);
    case "{":
      return opensFields(cursor) ? parseRecord(cursor) : parseBlock(cursor);
    case "fn":
    case "|":
    case "||": {
      const { yields } = cursor;
      const lambda = parseLambda(cursor);
      cursor.yields = yields;
      return lambda;
    }
  }
  return (
    parseControl(cursor) ??
    cursor.fail(`Syntax error: unexpected ${cursor.describe()}`, span, {
      label: "a value should start here",
      hint: hintForValue(cursor),
    })
  );
}

function parseNamed(cursor: Cursor, context: Context): Expr {
  const start = cursor.peek();
  if (cursor.at("parallel") && cursor.at("{", 1) && context === "free") {
    cursor.next();
    return { kind: "parallel", body: parseBlock(cursor), span: cursor.since(start) };
  }
  if (GENERIC_TYPES.has(start.spelling) && cursor.at("<", 1) && closesType(cursor)) {
    return { kind: "type", type: parseType(cursor), span: cursor.since(start) };
  }
  const path = cursor.path("a name");
  if (startsUpperCase(path.text)) {
    if (opensRecord(cursor, context, 0)) return parseRecord(cursor, path);
    if (
      cursor.at(".") &&
      cursor.peek(1).kind === "name" &&
      startsUpperCase(cursor.peek(1).spelling) &&
      opensRecord(cursor, context, 2)
    ) {
      cursor.next();
      return parseRecord(cursor, cursor.name("a variant"), path);
    }
  }
  return { kind: "name", path, span: path.span };
}

/** Tells `vector<T>.parse` and `sizeof(vector<T>)` from `index < limit`. */
function closesType(cursor: Cursor): boolean {
  let ahead = 2;
  while (
    cursor.peek(ahead).kind === "name" ||
    ["::", "<", "[", "]", "-", ",", "?"].includes(cursor.peek(ahead).spelling)
  )
    ahead++;
  const closers = ahead;
  while (cursor.at(">", ahead) || cursor.at(">>", ahead)) ahead++;
  return ahead > closers && (cursor.at(".", ahead) || cursor.at(")", ahead));
}

function opensRecord(cursor: Cursor, context: Context, ahead: number): boolean {
  if (!cursor.at("{", ahead)) return false;
  if (context === "free" || opensFields(cursor, ahead)) return true;
  return cursor.at("}", ahead + 1) && cursor.at(".", ahead + 2);
}

/** Tells `{ total: 0 }` from the block `{ total: integer = 0; }`. */
function opensFields(cursor: Cursor, brace = 0): boolean {
  if (!cursor.at(":", brace + 2) || cursor.peek(brace + 1).kind === "symbol") return false;
  let depth = 0;
  for (let ahead = brace + 3; cursor.peek(ahead).kind !== "end"; ahead++) {
    const { spelling } = cursor.peek(ahead);
    if (spelling === "{") return true;
    if (spelling === "(" || spelling === "[") depth++;
    else if (spelling === ")" || spelling === "]") depth--;
    else if (depth > 0) continue;
    else if (spelling === "=" || spelling === ";" || (spelling === ">=" && cursor.at("[", ahead + 1))) return false;
    else if (spelling === "," || spelling === "}") return true;
  }
  return true;
}

function parseRecord(cursor: Cursor, path?: Path, owner?: Path): Expr {
  const start = (owner ?? path)?.span ?? cursor.peek();
  cursor.expect("{");
  let base: Expr | undefined;
  const entries = cursor.list("}", (): FieldValue[] => {
    if (base) cursor.fail("`..base` must come last", base.span);
    if (cursor.takeLater("..", "`..base`")) {
      base = parseExpression(cursor);
      return [];
    }
    const token = cursor.peek();
    const quoted = token.kind === "text" && token.parts.length === 1 ? token.parts[0] : undefined;
    const name = typeof quoted === "string" ? { text: quoted, span: cursor.next() } : cursor.word("a field name");
    cursor.expect(":", `Give the field a value, as in \`${name.text}: ${name.text}\`.`);
    return [{ name, value: parseExpression(cursor) }];
  });
  return { kind: "record", path, owner, fields: entries.flat(), base, span: cursor.since(start) };
}

function parseParentheses(cursor: Cursor): Expr {
  const start = cursor.next();
  const first = parseExpression(cursor);
  if (!cursor.take(",")) {
    cursor.expect(")");
    return first.kind === "name" ? first : { ...first, span: cursor.since(start) };
  }
  const items = [first, ...cursor.list(")", () => parseExpression(cursor))];
  if (items.length < 2) cursor.fail("Tuple literals require at least 2 elements", cursor.since(start));
  return { kind: "tuple", items, span: cursor.since(start) };
}

function parseVector(cursor: Cursor): Expr {
  const start = cursor.next();
  if (cursor.at("for")) {
    const loop = cursor.nested(() => parseFor(cursor));
    cursor.expect("]");
    return { kind: "comprehension", loop, span: cursor.since(start) };
  }
  const entries = cursor.list("]", () => ({
    item: parseExpression(cursor),
    count: cursor.take(";") ? parseExpression(cursor) : undefined,
  }));
  const span = cursor.since(start);
  if (!entries.some(({ count }) => count)) return { kind: "vector", items: entries.map(({ item }) => item), span };
  // `[a, b; n]` is `[a] + [b; n]`.
  return entries
    .map(
      ({ item, count }): Expr =>
        count ? { kind: "repeat", item, count, span } : { kind: "vector", items: [item], span },
    )
    .reduce((left, right) => ({ kind: "binary", operator: "+", operatorSpan: span, left, right, span }));
}

function parseLambda(cursor: Cursor): Expr {
  const start = cursor.next();
  if (start.spelling === "fn") {
    if (cursor.peek().kind === "name") {
      cursor.fail("Use the function name directly, without 'fn' prefix", start, {
        hint: `Write just \`${cursor.peek().spelling}\`.`,
      });
    }
    const parameters = parseParameters(cursor);
    const result = parseResult(cursor);
    return { kind: "lambda", parameters, result, body: parseBlock(cursor), isShort: false, span: cursor.since(start) };
  }
  const hint = "Write `fn(x: integer) -> integer { ... }` to give types.";
  const parameter = (): Parameter => {
    const name = cursor.name("a parameter name");
    if (cursor.at(":")) cursor.fail("Type annotations are not allowed in |x| lambdas", cursor.peek(), { hint });
    return { name, byReference: false, isConst: false };
  };
  const parameters = start.spelling === "|" ? cursor.list("|", parameter) : [];
  if (cursor.at("->")) cursor.fail("Return-type annotations are not allowed in |x| lambdas", cursor.peek(), { hint });
  return { kind: "lambda", parameters, body: parseBlock(cursor), isShort: true, span: cursor.since(start) };
}

function parsePart(outer: Cursor, { span, value, flags, width, precision }: Interpolation): FormatPart {
  const parse = (tokens: Token[]): Expr => {
    const cursor = new Cursor(tokens, outer.diagnostics);
    if (cursor.atEnd)
      cursor.fail("Expect a value between the braces", span, { hint: "Write `{{` and `}}` for braces in text." });
    const expression = parseExpression(cursor);
    if (!cursor.atEnd) {
      cursor.fail(`Syntax error: unexpected ${cursor.describe()}`, cursor.peek(), {
        hint: "Write `{{` and `}}` for braces in text.",
      });
    }
    return expression;
  };
  return { span, flags, value: parse(value), width: width && parse(width), precision: precision && parse(precision) };
}
