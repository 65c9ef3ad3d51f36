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

export function parseType(cursor: Cursor): TypeExpr {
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
  return cursor.take("->") ? parseType(cursor) : undefined;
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
    const name = cursor.name("a parameter name");
    let byReference = false;
    let isConst = false;
    let type: TypeExpr | undefined;
    if (!cursor.at("=")) {
      cursor.expect(":", `A parameter needs a type, as in \`${name.text}: integer\`.`);
      byReference = cursor.take("&");
      isConst = cursor.take("const");
      type = parseType(cursor);
    }
    return { name, type, byReference, isConst, fallback: cursor.take("=") ? parseExpression(cursor) : undefined };
  });
}
