/** What every built-in function has. */
import type { Span } from "../../syntax/source.js";
import type { PendingArgument } from "../calls/arguments.js";
import { skipArguments } from "../calls/call.js";
import type { Context } from "../scope/context.js";
import type { Node } from "../types/tree.js";
import type { Type } from "../types/types.js";

export type Arguments = readonly PendingArgument[];
export type Check = (context: Context, args: Arguments, span: Span, expected?: Type) => Node;

export interface BuiltIn {
  readonly check: Check;
  /** It must see its first argument as written. */
  readonly takesSyntax?: boolean;
}

export function withArity(usage: string, least: number, most: number, check: Check): Check {
  return (context, args, span, expected) => {
    if (args.length >= least && args.length <= most) return check(context, args, span, expected);
    skipArguments(context, args);
    return context.error(
      "type",
      span,
      `${usage.slice(0, usage.indexOf("("))} requires ${least} argument${least === 1 ? "" : "s"}: ${usage}`,
    );
  };
}
