import type { KeyName, Parameter, TypeExpr, TypeModifiers } from "./ast.js";
import type { Cursor } from "./cursor.js";
import { parseExpression } from "./parse-expression.js";

/** The names that take `<...>`; after any other, `<` is a comparison. */
export const GENERIC_TYPES: ReadonlySet<string> = new Set([
  "vector",
  "sorted",
  "index",
  "hash",
  "spacial",
  "reference",
  "iterator",
]);

const LATER_COLLECTIONS: ReadonlySet<string> = new Set(["spatial", "trie"]);

export function parseType(cursor: Cursor): TypeExpr {
  const type = parsePlainType(cursor);
  if (!cursor.take("?")) return type;
  const modifiers = type.kind === "named" ? parseModifiers(cursor) : {};
  return { ...type, ...modifiers, isNullable: true, span: cursor.since(type.span) };
}

/** Takes the `const` that may stand before a type. */
export function takeConst(cursor: Cursor): boolean {
  const startsType = cursor.peek(1).kind === "name" || cursor.at("(", 1) || cursor.at("fn", 1);
  return startsType && cursor.takeLater("const", "`const` before a type");
}

function parsePlainType(cursor: Cursor): TypeExpr {
  return cursor.nested(() => {
    const start = cursor.peek();
    if (cursor.take("(")) {
      const items = cursor.list(")", () => parseType(cursor));
      if (items.length < 2) cursor.fail("Tuple types require at least 2 elements", cursor.since(start));
      return { kind: "tuple", items, span: cursor.since(start) };
    }
    if (cursor.take("fn")) {
      cursor.expect("(");
      const parameters = cursor.list(")", () => {
        cursor.take("const");
        return parseType(cursor);
      });
      return { kind: "function", parameters, result: parseResult(cursor), span: cursor.since(start) };
    }
    if (LATER_COLLECTIONS.has(start.spelling) && cursor.at("<", 1))
      cursor.refuseLater(`\`${start.spelling}\` collections`, "Use `sorted`, `index` or `hash`.");
    const path = cursor.path("a type");
    let argument: TypeExpr | undefined;
    let keys: KeyName[] | undefined;
    if (GENERIC_TYPES.has(path.text) && cursor.take("<")) {
      argument = parseType(cursor);
      if (cursor.take("[")) keys = cursor.list("]", () => parseKey(cursor));
      // The state type of `iterator<T, I>` and the axes of `spacial` say nothing that we need.
      while (cursor.take(",")) parseType(cursor);
      cursor.expectAngle();
    }
    return { kind: "named", path, argument, keys, ...parseModifiers(cursor), span: cursor.since(start) };
  });
}

export function parseResult(cursor: Cursor): TypeExpr | undefined {
  if (!cursor.take("->")) return undefined;
  // A result is the caller's own copy, so a `const` on it protects nothing.
  takeConst(cursor);
  return parseType(cursor);
}

function parseKey(cursor: Cursor): KeyName {
  const descending = cursor.take("-");
  return { name: cursor.word("a field name"), descending };
}

export function parseModifiers(cursor: Cursor): TypeModifiers {
  let modifiers: TypeModifiers = {};
  for (;;) {
    if (cursor.at("not") && cursor.at("null", 1)) {
      cursor.position += 2;
      modifiers = { ...modifiers, notNull: true };
    } else if (cursor.at("limit") && cursor.at("(", 1)) {
      cursor.position += 2;
      const low = parseExpression(cursor);
      cursor.expect(",");
      modifiers = { ...modifiers, limit: [low, parseExpression(cursor)] };
      cursor.expect(")");
    } else if (cursor.at("size") && cursor.at("(", 1)) {
      cursor.position += 2;
      const size = cursor.next();
      if (size.kind !== "integer") return cursor.fail("Expect a number of bytes", size);
      modifiers = { ...modifiers, size: Number(size.value) };
      cursor.expect(")");
    } else return modifiers;
  }
}

export function parseParameters(cursor: Cursor): Parameter[] {
  cursor.expect("(");
  return cursor.list(")", () => {
    let isConst = cursor.peek(1).kind === "name" && cursor.takeLater("const", "`const` before a parameter");
    const name = cursor.name("a parameter name");
    let byReference = false;
    let type: TypeExpr | undefined;
    if (!cursor.at("=")) {
      cursor.expect(":", `A parameter needs a type, as in \`${name.text}: integer\`.`);
      byReference = cursor.take("&");
      isConst = cursor.take("const") || isConst;
      type = parseType(cursor);
    }
    return { name, type, byReference, isConst, fallback: cursor.take("=") ? parseExpression(cursor) : undefined };
  });
}
