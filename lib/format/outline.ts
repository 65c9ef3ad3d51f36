/** What tokens alone cannot tell the formatter, taken from the syntax tree. Positions are offsets of tokens. */
import type { Expr } from "../syntax/ast.js";
import type { Parsed } from "../syntax/parse.js";

export interface Outline {
  /** Tells `a < b` from `vector<T>`, `a - b` from `-b`, and `a | b` from a lambda's bars. */
  readonly binaryOperators: ReadonlySet<number>;
  /** Tells the `!` of `a!` from that of `!a`. */
  readonly postfixOperators: ReadonlySet<number>;
  /** Directives, declarations, and every statement but the first of its block. */
  readonly statements: ReadonlySet<number>;
}

export function outlineOf({ declarations, directives }: Parsed): Outline {
  const binaryOperators = new Set<number>();
  const statements = new Set(declarations.map(({ span }) => span.start));
  for (const { span } of directives.values()) statements.add(span.file.text.lastIndexOf("#", span.start));
  const postfixOperators = new Set<number>();
  const pending: object[] = [declarations];
  for (let item = pending.pop(); item; item = pending.pop()) {
    const node = item as Expr;
    if (node.kind === "binary") binaryOperators.add(node.operatorSpan.start);
    else if (node.kind === "required") postfixOperators.add(node.span.file.text.lastIndexOf("!", node.span.end - 1));
    else if (node.kind === "block") for (const { span } of node.statements.slice(1)) statements.add(span.start);
    for (const child of Object.values(item))
      if (typeof child === "object" && child !== null && !("file" in child)) pending.push(child);
  }
  return { binaryOperators, postfixOperators, statements };
}
