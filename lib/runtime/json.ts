/** Reads JSON, or with `isLenient` also Loft's printed form, from UTF-8 bytes. */
import { characterToText } from "./text.js";

export const MAX_JSON_NESTING = 10_000;

/** What the reader makes of each kind of value. */
export interface JsonBuilder<T> {
  null(): T;
  boolean(value: boolean): T;
  /** The digits as written, so that large integers stay exact. */
  number(digits: string): T;
  text(value: string): T;
  list(items: T[]): T;
  /** `variant` is the name before the `{` in Loft's form; `offsets` are those of the names. */
  object(names: string[], values: T[], offsets: number[], variant?: string): T;
}

export class JsonError extends Error {
  readonly offset: number;
  /** The names and positions that lead to the error, outermost first. */
  readonly path: string[] = [];

  constructor(message: string, offset: number) {
    super(message);
    this.offset = offset;
  }
}

const ESCAPES: Readonly<Record<string, string | undefined>> = {
  '"': '"',
  "\\": "\\",
  "/": "/",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
};
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/y;
const WORD = /[A-Za-z_\x80-\xff][\w\x80-\xff]*/y;
/** Up to here a scan is quicker than a call of `JSON.stringify`. */
const SHORT_TEXT = 32;
const BYTE_ORDER_MARK = "\xef\xbb\xbf";

export function quoteJson(text: string): string {
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < 32 || code === 0x22 || code === 0x5c || at > SHORT_TEXT) return JSON.stringify(text);
  }
  return `"${text}"`;
}

function continuesNumber(source: string, at: number): boolean {
  const code = at < source.length ? source.charCodeAt(at) : 0;
  return (code >= 48 && code <= 57) || code === 0x2e || (code | 32) === 0x65;
}

export function lineAndColumn(source: string, offset: number): [number, number] {
  const before = source.slice(0, offset);
  return [before.split("\n").length, offset - before.lastIndexOf("\n")];
}

export function readJson<T>(source: string, builder: JsonBuilder<T>, isLenient: boolean): T {
  return new Reader(source, builder, isLenient).document();
}

class Reader<T> {
  readonly #source: string;
  readonly #builder: JsonBuilder<T>;
  readonly #isLenient: boolean;
  readonly #path: (string | number)[] = [];
  #at: number;

  constructor(source: string, builder: JsonBuilder<T>, isLenient: boolean) {
    this.#source = source;
    this.#builder = builder;
    this.#isLenient = isLenient;
    this.#at = source.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0;
  }

  document(): T {
    const value = this.#value();
    if (this.#peek() >= 0) this.#fail("unexpected text after the value");
    return value;
  }

  #fail(message: string): never {
    const error = new JsonError(message, this.#at);
    for (const step of this.#path) error.path.push(`${step}`);
    throw error;
  }

  /** The next byte that is not white space; -1 at the end. */
  #peek(): number {
    const source = this.#source;
    for (; this.#at < source.length; this.#at++) {
      const code = source.charCodeAt(this.#at);
      if (code > 32 || (code !== 32 && code !== 10 && code !== 9 && code !== 13)) return code;
    }
    return -1;
  }

  #take(code: number): boolean {
    if (this.#peek() !== code) return false;
    this.#at++;
    return true;
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    if (!pattern.test(this.#source)) return undefined;
    const start = this.#at;
    this.#at = pattern.lastIndex;
    return this.#source.slice(start, this.#at);
  }

  #value(): T {
    const code = this.#peek();
    if (code === 0x22 || (code === 0x27 && this.#isLenient)) return this.#builder.text(this.#text(code));
    if (code === 0x7b) return this.#object();
    if (code === 0x5b) return this.#list();
    const start = this.#at;
    const digits = code <= 0x39 ? this.#match(NUMBER) : undefined;
    if (digits)
      return continuesNumber(this.#source, this.#at) ? this.#fail("invalid number") : this.#builder.number(digits);
    const word = this.#match(WORD);
    if (word === "null") return this.#builder.null();
    if (word === "true" || word === "false") return this.#builder.boolean(word === "true");
    if (word && this.#isLenient) return this.#peek() === 0x7b ? this.#object(word) : this.#builder.text(word);
    this.#at = start;
    return this.#fail(
      code < 0
        ? "unexpected end of input"
        : `unexpected byte 0x${code.toString(16).padStart(2, "0")} at offset ${start}`,
    );
  }

  /** Steps past an opening bracket; false when `close` follows at once. */
  #open(close: number): boolean {
    if (this.#path.length >= MAX_JSON_NESTING) this.#fail(`nesting limit of ${MAX_JSON_NESTING} exceeded`);
    this.#at++;
    return !this.#take(close);
  }

  #hasMore(close: number): boolean {
    if (this.#take(0x2c)) return !(this.#isLenient && this.#take(close));
    return this.#take(close) ? false : this.#fail(`expected ',' or '${String.fromCharCode(close)}'`);
  }

  #member(step: string | number): T {
    this.#path.push(step);
    const value = this.#value();
    this.#path.pop();
    return value;
  }

  #list(): T {
    const items: T[] = [];
    for (let more = this.#open(0x5d); more; more = this.#hasMore(0x5d)) items.push(this.#member(items.length));
    return this.#builder.list(items);
  }

  #bareName(): string | undefined {
    return this.#isLenient ? this.#match(WORD) : undefined;
  }

  #object(variant?: string): T {
    const [names, values, offsets]: [string[], T[], number[]] = [[], [], []];
    for (let more = this.#open(0x7d); more; more = this.#hasMore(0x7d)) {
      const isQuoted = this.#peek() === 0x22;
      offsets.push(this.#at);
      const name = (isQuoted ? this.#text(0x22) : this.#bareName()) ?? this.#fail("expected a quoted name");
      if (!this.#take(0x3a)) this.#fail("expected ':' after the name");
      names.push(name);
      values.push(this.#member(name));
    }
    return this.#builder.object(names, values, offsets, variant);
  }

  #text(quote: number): string {
    const source = this.#source;
    let text = "";
    let start = ++this.#at;
    for (let at = start; at < source.length; at++) {
      const code = source.charCodeAt(at);
      if (code === quote) {
        this.#at = at + 1;
        return text + source.slice(start, at);
      }
      if (code === 0x5c) {
        this.#at = at;
        text += source.slice(start, at) + this.#escape();
        start = this.#at;
        at = start - 1;
      } else if (code < 32 && !this.#isLenient) {
        this.#at = at;
        this.#fail("control character in a string");
      }
    }
    this.#at = source.length;
    return this.#fail("unterminated string");
  }

  #unit(): number | undefined {
    const digits = /^\\u([0-9a-fA-F]{4})/.exec(this.#source.slice(this.#at, this.#at + 6));
    return digits ? Number.parseInt(digits[1], 16) : undefined;
  }

  #escape(): string {
    const simple = ESCAPES[this.#source[this.#at + 1]];
    if (simple) {
      this.#at += 2;
      return simple;
    }
    const unit = this.#unit() ?? this.#fail("invalid escape");
    this.#at += 6;
    if (unit < 0xd800 || unit > 0xdfff) return unit === 0 ? "\0" : characterToText(unit);
    const second = unit < 0xdc00 ? (this.#unit() ?? 0) : 0;
    if (second < 0xdc00 || second > 0xdfff) return characterToText(0xfffd);
    this.#at += 6;
    return characterToText(0x10000 + ((unit - 0xd800) << 10) + (second - 0xdc00));
  }
}
