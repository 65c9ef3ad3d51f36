/** What follows a backslash, and how the flags turn characters into sets. */
import { AT_END, AT_START, atWordEdge, WORD_EDGES } from "./assertions.js";
import { propertySet } from "./properties.js";
import type { Flags, Reader } from "./reader.js";
import { not, range, rangeOfAnyCase, type Shorthand, shorthand, withOtherAsciiCase } from "./sets.js";
import { type Assertion, type CharacterSet, PatternError } from "./tree.js";

export type Escape =
  | { readonly kind: "literal"; readonly code: number }
  | { readonly kind: "character"; readonly set: CharacterSet }
  | { readonly kind: "assertion"; readonly holds: Assertion };

const CONTROLS: Readonly<Record<string, number | undefined>> = { a: 7, t: 9, n: 10, v: 11, f: 12, r: 13 };
const HEX_DIGITS: Readonly<Record<string, number | undefined>> = { x: 2, u: 4, U: 8 };
export const NOT_UTF8 = "without the flag u, this could match part of a character";

export function literal(character: string): Escape {
  return { kind: "literal", code: character.codePointAt(0) as number };
}

export function rangeUnder(flags: Flags, first: number, last: number): CharacterSet {
  if (!flags.has("i")) return range(first, last);
  return flags.has("u") ? rangeOfAnyCase(first, last) : withOtherAsciiCase(range(first, last));
}

/** Without the flag `u` a class is one of bytes, and only those of ASCII are whole characters. */
export function wholeCharacters(flags: Flags, set: CharacterSet): CharacterSet {
  if (!flags.has("u") && set(0x80)) throw new PatternError(NOT_UTF8);
  return set;
}

function readCode(reader: Reader, count: number): Escape {
  const isBraced = reader.skipSpace().take("{");
  const digits = isBraced
    ? reader.untilBrace("escape")
    : Array.from({ length: count }, () => reader.skipSpace().next("escape")).join("");
  if (!/^[0-9a-f]+$/i.test(digits)) throw new PatternError(`'${digits}' is not a hexadecimal number`);
  const code = Number.parseInt(digits, 16);
  if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) throw new PatternError(`U+${digits} is not a character`);
  if (!isBraced && count === 2 && code >= 0x80 && !reader.flags.has("u")) throw new PatternError(NOT_UTF8);
  return { kind: "literal", code };
}

function readProperty(reader: Reader): CharacterSet {
  const written = reader.skipSpace().take("{") ? reader.untilBrace("property") : reader.next("property");
  if (!reader.flags.has("u")) throw new PatternError("a Unicode property needs the flag u");
  const [, name = written, sign, value] = /^(.*?)(!=|:|=)(.*)$/s.exec(written) ?? [];
  const set = propertySet(name, value, reader.flags.has("i"));
  return sign === "!=" ? not(set) : set;
}

/** The braces of `\b{start}`, but not those of `\b{2}`. */
function readEdgeName(reader: Reader): string {
  const { offset } = reader;
  const name = reader.take("{") ? reader.untilBrace("word boundary") : "";
  if (/^[a-z-]/i.test(name)) return `{${name}}`;
  reader.offset = offset;
  return "";
}

export function readEscape(reader: Reader): Escape {
  const { flags } = reader;
  const letter = reader.next("escape");
  const lower = letter.toLowerCase();
  if (/[dswp]/i.test(letter)) {
    const set = lower === "p" ? readProperty(reader) : shorthand(lower as Shorthand, flags.has("u"));
    return { kind: "character", set: wholeCharacters(flags, letter === lower ? set : not(set)) };
  }
  const [control, count] = [CONTROLS[letter], HEX_DIGITS[letter]];
  if (control) return { kind: "literal", code: control };
  if (count) return readCode(reader, count);
  if (letter === "A" || letter === "z") return { kind: "assertion", holds: letter === "A" ? AT_START : AT_END };
  const written = letter === "b" ? letter + readEdgeName(reader) : letter;
  const edge = WORD_EDGES.get(written);
  if (edge) return { kind: "assertion", holds: atWordEdge(edge, flags.has("u")) };
  if (/\d/.test(letter)) throw new PatternError("there are no back-references or octal escapes");
  if (/[a-z]/i.test(letter) || letter > "\x7f") throw new PatternError(`unknown escape '\\${written}'`);
  return literal(letter);
}
