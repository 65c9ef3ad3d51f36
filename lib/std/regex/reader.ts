import { PatternError } from "./tree.js";

/** Which of the flags `i m s R U u x` are on. */
export type Flags = ReadonlySet<string>;

const SPACE_AND_COMMENTS = /(?:\p{White_Space}|#[^\n]*)*/uy;
/** As in Rust. It bounds the recursion of all that walks a pattern. */
const MAX_DEPTH = 250;

/** A position in a pattern, with the flags that hold there. */
export class Reader {
  offset = 0;
  flags: Flags = new Set("u");
  readonly #source: string;
  #depth = 0;

  constructor(source: string) {
    this.#source = source;
  }

  get atEnd(): boolean {
    return this.offset >= this.#source.length;
  }

  at(text: string): boolean {
    return this.#source.startsWith(text, this.offset);
  }

  take(text: string): boolean {
    const isThere = this.at(text);
    if (isThere) this.offset += text.length;
    return isThere;
  }

  /** `expression` must be sticky. */
  match(expression: RegExp): RegExpExecArray | undefined {
    expression.lastIndex = this.offset;
    const found = expression.exec(this.#source) ?? undefined;
    if (found) this.offset = expression.lastIndex;
    return found;
  }

  /** The next character of the form that `unfinished` names. */
  next(unfinished: string): string {
    if (this.atEnd) throw new PatternError(`unfinished ${unfinished}`);
    const character = String.fromCodePoint(this.#source.codePointAt(this.offset) as number);
    this.offset += character.length;
    return character;
  }

  /** Only the flag `x` makes space and comments mean nothing. */
  skipSpace(): this {
    if (this.flags.has("x")) this.match(SPACE_AND_COMMENTS);
    return this;
  }

  nested<T>(read: () => T): T {
    if (++this.#depth > MAX_DEPTH) throw new PatternError(`nested more than ${MAX_DEPTH} deep`);
    const result = read();
    this.#depth--;
    return result;
  }

  /** What stands before the next `}`, which is read too. */
  untilBrace(unfinished: string): string {
    let text = "";
    while (!this.skipSpace().take("}")) text += this.next(unfinished);
    return text;
  }
}
