import type { Block, Expr, ExprOf, MatchArm, ParClause } from "./ast.js";
import type { Cursor } from "./cursor.js";
import { hintAfterStatement } from "./foreign.js";
import { continueBinary, continuePostfix, parseExpression } from "./parse-expression.js";
import { parsePattern } from "./parse-pattern.js";
import { parsePrimary } from "./parse-primary.js";

const BLOCK_STARTERS: ReadonlySet<string> = new Set(["if", "match", "for", "while", "{"]);
/** After a statement that ends in a block, only an operator that cannot start a value continues it. */
const CONTINUATIONS: ReadonlySet<string> = new Set(". as ?? + * / % == != < <= > >= && and or".split(" "));
const DEFINITIONS: ReadonlySet<string> = new Set(["struct", "enum", "type", "interface", "fn"]);
const VALUE_ENDS: ReadonlySet<string> = new Set([";", "}", ",", ")", "]"]);

export function parseBlock(cursor: Cursor): Block {
  const start = cursor.peek();
  cursor.expect("{");
  const statements: Expr[] = [];
  const { yields } = cursor;
  let hasValue = false;
  while (!cursor.take("}")) {
    if (cursor.take(";")) {
      hasValue = false;
      continue;
    }
    if (cursor.atEnd || (atDefinition(cursor) && cursor.peek().file.locate(cursor.peek().start).column === 1)) {
      cursor.recoveries++;
      cursor.report("Expect token }", start, { label: "this block is never closed" });
      break;
    }
    const span = cursor.peek();
    const statement = cursor.recovering(
      () => parseStatement(cursor),
      (failedAt) => skipStatement(cursor, failedAt),
    );
    statements.push(statement ?? damaged(cursor, span));
    hasValue = true;
  }
  return { kind: "block", statements, hasValue, yields: cursor.yields > yields, span: cursor.since(start) };
}

/** A broken `name = ...` still introduces the name, so that its later uses are not errors too. */
function damaged(cursor: Cursor, first: ReturnType<Cursor["peek"]>): Expr {
  const span = cursor.since(first);
  const value: Expr = { kind: "invalid", span };
  if (first.kind !== "name" || !/^\s*(:|=[^=])/.test(first.file.text.slice(first.end, first.end + 40))) return value;
  const target: Expr = { kind: "name", path: { text: first.spelling, span: first }, span: first };
  return { kind: "assign", operator: "=", target, value, isConst: false, span };
}

function atDefinition(cursor: Cursor): boolean {
  const ahead = cursor.at("pub") ? 1 : 0;
  return DEFINITIONS.has(cursor.peek(ahead).spelling) && cursor.peek(ahead + 1).kind === "name";
}

function parseStatement(cursor: Cursor): Expr {
  if (atDefinition(cursor)) {
    const keyword = cursor.peek(cursor.at("pub") ? 1 : 0);
    cursor.fail(`'${keyword.spelling}' definitions must be at file scope, not inside a function or block`, keyword);
  }
  const statement = parseArmOrStatement(cursor);
  const endsInBlock = cursor.previous.spelling === "}" && statement.kind !== "assign";
  if (!endsInBlock && !cursor.at(";") && !cursor.at("}")) {
    const { file, end } = cursor.previous;
    const here = { file, start: end, end };
    const foreign = hintAfterStatement(cursor);
    const details = { label: `found ${cursor.describe()}`, hint: foreign ?? "End each statement with `;`." };
    // When the next statement starts on a new line, only the `;` is missing.
    if (cursor.atEnd || file.lineAt(end) === file.lineAt(cursor.peek().start))
      cursor.fail("Expect token ;", here, details);
    cursor.report("Expect token ;", here, details);
  }
  return statement;
}

function parseArmOrStatement(cursor: Cursor): Expr {
  const isBlock = BLOCK_STARTERS.has(cursor.peek().spelling) || (cursor.at("parallel") && cursor.at("{", 1));
  if (!isBlock) return parseExpression(cursor);
  const block = cursor.nested(() => parsePrimary(cursor, "free"));
  return CONTINUATIONS.has(cursor.peek().spelling) || atSubtraction(cursor)
    ? continueBinary(cursor, "free", continuePostfix(cursor, block))
    : block;
}

/** After a block, `-1` starts the next statement, and `- 1` subtracts. */
function atSubtraction(cursor: Cursor): boolean {
  const { spelling, file, end } = cursor.peek();
  return spelling === "-" && file.rules.leadingBlocksAreOperands && cursor.peek(1).start > end;
}

