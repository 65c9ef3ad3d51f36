import type { Name } from "./ast.js";
import type { DiagnosticDetails, Diagnostics } from "./diagnostic.js";
import { MAX_NESTING, NestingTooDeep } from "./limits.js";
import type { SourceFile, Span } from "./source.js";
import { scanCharacter, scanInnerText, scanText } from "./text-literal.js";
import { KEYWORDS, type Token } from "./token.js";

const BLANKS = /(?:[ \t\n\f\v]+|\/\/[^\n]*)*/y;
const ASCII_NAME = /[A-Za-z_][A-Za-z0-9_]*/y;
const NAME = /[\p{L}_][\p{L}\p{N}_]*/uy;
const SYMBOL = /\.\.=?|\?\?|\*\*|\+\+|<<|>>|&&|\|\||->|=>|::|[-+*/%=!<>]=?|[&|.:]/y;
/** These start no longer symbol. */
const LONE_SYMBOLS: ReadonlySet<string> = new Set("^~,;#@$(){}[]");
const NUMBER = /0x[0-9A-Fa-f]+|0b[01]+|0o[0-7]+|\d+(\.\d+)?(e[-+]?\d+)?(f\b)?/y;
const GROUPED_NUMBER =
  /0x[\dA-Fa-f]+(?:_[\dA-Fa-f]+)*|0b[01]+(?:_[01]+)*|0o[0-7]+(?:_[0-7]+)*|\d+(?:_\d+)*(\.\d+(?:_\d+)*)?(e[-+]?\d+)?(f\b)?/y;
const DIGITS = /\d+/y;
export const MAX_INTEGER = 2n ** 63n - 1n;

const LOOKALIKES: readonly [RegExp, string, string][] = [
  [/[\u201c-\u201f]/, "curly quote", 'Use the straight quote `"`; a word processor has probably replaced it.'],
  [/[\u2018-\u201b]/, "curly quote", "Use the straight quote `'`; a word processor has probably replaced it."],
  [/[\u00a0\u202f\u2007]/, "non-breaking space", "Replace it with an ordinary space."],
  [/[\u200b-\u200d\u2060\ufeff]/, "invisible character", "Delete it."],
  [/\?/, "question mark", "Choose a value with `if test { a } else { b }`, or give a default with `??`."],
  [/[\u2010-\u2015\u2212]/, "typographic dash", "Use the plain minus `-`."],
];

export class Lexer {
  readonly file: SourceFile;
  readonly text: string;
  readonly diagnostics: Diagnostics;
  /** By its text, the first of each `m` in an `m::name` outside `use` lines. A type's name is never among them. */
  readonly qualifiers = new Map<string, Name>();
  at = 0;
  #nesting = 0;

  constructor(file: SourceFile, diagnostics: Diagnostics) {
    this.file = file;
    this.text = file.text;
    this.diagnostics = diagnostics;
  }

  span(start: number, end = this.at): Span {
    return { file: this.file, start, end };
  }

  error(start: number, message: string, details?: DiagnosticDetails): void {
    if (this.diagnostics.isGarbled(this.file, start)) return;
    this.diagnostics.markGarbled(this.file, start);
    this.diagnostics.error("syntax", this.span(start, Math.max(this.at, start + 1)), message, details);
  }

  tokenizeFile(): Token[] {
    if (this.text.startsWith("#!")) this.at = this.file.lineText(1).length;
    return this.tokenize(this.text.length, false);
  }

  /** Reads up to `limit`, or inside `{...}` up to the `:` or `}` that ends the value. */
  tokenize(limit: number, interpolated: boolean): Token[] {
    if (++this.#nesting > MAX_NESTING) throw new NestingTooDeep(this.span(this.at));
    const tokens: Token[] = [];
    let depth = 0;
    let previous: Token | undefined;
    for (this.#skipBlanks(); this.at < limit; this.#skipBlanks()) {
      const token = this.#next(previous, interpolated);
      if (!token) continue;
      if (token.spelling === "::") this.#noteQualifier(previous, tokens.at(-2));
      if (interpolated && token.kind === "symbol") {
        if (depth === 0 && (token.spelling === "}" || token.spelling === ":")) {
          this.at = token.start;
          break;
        }
        if ("([{".includes(token.spelling)) depth++;
        else if (")]}".includes(token.spelling)) depth = Math.max(0, depth - 1);
      }
      tokens.push(token);
      previous = token;
    }
    this.#nesting--;
    const end = Math.min(this.at, limit);
    tokens.push({ file: this.file, start: end, end, kind: "end", spelling: "" });
    return tokens;
  }

  #noteQualifier(name: Token | undefined, before: Token | undefined): void {
    if (name?.kind !== "name" || before?.spelling === "use" || before?.spelling === "::") return;
    const { spelling: text } = name;
    if (/^[a-z]\w*$/.test(text) && !this.qualifiers.has(text)) this.qualifiers.set(text, { text, span: name });
  }

