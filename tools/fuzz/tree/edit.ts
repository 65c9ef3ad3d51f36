/** Changes to a program tree, for the generator, which mends a scene, and for the shrinker. */
import { type Expression, expression, type Func, literal, type Statement, statement, type Variable } from "./tree.js";
import type { Edition, Type } from "./types.js";
import { definitionsFor, introducedBy, isStatement, nodesOf, outerVariables, placesWrittenBy } from "./walk.js";

/** A plain value that needs no variable. */
export function simplest(type: Type): Expression {
  switch (type.kind) {
    case "integer":
      return literal(type, 1n);
    case "float":
      return literal(type, 0.5);
    case "boolean":
      return literal(type, true);
    case "text":
      return literal(type, "a");
    case "enum":
      return literal(type, type.variants[0]);
    case "iterator":
      return literal(type, null);
    case "vector":
    case "keyed":
      return expression("list", type, []);
    case "tuple":
      return expression("tuple", type, type.members.map(simplest));
    case "function": {
      const parameters = type.parameters.map(
        (each, at): Variable => ({ name: `_${at}`, type: each, role: "parameter" }),
      );
      const body = [statement("result", [simplest(type.result)], [])];
      const func: Func = { name: "", parameters, result: type.result, form: "lambda", isGenerator: false, body };
      return expression("function", type, [], { func });
    }
    default: {
      const [variant] = type.variants;
      const isNeeded = ({ kind }: Type): boolean => kind === "enum" || kind === "struct" || kind === "union";
      const fields = variant.fields.filter((field) => !field.isNullable && isNeeded(field.type));
      return expression(
        "record",
        type,
        fields.map((field) => simplest(field.type)),
        { variant, fields },
      );
    }
  }
}

/** Edits are in place, so no node may stand twice in a tree. */
export function duplicate(node: Expression): Expression {
  return { ...node, parts: node.parts.map(duplicate) };
}

/** Every list of statements in the functions that `roots` need. */
export function blocksIn(roots: readonly Func[]): Statement[][] {
  return [...definitionsFor(roots).functions].flatMap((func) => [
    func.body,
    ...nodesOf(func).flatMap((node) => {
      if (isStatement(node)) return node.blocks;
      return node.kind === "function" && node.func.form === "lambda" ? [node.func.body] : [];
    }),
  ]);
}

/** What is to stand for a statement that must go. One that others need stays, with plain values. */
export function harmlessFormOf(node: Statement): Statement[] {
  if (node.kind === "result") return [statement("result", [simplest(node.parts[0].type)], [])];
  const variables = node.kind === "introduce" || node.kind === "unpack" ? introducedBy(node) : [];
  return variables.map((variable) =>
    statement("introduce", [simplest(variable.type)], [], { variable, showsType: true }),
  );
}

/** Whether edits have left what the compiler insists on. */
export function isWellFormed(edition: Edition, roots: readonly Func[]): boolean {
  return [...definitionsFor(roots).functions].every((func) => {
    const nodes = nodesOf(func);
    const written = nodes.flatMap(placesWrittenBy);
    const isWritten = (variable: Variable): boolean =>
      written.some((place) => place.kind === "variable" && place.variable === variable);
    return (
      outerVariables(func).length === 0 &&
      (!func.isGenerator || nodes.some(({ kind }) => kind === "yield" || kind === "yieldFrom")) &&
      (edition === "2026" || func.parameters.every((each) => each.mode !== "reference" || isWritten(each)))
    );
  });
}
