/** Sets of characters. Unicode's tables are V8's own: a JavaScript pattern is asked about one character at a time. */
import type { CharacterSet } from "./tree.js";

export function not(set: CharacterSet): CharacterSet {
  return (code) => !set(code);
}

export function anyOf(sets: readonly CharacterSet[]): CharacterSet {
  return sets.length === 1 ? sets[0] : (code) => sets.some((set) => set(code));
}

/** Answers for ASCII from a table, which fills as it is asked. */
export function remembered(set: CharacterSet): CharacterSet {
  const [UNKNOWN, IN, OUT] = [0, 1, 2];
  const table = new Uint8Array(128);
  return (code) => {
    if (code >= 128) return set(code);
    if (table[code] === UNKNOWN) table[code] = set(code) ? IN : OUT;
    return table[code] === IN;
  };
}

/** `members` is the inside of a JavaScript class. Like Rust, JavaScript ignores case by simple case folding. */
export function classOf(members: string, ignoresCase = false): CharacterSet {
  const expression = new RegExp(`[${members}]`, ignoresCase ? "iu" : "u");
  return (code) => expression.test(String.fromCodePoint(code));
}

export function range(first: number, last: number): CharacterSet {
  return (code) => code >= first && code <= last;
}

export function rangeOfAnyCase(first: number, last: number): CharacterSet {
  return classOf(`\\u{${first.toString(16)}}-\\u{${last.toString(16)}}`, true);
}

export function withOtherAsciiCase(set: CharacterSet): CharacterSet {
  const isLowerCase = range(0x61, 0x7a);
  return (code) => set(code) || (isLowerCase(code | 32) && set(code ^ 32));
}

/** The members of `[[:name:]]`. */
export const POSIX_CLASSES: ReadonlyMap<string, string> = new Map([
  ["alnum", "0-9A-Za-z"],
  ["alpha", "A-Za-z"],
  ["ascii", "\\0-\\x7f"],
  ["blank", " \\t"],
  ["cntrl", "\\0-\\x1f\\x7f"],
  ["digit", "0-9"],
  ["graph", "!-~"],
  ["lower", "a-z"],
  ["print", " -~"],
  ["punct", "!-/:-@\\[-`{-~"],
  ["space", " \\t-\\r"],
  ["upper", "A-Z"],
  ["word", "0-9A-Za-z_"],
  ["xdigit", "0-9A-Fa-f"],
]);

const SHORTHANDS = {
  d: { ascii: "0-9", unicode: "\\p{Nd}" },
  s: { ascii: " \\t-\\r", unicode: "\\p{White_Space}" },
  w: { ascii: "0-9A-Za-z_", unicode: "\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}" },
};
export type Shorthand = keyof typeof SHORTHANDS;

/** `\d`, `\s` or `\w`. Unicode's tables take time to build, so they wait for a character that needs them. */
export function shorthand(letter: Shorthand, isUnicode: boolean): CharacterSet {
  const ascii = classOf(SHORTHANDS[letter].ascii);
  let unicode: CharacterSet | undefined;
  return (code) => {
    if (code < 128 || !isUnicode) return ascii(code);
    unicode ??= classOf(SHORTHANDS[letter].unicode);
    return unicode(code);
  };
}
