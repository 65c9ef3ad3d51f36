import type { Declaration } from "./ast.js";

/** A function is a method if its first parameter has such a name. */
export function isReceiverName(name: string | undefined): boolean {
  return name === "self" || name === "both";
}

export function declaresMethod(syntax: Declaration): boolean {
  return syntax.kind === "function" && isReceiverName(syntax.parameters[0]?.name.text);
}
