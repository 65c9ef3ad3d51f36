import type * as ast from "./ast.js";
import { Cursor } from "./cursor.js";
import type { Diagnostics } from "./diagnostic.js";
import { hintForDeclaration } from "./foreign.js";
import { Lexer } from "./lexer.js";
import { NestingTooDeep } from "./limits.js";
import { OPERATOR_SYMBOLS } from "./operator-names.js";
import { parseBlock } from "./parse-control.js";
import { parseBinary, parseExpression } from "./parse-expression.js";
import { type Header, parseHeaderLine } from "./parse-header.js";
import { parseModifiers, parseParameters, parseResult, parseType, takeConst } from "./parse-type.js";
import type { SourceFile } from "./source.js";

const DECLARATION_STARTERS: ReadonlySet<string> = new Set(["pub", "fn", "struct", "enum", "type", "interface", "use"]);

export interface Parsed extends ast.SyntaxTree, Header {
  /** A declaration was skipped, so any unknown name may be an echo of that syntax error. */
  readonly lostDeclarations: boolean;
  /** The names that it writes before `::`, and that may be libraries. */
  readonly qualifiers: readonly ast.Name[];
}

export function parse(file: SourceFile, diagnostics: Diagnostics): Parsed {
  const header: Header = { uses: [], directives: new Map() };
  const declarations: ast.Declaration[] = [];
  let lostDeclarations = false;
  const lexer = new Lexer(file, diagnostics);
  try {
    const cursor = new Cursor(lexer.tokenizeFile(), diagnostics);
    const parseItem = (): void => {
      if (!parseHeaderLine(cursor, header, declarations.length > 0) && !cursor.take(";"))
        declarations.push(parseDeclaration(cursor));
    };
    while (!cursor.atEnd) {
      cursor.recovering(parseItem, (failedAt) => {
        lostDeclarations = true;
        cursor.position = Math.max(failedAt, cursor.position + 1);
        while (!cursor.atEnd && !startsDeclaration(cursor)) cursor.next();
      });
    }
  } catch (thrown) {
    if (!(thrown instanceof NestingTooDeep)) throw thrown;
    diagnostics.error("limit", thrown.span, thrown.message);
    lostDeclarations = true;
  }
  return { file, ...header, declarations, lostDeclarations, qualifiers: [...lexer.qualifiers.values()] };
}

function startsDeclaration(cursor: Cursor): boolean {
  return DECLARATION_STARTERS.has(cursor.peek().spelling) && cursor.peek(1).kind !== "symbol";
}

function parseDeclaration(cursor: Cursor): ast.Declaration {
  const start = cursor.peek();
  const isPublic = cursor.take("pub");
  const isOperator = takeOperator(cursor);
  if (isOperator || cursor.take("fn"))
    return { ...parseFunction(cursor), isOperator, isPublic, span: cursor.since(start) };
  const isValue = cursor.at("struct", 1) && cursor.takeLater("value", "`value struct`");
  if (cursor.take("struct")) {
    const name = cursor.name("a struct name");
    if (cursor.at("<")) cursor.refuseLater("generic structs");
    return { kind: "struct", name, isValue, fields: parseFields(cursor), isPublic, span: cursor.since(start) };
  }
  if (cursor.take("enum")) {
    const name = cursor.name("an enum name");
    if (cursor.at("<")) cursor.refuseLater("generic enums");
    cursor.expect("{");
    const variants = cursor.list("}", () => ({
      name: cursor.name("a variant name"),
      fields: cursor.at("{") ? parseFields(cursor) : undefined,
    }));
    return { kind: "enum", name, variants, isPublic, span: cursor.since(start) };
  }
  if (cursor.take("type")) {
    const name = cursor.name("name in type definition");
    cursor.expect("=");
    const type = parseType(cursor);
    cursor.expect(";");
    return { kind: "alias", name, type, isPublic, span: cursor.since(start) };
  }
  if (cursor.take("interface")) {
    const name = cursor.name("interface name");
    return { kind: "interface", name, members: parseMembers(cursor), isPublic, span: cursor.since(start) };
  }
  if (cursor.at("const") && cursor.peek(1).kind === "name") cursor.next();
  if (cursor.peek().kind !== "name" || !(cursor.at("=", 1) || cursor.at(":", 1))) {
    if (cursor.peek().file.rules.hasNullableSyntax && startsStatement(cursor))
      cursor.refuseLater("statements outside a function", "Put them inside `fn main() { ... }`.");
    cursor.fail(`Syntax error: unexpected ${cursor.describe()}`, cursor.peek(), {
      hint:
        hintForDeclaration(cursor) ??
        "A file holds functions, types and constants; statements go inside `fn main() { ... }`.",
    });
  }
  const name = cursor.name("a constant name");
  const isTyped = cursor.take(":");
  if (isTyped) takeConst(cursor);
  const type = isTyped ? parseType(cursor) : undefined;
  cursor.expect("=");
  const value = parseBinary(cursor, "free");
  cursor.expect(";");
  return { kind: "constant", name, type, value, isPublic, span: cursor.since(start) };
}

/** `operator` is a keyword only before a name, so older programs may still use it as one. */
function takeOperator(cursor: Cursor): boolean {
  return cursor.peek(1).kind === "name" && cursor.takeLater("operator", "`operator`");
}

