/** One type for the branches of a choice. */
import type { Span } from "../../syntax/source.js";
import { orNullAfterPanic } from "../rewrites/panic.js";
import type { Context } from "../scope/context.js";
import type { Node } from "../types/tree.js";
import {
  commonType,
  ERROR,
  isIncomplete,
  isSilent,
  NEVER,
  OPTIONAL_BOOLEAN,
  type Type,
  typeName,
  VOID,
} from "../types/types.js";
import { convert } from "./coerce.js";

/** What an earlier branch says about the type of a later one. */
export function guideFrom(type: Type): Type | undefined {
  return isSilent(type) || type.kind === "void" || type.kind === "null" ? undefined : type;
}

/** Gives the branches of an `if` or `match` one type. */
export function unify(
  context: Context,
  arms: readonly Node[],
  expected: Type | undefined,
  mismatch: (wanted: string, found: string) => string,
): [Type, Node[]] {
  if (expected?.kind === "void") return [VOID, [...arms]];
  const branches = expected || arms.some(({ type }) => guideFrom(type)) ? arms.map(orNullAfterPanic) : arms;
  let type: Type = NEVER;
  let origin = branches[0];
  for (const branch of branches) {
    const common: Type | undefined = commonType(type, branch.type);
    if (!common) {
      const converted = branches.map((each) => expected && convert(context, each, expected));
      if (expected && converted.every((each) => each !== undefined)) return [expected, converted];
      context.error("type", resultSpan(branch), mismatch(typeName(type), typeName(branch.type)), {
        related: [{ span: resultSpan(origin), text: `this branch gives ${typeName(type)}` }],
      });
      return [ERROR, [...branches]];
    }
    if (type.kind === "never") origin = branch;
    type = common;
  }
  const meetsNull = expected?.kind === "optionalBoolean" || branches.some((branch) => branch.type.kind === "null");
  if (type.kind === "boolean" && context.rules.booleansHaveNull && meetsNull) type = OPTIONAL_BOOLEAN;
  const final = (isIncomplete(type) && expected && commonType(type, expected)) || type;
  return [final, branches.map((branch) => convert(context, branch, final) ?? branch)];
}

export function resultSpan(node: Node): Span {
  return node.kind === "block" && node.result ? resultSpan(node.result) : node.span;
}
