import type { Span } from "./source.js";

/** How deep brackets, blocks and types may nest. Operator and `else if` chains do not count. */
export const MAX_NESTING = 1000;

/** Abandons a file: past the limit, recovery would only repeat the error. */
export class NestingTooDeep extends Error {
  readonly span: Span;

  constructor(span: Span) {
    super(`Nesting limit exceeded: code may nest ${MAX_NESTING} levels deep`);
    this.span = span;
  }
}
