/** What tokens alone cannot tell the formatter, taken from the syntax tree. Positions are offsets of tokens. */
import type { Expr, SyntaxTree } from "../syntax/ast.js";

export interface Outline {
  /** Tells `a < b` from `vector<T>`, `a - b` from `-b`, and `a | b` from a lambda's bars. */
  readonly binaryOperators: ReadonlySet<number>;
  /** Declarations, and every statement but the first of its block. */
  readonly statements: ReadonlySet<number>;
}

export function outlineOf({ declarations }: SyntaxTree): Outline {
  const binaryOperators = new Set<number>();
  const statements = new Set(declarations.map(({ span }) => span.start));
  const pending: object[] = [declarations];
  for (let item = pending.pop(); item; item = pending.pop()) {
    const node = item as Expr;
    if (node.kind === "binary") binaryOperators.add(node.operatorSpan.start);
    else if (node.kind === "block") for (const { span } of node.statements.slice(1)) statements.add(span.start);
    for (const child of Object.values(item))
      if (typeof child === "object" && child !== null && !("file" in child)) pending.push(child);
  }
  return { binaryOperators, statements };
}
