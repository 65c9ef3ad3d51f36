/** Text literals with `{}` in them. */
import type * as ast from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import { NO_FLAGS } from "../../syntax/token.js";
import { callMethod } from "../calls/methods.js";
import { showingNull } from "../conversions/booleans.js";
import { checkInteger } from "../conversions/coerce.js";
import { buildLoop } from "../loops/build.js";
import type { Context } from "../scope/context.js";
import { checkValue } from "../scope/recursion.js";
import { bind, block, constant, integer, invalid, local, type Node, primitive, text } from "../types/tree.js";
import { containsType, INTEGER, isKeyed, isSilent, TEXT, type Type, typeName } from "../types/types.js";
import { indexInto } from "./access.js";
import { isJsonValue } from "./cast.js";
import { asksForJson, checkSpec, type Spec } from "./format-spec.js";
import { sliceIteration } from "./iteration.js";
import { anyTakesSpec, callToText, toTextMethods } from "./to-text.js";

function concatenated(pieces: readonly Node[], span: Node["span"]): Node {
  if (pieces.length === 0) return text("", span);
  return { ...pieces.reduce((left, right) => primitive("text.concat", TEXT, span, left, right)), span };
}

export function checkText(context: Context, { parts, span }: ast.ExprOf<"text">, expected?: Type): Node {
  if (expected && context.rules.toTextDrivesFormats && isBuiltFromLiterals(context, expected)) {
    const hint = "Call its `lit` and `hole_` methods yourself.";
    context.attempt.diagnostics.unsupported(span, `a text literal that builds a ${typeName(expected)}`, hint);
    for (const part of parts) if (typeof part !== "string") checkPart(context, part);
    return invalid(span, expected);
  }
  const pieces = parts.map((part) => (typeof part === "string" ? text(part, span) : checkPart(context, part)));
  // A lone `"{name}"` must not be mistaken for the variable itself.
  const whole = concatenated(pieces, span);
  return whole.kind === "constant" || whole.kind === "primitive"
    ? whole
    : { kind: "block", statements: [], result: whole, type: TEXT, span };
}

function isBuiltFromLiterals({ world }: Context, type: Type): boolean {
  return (
    type.kind === "struct" &&
    world
      .methodsFor("lit", type)
      .some(({ parameters: [self, piece] }) => self.type === type && piece?.type.kind === "text")
  );
}

/** What `"{value}"` gives. */
export function formatPlainly(context: Context, value: Node): Node {
  return formatValue(context, value, { span: value.span, flags: NO_FLAGS });
}

/** What `"{value:j}"` or `"{value:#j}"` gives for a type without a `to_text`. */
export function formatAsJson(context: Context, value: Node, isPretty: boolean): Node {
  return formatBuiltIn(context, value, { span: value.span, flags: { ...NO_FLAGS, style: "j", alternate: isPretty } });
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
    return list((add) =>
      context.recursion.loop(context, syntax, () => add(context.recursion.expression(context, syntax.body))),
    );
  if (syntax.kind !== "index") return formatValue(context, checkValue(context, syntax), part);
  const target = checkValue(context, syntax.target);
  const isRange = syntax.keys[0].kind === "range" && (target.type.kind === "vector" || isKeyed(target.type));
  if (!isRange) return formatValue(context, indexInto(context, target, syntax), part);
  const iteration = sliceIteration(context, target, syntax, false);
  const variable = context.hidden("item", iteration.element.type, span);
  return list((add) => buildLoop(context, iteration, { variable, span, body: () => add(local(variable, span)) }));
}

function formatValue(context: Context, given: Node, spec: Spec): Node {
  const value = showingNull(context, given);
  const { span, flags } = spec;
  const { written = "" } = flags;
  const methods = toTextMethods(context, value, written !== "");
  const ownsSpec = anyTakesSpec(methods);
  if (methods.length === 0 || (!ownsSpec && asksForJson(spec))) return formatBuiltIn(context, value, spec);
  const plain: Spec = { span, flags: NO_FLAGS };
  const otherwise = (variant: Node): Node => formatBuiltIn(context, variant, plain);
  const own = callToText(context, methods, value, { spec: written, span, otherwise });
  // A `to_text` that takes no spec leaves the width to us.
  return ownsSpec || written === "" ? own : formatBuiltIn(context, own, spec, value.type);
}

/** `type` is what the spec has to suit. */
function formatBuiltIn(context: Context, value: Node, spec: Spec, type = value.type): Node {
  const { span, flags, width, precision } = spec;
  const { rules } = context;
  // The type that a generic function is called with may have a `to_text` that takes any spec.
  const isUndecided = rules.toTextDrivesFormats && (type.kind === "variable" || isSilent(type));
  const sizes = [width, precision].map((size) => {
    const mayBeWord = isUndecided && size?.kind === "name" && !context.lookup(size.path.text);
    return size && !mayBeWord ? checkInteger(context, size, "Invalid format width") : integer(-1, span);
  });
  const shown = type.kind === "null" ? block(span, [value], constant(null, INTEGER, span)) : value;
  if (!isUndecided && !checkSpec(context, type.kind === "null" ? INTEGER : type, spec)) return invalid(span);
  if (isSilent(type)) return block(span, [value], text("", span));
  if (type.kind === "void" || containsType(type, ({ kind }) => kind === "function" || kind === "iterator")) {
    return context.error("type", value.span, `Cannot format type ${typeName(type)}`);
  }
  if (asksForJson(spec) && isJsonValue(context, type)) {
    const json = callMethod(context, flags.alternate ? "to_json_pretty" : "to_json", value, [], span) as Node;
    if (!width || !rules.specsApplyToEveryType) return json;
    return formatOp(context, json, sizes, { span, flags: { ...flags, style: "" } });
  }
  const isPlain = !width && !precision && !flags.plus && !flags.alternate && !flags.style;
  return (isPlain && byOwnOp(context, shown, span)) || formatOp(context, shown, sizes, spec);
}

/** The common types have ops that the JIT can see through. */
function byOwnOp({ rules }: Context, value: Node, span: Span): Node | undefined {
  switch (value.type.kind) {
    case "text":
      return rules.nullTextSpreads ? primitive("text.shown", TEXT, span, value) : value;
    case "character":
      return primitive("char.to.text", TEXT, value.span, value);
    case "integer":
      return primitive("int.to.text", TEXT, span, value);
    case "float":
    case "single":
      return primitive(rules.shortestTiesGoToEven ? "float.shown" : "float.to.text", TEXT, span, value);
    default:
      return undefined;
  }
}

function formatOp({ rules }: Context, value: Node, sizes: readonly Node[], { span, flags }: Spec): Node {
  const data = {
    ...flags,
    isVariant: value.type.kind === "struct",
    appliesInFull: rules.specsApplyToEveryType,
    showsNull: rules.nullTextSpreads,
    showsEveryField: rules.recordsPrintEveryField,
    tiesGoToEven: rules.shortestTiesGoToEven,
    usesObjects: rules.jsonUsesObjects,
  };
  return { ...primitive("format", TEXT, span, value, ...sizes), data };
}
