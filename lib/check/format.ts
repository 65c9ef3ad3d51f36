import type * as ast from "../syntax/ast.js";
import type { FormatFlags } from "../syntax/token.js";
import { checkInteger, indexInto } from "./access.js";
import { isJsonValue } from "./cast.js";
import type { Context } from "./context.js";
import { checkBlock } from "./control.js";
import { checkValue } from "./expression.js";
import { sliceIteration } from "./iteration.js";
import { buildLoop, checkFor } from "./loops.js";
import { callMethod } from "./methods.js";
import { asText } from "./operators.js";
import { bind, block, constant, integer, local, type Node, primitive, text } from "./tree.js";
import { containsType, INTEGER, isKeyed, isNumeric, isSilent, TEXT, typeName } from "./types.js";

const PLAIN: FormatFlags = { fill: " ", align: "", plus: false, alternate: false, zero: false, style: "" };
const STYLES: ReadonlySet<string> = new Set(["", "x", "X", "o", "b", "d", "f", "e", "j", "J", "json", "JSON"]);

function concatenated(pieces: readonly Node[], span: Node["span"]): Node {
  if (pieces.length === 0) return text("", span);
  return { ...pieces.reduce((left, right) => primitive("text.concat", TEXT, span, left, right)), span };
}

export function checkText(context: Context, { parts, span }: ast.ExprOf<"text">): Node {
  const pieces = parts.map((part) => (typeof part === "string" ? text(part, span) : checkPart(context, part)));
  // A lone `"{name}"` must not be mistaken for the variable itself.
  const whole = concatenated(pieces, span);
  return whole.kind === "constant" || whole.kind === "primitive"
    ? whole
    : { kind: "block", statements: [], result: whole, type: TEXT, span };
}

export function formatPlainly(context: Context, value: Node): Node {
  return formatValue(context, value, { span: value.span, flags: PLAIN });
}

/** A loop or slice prints as a list, with the spec applied to each item. */
function checkPart(context: Context, part: ast.FormatPart): Node {
  const { value: syntax, span } = part;
  const list = (loop: (add: (item: Node) => Node) => Node): Node => {
    const [out, separator] = [context.hidden("list", TEXT, span), context.hidden("separator", TEXT, span)];
    const add = (item: Node): Node => {
      const longer = concatenated([local(out, span), local(separator, span), formatValue(context, item, part)], span);
      return block(span, [bind(out, longer), bind(separator, text(",", span))]);
    };
    return block(
      span,
      [bind(out, text("[", span)), bind(separator, text("", span)), loop(add)],
      concatenated([local(out, span), text("]", span)], span),
    );
  };
  if (syntax.kind === "for")
    return list((add) => checkFor(context, syntax, () => add(checkBlock(context, syntax.body))));
  if (syntax.kind !== "index") return formatValue(context, checkValue(context, syntax), part);
  const target = checkValue(context, syntax.target);
  const isRange = syntax.keys[0].kind === "range" && (target.type.kind === "vector" || isKeyed(target.type));
  if (!isRange) return formatValue(context, indexInto(context, target, syntax), part);
  const iteration = sliceIteration(context, target, syntax, false);
  const variable = context.hidden("item", iteration.element.type, span);
  return list((add) => buildLoop(context, iteration, { variable, span, body: () => add(local(variable, span)) }));
}

function formatValue(
  context: Context,
  value: Node,
  { span, flags, width, precision }: Omit<ast.FormatPart, "value">,
): Node {
  const { type } = value;
  const sizes = [width, precision].map((size) =>
    size ? checkInteger(context, size, "Invalid format width") : integer(-1, span),
  );
  if (!STYLES.has(flags.style)) {
    return context.error("type", span, `Unexpected formatting type: ${flags.style}`, {
      hint: "The types are x, o, b, d, f and j.",
    });
  }
  if (isSilent(type)) return block(span, [value], text("", span));
  if (type.kind === "void" || containsType(type, ({ kind }) => kind === "function" || kind === "iterator")) {
    return context.error("type", value.span, `Cannot format type ${typeName(type)}`);
  }
  if ((type.kind === "text" || type.kind === "boolean") && /^[xXob]$/.test(flags.style)) {
    return context.error("type", span, `Format specifier has no effect on ${type.kind}`);
  }
  if (type.kind === "text" && flags.zero)
    return context.error("type", span, "Zero-padding has no effect on text", { hint: "Fill with `0>` instead." });
  if (/^j/i.test(flags.style) && isJsonValue(context, type))
    return callMethod(context, flags.alternate ? "to_json_pretty" : "to_json", value, [], span) as Node;
  const shown = type.kind === "null" ? block(span, [value], constant(null, INTEGER, span)) : value;
  if (!width && !precision && !flags.plus && !flags.alternate && !flags.style) {
    const simple =
      asText(shown) ??
      (isNumeric(shown.type)
        ? primitive(shown.type.kind === "integer" ? "int.to.text" : "float.to.text", TEXT, span, shown)
        : undefined);
    if (simple) return simple;
  }
  return { ...primitive("format", TEXT, span, shown, ...sizes), data: { ...flags, isVariant: type.kind === "struct" } };
}
