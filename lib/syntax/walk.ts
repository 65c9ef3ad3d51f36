import type { Expr } from "./ast.js";

/** Every expression within `root`, itself included, in no particular order. Patterns and types are searched too. */
export function* expressionsIn(root: Expr): Generator<Expr> {
  const waiting: object[] = [root];
  for (let part = waiting.pop(); part; part = waiting.pop()) {
    if ("kind" in part) yield part as Expr;
    for (const [key, child] of Object.entries(part)) {
      if (typeof child === "object" && child !== null && key !== "span" && key !== "operatorSpan") waiting.push(child);
    }
  }
}

export function isName(syntax: Expr, name: string): boolean {
  return syntax.kind === "name" && !syntax.path.module && syntax.path.text === name;
}

/** Whether the variable `name` is used anywhere in `root`. */
export function mentions(root: Expr, name: string): boolean {
  for (const syntax of expressionsIn(root)) if (isName(syntax, name)) return true;
  return false;
}
