import type { Name, Path } from "./ast.js";
import type { DiagnosticDetails, Diagnostics } from "./diagnostic.js";
import type { RuleName } from "./editions.js";
import { MAX_NESTING, NestingTooDeep } from "./limits.js";
import { type Span, spanning } from "./source.js";
import type { Token } from "./token.js";

/** Thrown once a syntax error has been reported, to unwind to a place where parsing can go on. */
export const ABANDON = Symbol("abandon");

/** The parser's position in a list of tokens. */
export class Cursor {
  readonly diagnostics: Diagnostics;
  readonly #tokens: Token[];
  position = 0;
  /** How many times parsing has had to skip code. */
  recoveries = 0;
  /** How many `yield`s have been passed, not counting those of finished lambdas. */
  yields = 0;
  #nesting = 0;

  constructor(tokens: Token[], diagnostics: Diagnostics) {
    this.#tokens = tokens;
    this.diagnostics = diagnostics;
  }

  peek(ahead = 0): Token {
    return this.#tokens[Math.min(this.position + ahead, this.#tokens.length - 1)];
  }

  get previous(): Token {
    return this.#tokens[Math.max(0, this.position - 1)];
  }

  get atEnd(): boolean {
    return this.peek().kind === "end";
  }

  at(spelling: string, ahead = 0): boolean {
    return this.peek(ahead).spelling === spelling;
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== "end") this.position++;
    return token;
  }

  take(spelling: string): boolean {
    if (!this.at(spelling)) return false;
    this.position++;
    return true;
  }

  /** Whether the file's edition has the form that starts here. If not, it is noted as a sign of a later edition. */
  allows(rule: RuleName, form: string): boolean {
    const span = this.peek();
    if (!span.file.rules[rule]) this.diagnostics.laterForms.push({ span, text: form });
    return span.file.rules[rule];
  }

  /** Takes a token that only the later edition has in this place. */
  takeLater(spelling: string, form: string): boolean {
    return this.at(spelling) && this.allows("hasNullableSyntax", form) && this.take(spelling);
  }

  /** Refuses a form of the later edition that loft-jit does not have. In 0.8.4 the caller goes on to its own error. */
  refuseLater(form: string, hint?: string): void {
    if (!this.allows("hasNullableSyntax", form)) return;
    this.diagnostics.unsupported(this.peek(), form, hint);
    throw ABANDON;
  }

  expect(spelling: string, hint?: string): void {
    if (this.take(spelling)) return;
    const { file, end } = this.previous;
    this.fail(`Expect token ${spelling}`, { file, start: end, end }, { label: `found ${this.describe()}`, hint });
  }

  /** Takes the `>` that closes a type, even as the first half of `>>` or `>=`. */
  expectAngle(): void {
    const token = this.peek();
    if (token.spelling === ">>" || token.spelling === ">=") {
      this.#tokens[this.position] = { ...token, start: token.start + 1, spelling: token.spelling.slice(1) };
    } else this.expect(">");
  }

  name(what: string): Name {
    if (this.peek().kind !== "name") this.fail(`Expect ${what}`, this.peek(), { label: `found ${this.describe()}` });
    return this.word(what);
  }

  /** A name, or a keyword where only a name can stand. */
  word(what: string): Name {
    const token = this.peek();
    if (token.kind !== "name" && token.kind !== "keyword") return this.name(what);
    this.position++;
    return { text: token.spelling, span: token };
  }

  path(what: string): Path {
    const first = this.name(what);
    if (!this.take("::")) return first;
    return { text: this.name("a name after ::").text, span: this.since(first.span), module: first };
  }

  /** Comma-separated items up to and including `close`; a trailing comma is fine. */
  list<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    while (!this.take(close)) {
      items.push(item());
      if (!this.at(close) && !this.take(",")) this.expect(close, "Separate items with `,`.");
    }
    return items;
  }

  since(start: Span): Span {
    return spanning(start, this.previous);
  }

  describe(): string {
    const token = this.peek();
    if (token.kind === "end") return "the end";
    return token.spelling ? `'${token.spelling}'` : `${token.kind === "integer" ? "an" : "a"} ${token.kind} literal`;
  }

  report(message: string, span: Span, details?: DiagnosticDetails): void {
    // The lexer has said what is wrong with this line; whatever the parser makes of the rest is an echo.
    const { file, start } = this.previous;
    if ([start, span.start].some((offset) => this.diagnostics.isGarbled(file, offset))) return;
    this.diagnostics.error("syntax", span, message, details);
  }

  fail(message: string, span: Span = this.peek(), details?: DiagnosticDetails): never {
    this.report(message, span, details);
    throw ABANDON;
  }

  nested<T>(parse: () => T): T {
    if (++this.#nesting > MAX_NESTING) throw new NestingTooDeep(this.peek());
    try {
      return parse();
    } finally {
      this.#nesting--;
    }
  }

  /** Runs `parse`; after a syntax error, rewinds and lets `skip` pass over the damaged code. */
  recovering<T>(parse: () => T, skip: (failedAt: number) => void): T | undefined {
    const start = this.position;
    try {
      return parse();
    } catch (thrown) {
      if (thrown !== ABANDON) throw thrown;
      const failedAt = this.position;
      this.recoveries++;
      this.position = start;
      skip(failedAt);
      return undefined;
    }
  }
}