  /** Most tokens follow at once or after one space, which needs no pattern. */
  #skipBlanks(): void {
    if (this.text[this.at] === " ") this.at++;
    const next = this.text[this.at];
    if (next <= " " || next === "/") this.#match(BLANKS);
  }

  #match(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  #next(previous: Token | undefined, interpolated: boolean): Token | undefined {
    const { file, text, at: start } = this;
    const first = text[start];
    if (first >= "a" && first <= "z") return this.#word();
    if (LONE_SYMBOLS.has(first)) return { file, start, end: ++this.at, kind: "symbol", spelling: first };
    if (first >= "0" && first <= "9") return this.#number(previous?.spelling === ".");
    if (interpolated && first === '"') return scanInnerText(this, first);
    if (interpolated && text.startsWith('\\"', start)) return scanInnerText(this, '\\"');
    if (first === '"' || first === "`") return scanText(this, first);
    if (first === "'") return scanCharacter(this);
    if (first === "/" && text[start + 1] === "*") return this.#blockComment();
    if (this.#match(SYMBOL)) return { file, start, end: this.at, kind: "symbol", spelling: text.slice(start, this.at) };
    if (first === "?" && this.#allows("`?`")) return { file, start, end: ++this.at, kind: "symbol", spelling: first };
    return this.#word();
  }

  #word(): Token | undefined {
    const { file, text, at: start } = this;
    // The Unicode pattern is slow to compile, so only a name that needs it pays.
    if (!this.#match(ASCII_NAME) || text.charCodeAt(this.at) > 127) {
      this.at = start;
      if (!this.#match(NAME)) return this.#stray();
    }
    const spelling = text.slice(start, this.at);
    return { file, start, end: this.at, kind: KEYWORDS.has(spelling) ? "keyword" : "name", spelling };
  }

  #allows(form: string): boolean {
    const isAllowed = this.file.rules.hasNullableSyntax;
    if (!isAllowed) this.diagnostics.laterForms.push({ span: this.span(this.at, this.at + 1), text: form });
    return isAllowed;
  }

  #number(isTupleIndex: boolean): Token {
    const { file, at: start } = this;
    this.#match(isTupleIndex ? DIGITS : NUMBER);
    if (!isTupleIndex && this.text[this.at] === "_" && this.#allows("a digit separator")) {
      this.at = start;
      this.#match(GROUPED_NUMBER);
    }
    const digits = this.text.slice(start, this.at).replaceAll("_", "");
    if (this.#match(ASCII_NAME)) {
      this.error(start, "Problem parsing number", {
        hint: `Write numbers as 1000, 0xff, 0b101, 0o17, 1.5, 1e3 or 1.5f, ${file.rules.hasNullableSyntax ? "with `_` only between digits" : "without separators"}.`,
      });
    }
    const end = this.at;
    if (!digits.startsWith("0x") && /[.ef]/.test(digits)) {
      const value = Number.parseFloat(digits);
      return digits.endsWith("f")
        ? { file, start, end, kind: "single", spelling: "", value: Math.fround(value) }
        : { file, start, end, kind: "float", spelling: "", value };
    }
    let value = digits.length > 200 ? MAX_INTEGER + 1n : BigInt(digits);
    if (value > MAX_INTEGER) {
      this.error(start, "Integer literal out of range", { hint: `The largest integer is ${MAX_INTEGER}.` });
      value = 1n;
    }
    return { file, start, end, kind: "integer", spelling: "", value };
  }

  #blockComment(): undefined {
    const start = this.at;
    const close = this.text.indexOf("*/", start + 2);
    this.at = close < 0 ? start + 2 : close + 2;
    this.error(start, "Loft has no block comments", { hint: "Start each line of the comment with `//`." });
    return undefined;
  }

  #stray(): undefined {
    const start = this.at;
    const code = this.text.codePointAt(start) ?? 0;
    const character = String.fromCodePoint(code);
    this.at += character.length;
    const name = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
    const lookalike = LOOKALIKES.find(([pattern]) => pattern.test(character));
    if (lookalike) this.error(start, `Syntax error: unexpected ${lookalike[1]} (${name})`, { hint: lookalike[2] });
    else this.error(start, `Syntax error: unexpected character ${code > 32 && code < 127 ? `'${character}'` : name}`);
    return undefined;
  }
}
