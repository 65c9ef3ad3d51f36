/** The syntax of Rust's `regex` crate. */
import { AT_END, AT_START, atLineEdge } from "./assertions.js";
import { readClass } from "./classes.js";
import { literal, rangeUnder, readEscape, wholeCharacters } from "./escapes.js";
import { type Flags, Reader } from "./reader.js";
import { remembered } from "./sets.js";
import { type CharacterSet, type Pattern, PatternError } from "./tree.js";

const GROUP_NAME = /([\p{Alphabetic}_][\p{Alphabetic}\p{N}_.[\]]*)>/uy;
const FLAGS = /(?=[^)])([imsRUux]*)(?:-([imsRUux]+))?([:)])/y;
const COUNT = /^\p{White_Space}*(\d+)\p{White_Space}*(,(?:\p{White_Space}*(\d+)\p{White_Space}*)?)?$/u;
const REPETITIONS: Readonly<Record<string, readonly [least: number, most: number]>> = {
  "?": [0, 1],
  "*": [0, Number.POSITIVE_INFINITY],
  "+": [1, Number.POSITIVE_INFINITY],
};

function character(set: CharacterSet): Pattern {
  return { kind: "character", set: remembered(set) };
}

function dot(flags: Flags): CharacterSet {
  if (flags.has("s")) return () => true;
  return flags.has("R") ? (code) => code !== 10 && code !== 13 : (code) => code !== 10;
}

function boundsOf(count: string): readonly [least: number, most: number] {
  const [, least, comma, last] = COUNT.exec(count) ?? [];
  const most = comma ? (last ?? Number.POSITIVE_INFINITY) : least;
  if (least === undefined || Number(least) > Number(most) || Number(last ?? least) >= 2 ** 32)
    throw new PatternError(`'{${count}}' is not a count of repetitions`);
  return [Number(least), Number(most)];
}

class Parser {
  /** By the group's number, with "" for one that has no name. Group 0 is the whole match. */
  readonly names = [""];
  readonly #reader: Reader;

  constructor(source: string) {
    this.#reader = new Reader(source);
  }

  whole(): Pattern {
    const body = this.#choice();
    if (!this.#reader.atEnd) throw new PatternError("a ')' closes no group");
    return { kind: "group", index: 0, body };
  }

  #choice(): Pattern {
    const parts = [this.#sequence()];
    while (this.#reader.take("|")) parts.push(this.#sequence());
    return { kind: "choice", parts };
  }

  #sequence(): Pattern {
    const reader = this.#reader;
    const parts: Pattern[] = [];
    while (!reader.skipSpace().atEnd && !reader.at("|") && !reader.at(")")) {
      const atom = this.#atom();
      if (atom) parts.push(this.#repeated(atom));
    }
    return { kind: "sequence", parts };
  }

  #repeated(body: Pattern): Pattern {
    const reader = this.#reader;
    const sign = reader.skipSpace().match(/[?*+{]/y)?.[0];
    if (!sign) return body;
    const [least, most] = REPETITIONS[sign] ?? boundsOf(reader.untilBrace("count"));
    if (sign === "{") reader.skipSpace();
    const isGreedy = reader.take("?") === reader.flags.has("U");
    return reader.nested(() => this.#repeated({ kind: "repeat", body, least, most, isGreedy }));
  }

  /** Undefined for `(?flags)`, which matches nothing itself. */
  #atom(): Pattern | undefined {
    const reader = this.#reader;
    const { flags } = reader;
    const first = reader.next("pattern");
    if (first === "(") return reader.nested(() => this.#group());
    if (first === "[") return character(readClass(reader));
    if (first === ".") return character(wholeCharacters(flags, dot(flags)));
    if (first === "^") return { kind: "assertion", holds: flags.has("m") ? atLineEdge(-1, flags.has("R")) : AT_START };
    if (first === "$") return { kind: "assertion", holds: flags.has("m") ? atLineEdge(0, flags.has("R")) : AT_END };
    if ("?*+{".includes(first)) throw new PatternError(`'${first}' has nothing to repeat`);
    const item = first === "\\" ? readEscape(reader) : literal(first);
    if (item.kind === "assertion") return item;
    return character(item.kind === "literal" ? rangeUnder(flags, item.code, item.code) : item.set);
  }

  #group(): Pattern | undefined {
    const reader = this.#reader;
    const outer = reader.flags;
    if (reader.skipSpace().match(/\?<?[=!]/y)) throw new PatternError("there is no look-ahead or look-behind");
    let index: number | undefined;
    if (reader.match(/\?P?</y)) index = this.names.push(this.#groupName()) - 1;
    else if (!reader.take("?")) index = this.names.push("") - 1;
    else if (this.#setFlags() === ")") return undefined;
    const body = this.#choice();
    if (!reader.take(")")) throw new PatternError("unfinished group");
    reader.flags = outer;
    return index === undefined ? body : { kind: "group", index, body };
  }

  #groupName(): string {
    const name = this.#reader.match(GROUP_NAME)?.[1];
    if (name === undefined) throw new PatternError("a group's name is not valid");
    if (this.names.includes(name)) throw new PatternError(`two groups are named '${name}'`);
    return name;
  }

  /** Gives what ends the flags: `:` or `)`. */
  #setFlags(): string {
    const reader = this.#reader;
    const [, on = "", off = "", ending] = reader.match(FLAGS) ?? [];
    if (ending === undefined || /(.).*\1/.test(on + off))
      throw new PatternError("the flags are i, m, s, R, U, u and x, each at most once");
    reader.flags = new Set([...reader.flags, ...on].filter((flag) => !off.includes(flag)));
    return ending;
  }
}

export function parsePattern(source: string): { readonly pattern: Pattern; readonly names: readonly string[] } {
  const parser = new Parser(source);
  return { pattern: parser.whole(), names: parser.names };
}