function startsStatement(cursor: Cursor): boolean {
  const followsName = cursor.peek().kind === "name" && ["(", ".", "+=", "["].includes(cursor.peek(1).spelling);
  return followsName || ["for", "if", "while", "match"].includes(cursor.peek().spelling);
}

function parseFunction(cursor: Cursor): Omit<ast.FunctionDeclaration, "isOperator" | "isPublic" | "span"> {
  const name = cursor.name("name in function definition");
  let generic: ast.FunctionDeclaration["generic"];
  if (cursor.take("<")) {
    const variable = cursor.name("type variable name after '<'");
    const bounds: ast.Path[] = [];
    if (cursor.take(":")) {
      do bounds.push(cursor.path("interface name in type bound"));
      while (cursor.take("+"));
    }
    if (cursor.at(",")) cursor.refuseLater("functions with several type variables");
    cursor.expect(">", "A function takes one type variable.");
    generic = { name: variable, bounds };
  }
  const parameters = parseParameters(cursor);
  const result = parseResult(cursor);
  const recoveries = cursor.recoveries;
  const body = cursor.take(";") ? undefined : parseBlock(cursor);
  const annotations = new Map<string, string>();
  while (cursor.take("#")) {
    const key = cursor.name("an annotation name").text;
    annotations.set(key, "");
    for (let token = cursor.peek(); token.kind === "text"; token = cursor.peek()) {
      annotations.set(key, token.parts.filter((part) => typeof part === "string").join(""));
      cursor.next();
    }
  }
  return {
    kind: "function",
    name,
    generic,
    parameters,
    result,
    body,
    annotations,
    isDamaged: cursor.recoveries > recoveries,
  };
}

function parseMembers(cursor: Cursor): ast.InterfaceDeclaration["members"] {
  cursor.expect("{");
  const members: (ast.Signature & { isOperator: boolean })[] = [];
  while (!cursor.take("}")) {
    if (takeOperator(cursor)) {
      members.push(parseOperatorMember(cursor));
      continue;
    }
    const isOperator = cursor.take("op");
    if (!isOperator && !cursor.take("fn")) cursor.fail("Expected 'fn' in interface body");
    if (isOperator && cursor.peek().kind !== "symbol")
      cursor.fail("Expected operator symbol after 'op' in interface body");
    const name = isOperator
      ? { text: cursor.peek().spelling, span: cursor.next() }
      : cursor.name("method name in interface");
    members.push({ name, isOperator, parameters: parseParameters(cursor), result: parseResult(cursor) });
    if (!cursor.take(";")) cursor.take(",");
  }
  return members;
}

/** In an interface, `operator plus` asks for what `op +` does. */
function parseOperatorMember(cursor: Cursor): ast.InterfaceDeclaration["members"][number] {
  const { text, span } = cursor.name("an operator's name");
  const [parameters, written] = [parseParameters(cursor), parseResult(cursor)];
  if (!cursor.take(";")) cursor.take(",");
  const symbol = OPERATOR_SYMBOLS.get(text);
  const result: ast.TypeExpr | undefined =
    symbol === "<" ? { kind: "named", path: { text: "boolean", span }, span } : written;
  return { name: { text: symbol ?? text, span }, isOperator: symbol !== undefined, parameters, result };
}

function parseFields(cursor: Cursor): ast.FieldDeclaration[] {
  cursor.expect("{");
  return cursor.list("}", () => {
    if (!cursor.at(":", 1)) cursor.take("pub");
    const isConst = !cursor.at(":", 1) && !cursor.at("=", 1) && cursor.takeLater("const", "a `const` field");
    let field: ast.FieldDeclaration = { name: cursor.word("a field name"), isConst };
    if (!cursor.at("=")) {
      cursor.expect(":", `A field needs a type, as in \`${field.name.text}: integer\`.`);
      field = { ...field, isReadOnly: takeConst(cursor), type: parseType(cursor) };
    }
    for (let modifier = parseFieldModifier(cursor); modifier; modifier = parseFieldModifier(cursor)) {
      field = { ...field, ...modifier };
      if (field.type?.kind === "named") field = { ...field, type: { ...field.type, ...parseModifiers(cursor) } };
    }
    return field;
  });
}

function parseFieldModifier(cursor: Cursor): Partial<ast.FieldDeclaration> | undefined {
  if (cursor.take("=")) return { fallback: parseBinary(cursor, "free") };
  const word = cursor.peek();
  if (!["init", "computed", "virtual", "assert", "default"].includes(word.spelling) || !cursor.at("(", 1))
    return undefined;
  if (word.spelling === "default") {
    cursor.report("default(expr) is removed", word, {
      hint: "Write `= expr` for a stored default, or `computed(expr)`.",
    });
  }
  cursor.position += 2;
  const value = parseExpression(cursor);
  const message = word.spelling === "assert" && cursor.take(",") ? parseExpression(cursor) : undefined;
  cursor.expect(")");
  if (word.spelling === "assert") return { constraint: { test: value, message } };
  return word.spelling === "computed" || word.spelling === "virtual" ? { computed: value } : { fallback: value };
}
