/** Which parts of a spec each type takes. */
import type * as ast from "../../syntax/ast.js";
import type { Context } from "../scope/context.js";
import { isNumeric, isShared, type Type, typeName } from "../types/types.js";

export type Spec = Omit<ast.FormatPart, "value">;

const STYLES: ReadonlySet<string> = new Set(["", "x", "X", "o", "b", "d", "f", "e", "j", "J", "json", "JSON"]);

type Problem = readonly [message: string, hint?: string];

export function asksForJson({ flags }: Spec): boolean {
  return /^j/i.test(flags.style);
}

/** Reports the first part of the spec that makes no sense for `type`, and says whether all is well. */
export function checkSpec(context: Context, type: Type, spec: Spec): boolean {
  const ofType = context.rules.specsApplyToEveryType ? unusablePart : unusableOnText;
  const problem = unreadable(spec) ?? ofType(type, spec);
  if (problem) context.error("type", spec.span, problem[0], { hint: problem[1] });
  return !problem;
}

function unreadable({ flags: { isFreeForm, written = "", style } }: Spec): Problem | undefined {
  if (isFreeForm && /^\d+\s*[<^>]/.test(written))
    return ["A format width must be a number, and a digit cannot be the fill", "Pad a number with zeros as `{n:05}`."];
  if (isFreeForm)
    return [
      `Invalid format specifier '${written}'`,
      "A spec is `[fill][<^>+#][0][width][.precision][style]`, unless the type has `to_text(self, spec: text)`.",
    ];
  return STYLES.has(style) ? undefined : [`Unexpected formatting type: ${style}`, "The types are x, o, b, d, f and j."];
}

function unusableOnText({ kind }: Type, { flags }: Spec): Problem | undefined {
  if ((kind === "text" || kind === "boolean") && /^[xXob]$/.test(flags.style))
    return [`Format specifier has no effect on ${kind}`];
  return kind === "text" && flags.zero ? ["Zero-padding has no effect on text", "Fill with `0>` instead."] : undefined;
}

function unusablePart(type: Type, spec: Spec): Problem | undefined {
  const { style, zero } = spec.flags;
  const name = typeName(type);
  const hasJsonForm = isShared(type) || type.kind === "enum" || type.kind === "tuple";
  if (type.kind === "integer" && (style === "e" || asksForJson(spec)))
    return [`\`${style}\` is not an integer format`, "Use x, X, b, o or d."];
  if (asksForJson(spec) && !hasJsonForm)
    return [`\`${style}\` has no effect on ${name}`, "JSON is for structs, enums, tuples and collections."];
  if (type.kind !== "integer" && /^[xXobe]$/.test(style)) return [`\`${style}\` has no effect on ${name}`];
  if (spec.precision && type.kind !== "float" && type.kind !== "single")
    return [`a precision has no effect on ${name}`, "Only a float or a single has decimals."];
  if (zero && !isNumeric(type))
    return [`Zero-padding has no effect on ${name}`, "Leave out the 0, or give another fill, as in `*>5`."];
  return undefined;
}
