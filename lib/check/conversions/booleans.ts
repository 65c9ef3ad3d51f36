/**
 * A plain boolean is true or false when the program runs; only a `boolean?` has room for null. So where a null
 * would show, it is worked out from where the boolean came from: an element or a record that was not there.
 */
import type { Context } from "../scope/context.js";
import { block, conditional, constant, integer, isNull, type Node, primitive } from "../types/tree.js";
import { BOOLEAN, INTEGER, OPTIONAL_BOOLEAN } from "../types/types.js";

/** How a `boolean?` is stored, beside 0 for null. */
const [FALSE, TRUE] = [1, 2];

export function isTrue(optional: Node): Node {
  return primitive("code.eq", BOOLEAN, optional.span, optional, constant(TRUE, OPTIONAL_BOOLEAN, optional.span));
}

/** Whether a plain boolean may stand for a null. */
export function mayHideNull(node: Node): boolean {
  switch (node.kind) {
    case "constant":
      return node.value === null;
    case "element":
    case "field":
      return true;
    case "local":
      return node.variable.held ? mayHideNull(node.variable.held) : node.variable.mayHideNull;
    case "block":
      return node.result !== undefined && mayHideNull(node.result);
    case "if":
      return node.spells !== "&&" && node.spells !== "||" && (mayHideNull(node.yes) || mayHideNull(node.no));
    default:
      return false;
  }
}

function encoded(plain: Node): Node {
  const code = (value: number): Node => constant(value, OPTIONAL_BOOLEAN, plain.span);
  if (plain.kind === "constant")
    return plain.value === null ? constant(null, OPTIONAL_BOOLEAN, plain.span) : code(plain.value ? TRUE : FALSE);
  return conditional(plain, code(TRUE), code(FALSE), OPTIONAL_BOOLEAN, plain.span);
}

/** A plain boolean as a `boolean?`. */
export function withNull(context: Context, node: Node): Node {
  const { span } = node;
  if (node.type.kind !== "boolean") return node;
  if (!mayHideNull(node)) return encoded(node);
  const statements: Node[] = [];
  const unless = (isAbsent: Node, read: Node): Node =>
    block(
      span,
      statements,
      conditional(isAbsent, constant(null, OPTIONAL_BOOLEAN, span), encoded(read), OPTIONAL_BOOLEAN, span),
    );
  switch (node.kind) {
    case "element": {
      const [target, index] = [node.target, node.index].map((part) => context.hold(part, statements));
      const position = primitive("vector.locate", INTEGER, span, target, index);
      return unless(primitive("int.lt", BOOLEAN, span, position, integer(0, span)), { ...node, target, index });
    }
    case "field": {
      const target = context.hold(node.target, statements);
      return unless(isNull(target), { ...node, target });
    }
    case "local":
      // The variable becomes a `boolean?` when the function is checked again.
      if (!node.variable.held && !context.attempt.plainBooleans.has(node.variable.span))
        context.learnLater(node.variable, OPTIONAL_BOOLEAN);
      return encoded(node);
    case "block":
      return block(span, node.statements, withNull(context, node.result as Node));
    case "if":
      return conditional(
        node.condition,
        withNull(context, node.yes),
        withNull(context, node.no),
        OPTIONAL_BOOLEAN,
        span,
      );
    default:
      return encoded(node);
  }
}

/** `value`, in a form in which its null shows. Any other type has one already. */
export function showingNull(context: Context, value: Node): Node {
  return context.rules.booleansHaveNull && value.type.kind === "boolean" && mayHideNull(value)
    ? withNull(context, value)
    : value;
}
