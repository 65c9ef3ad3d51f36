import type { Value } from "./ir.js";

/** The free names of a template that are neither operands nor scratch: helpers, and JavaScript's own. */
export function namesIn(template: string): string[] {
  return [...new Set(template.replace(/"[^"]*"/g, "").match(/(?<![.\w])[A-Za-z_]\w*/g))];
}

/** Gives an instruction's `k`, and the run-time value of a constant. */
export interface Linker {
  bindingOf(value: Value): unknown;
  constantOf(value: Value): unknown;
}

/** Turns statements built around a template into a function, with the helpers that they name in scope. */
export function compileTemplate<T>(
  parameters: readonly string[],
  body: string,
  helpers: Readonly<Record<string, unknown>>,
): T {
  const used = namesIn(body).filter((name) => Object.hasOwn(helpers, name));
  return new Function(...used, `"use strict"; return (${parameters.join(", ")}) => { ${body} };`)(
    ...used.map((name) => helpers[name]),
  ) as T;
}