/** Skips to the end of the statement in which parsing failed. */
function skipStatement(cursor: Cursor, failedAt: number): void {
  let depth = 0;
  while (!cursor.atEnd && !(depth === 0 && cursor.at("}"))) {
    const { spelling } = cursor.next();
    if (spelling === "{") depth++;
    else if (spelling === "}") depth--;
    if (depth > 0 || cursor.position < failedAt) continue;
    if (spelling === ";") return;
    if (spelling === "}" && !cursor.at("else") && (cursor.peek().kind !== "symbol" || cursor.at("}"))) return;
  }
}

/** The expressions that start with a keyword; undefined when none starts here. */
export function parseControl(cursor: Cursor): Expr | undefined {
  const start = cursor.peek();
  const optionalValue = (): Expr | undefined =>
    cursor.atEnd || VALUE_ENDS.has(cursor.peek().spelling) ? undefined : parseExpression(cursor);
  if (cursor.at("for")) return parseFor(cursor);
  if (cursor.at("if")) return parseIf(cursor);
  if (cursor.at("match")) return parseMatch(cursor);
  if (cursor.take("while")) {
    const condition = parseExpression(cursor, "head");
    return { kind: "while", condition, body: parseBlock(cursor), span: cursor.since(start) };
  }
  if (cursor.take("continue")) return { kind: "continue", span: start };
  if (cursor.take("break")) return { kind: "break", value: optionalValue(), span: cursor.since(start) };
  if (cursor.take("return")) return { kind: "return", value: optionalValue(), span: cursor.since(start) };
  if (cursor.take("yield")) {
    cursor.yields++;
    const delegates = atDelegation(cursor) && cursor.take("from");
    return { kind: "yield", delegates, value: parseExpression(cursor), span: cursor.since(start) };
  }
  return undefined;
}

/** `from` is no keyword: `yield from + 1` and `yield from[0]` read a variable of that name. */
function atDelegation(cursor: Cursor): boolean {
  if (!cursor.at("from")) return false;
  const { kind, spelling, start } = cursor.peek(1);
  if (kind !== "symbol") return !["as", "is", "and", "or"].includes(spelling);
  return spelling === "(" || (spelling === "[" && start > cursor.peek().end);
}

function parseIf(cursor: Cursor): Expr {
  const links: Pick<ExprOf<"if">, "span" | "condition" | "yes">[] = [];
  let no: Expr | undefined;
  for (;;) {
    const span = cursor.next();
    links.push({ span, condition: parseExpression(cursor, "head"), yes: parseBlock(cursor) });
    if (!cursor.take("else")) break;
    if (!cursor.at("if")) {
      no = cursor.at("{") ? parseBlock(cursor) : parseExpression(cursor);
      break;
    }
  }
  const chain = links.reduceRight(
    (rest, link): Expr => ({ kind: "if", ...link, no: rest, span: cursor.since(link.span) }),
    no,
  );
  return chain as Expr;
}

export function parseFor(cursor: Cursor): ExprOf<"for"> {
  const start = cursor.next();
  if (cursor.at("(")) cursor.refuseLater("a tuple pattern after `for`", "Write `(a, b) = item;` first in the body.");
  const variable = cursor.name("variable after for");
  cursor.expect("in");
  const source = parseExpression(cursor, "head");
  const filter = cursor.take("if") ? parseExpression(cursor, "head") : undefined;
  const par = cursor.take("par") ? parsePar(cursor) : undefined;
  return { kind: "for", variable, source, filter, par, body: parseBlock(cursor), span: cursor.since(start) };
}

function parsePar(cursor: Cursor): ParClause {
  const hint = "The clause reads `par(result = work(element), threads)`.";
  cursor.expect("(", hint);
  const result = cursor.name("result variable name after 'par('");
  cursor.expect("=", hint);
  const call = parseExpression(cursor);
  cursor.expect(",", hint);
  const threads = parseExpression(cursor);
  cursor.expect(")", hint);
  return { result, call, threads };
}

function parseMatch(cursor: Cursor): Expr {
  const start = cursor.next();
  const subject = parseExpression(cursor, "head");
  cursor.expect("{");
  const arms: MatchArm[] = [];
  while (!cursor.take("}")) {
    const pattern = parsePattern(cursor);
    if (cursor.at(",")) cursor.refuseLater("several patterns for one arm", "Join them with `|`.");
    const guard = cursor.take("if") ? parseExpression(cursor, "head") : undefined;
    cursor.expect("=>");
    arms.push({ pattern, guard, body: parseArmOrStatement(cursor) });
    if (!cursor.take(",")) cursor.take(";");
  }
  return { kind: "match", subject, arms, span: cursor.since(start) };
}
