/** Bracketed classes, with nesting and the operators `&&`, `--` and `~~`. */
import { type Escape, literal, rangeUnder, readEscape, wholeCharacters } from "./escapes.js";
import type { Reader } from "./reader.js";
import { anyOf, classOf, not, POSIX_CLASSES, withOtherAsciiCase } from "./sets.js";
import { type CharacterSet, PatternError } from "./tree.js";

const POSIX_CLASS = new RegExp(`\\[:(\\^?)(${[...POSIX_CLASSES.keys()].join("|")}):\\]`, "y");
const OPERATOR = /&&|--|~~/y;
const OPERATIONS: Readonly<Record<string, (left: boolean, right: boolean) => boolean>> = {
  "&&": (left, right) => left && right,
  "--": (left, right) => left && !right,
  "~~": (left, right) => left !== right,
};

function readItem(reader: Reader): Escape {
  const item = reader.take("\\") ? readEscape(reader) : literal(reader.next("class"));
  if (item.kind === "literal" && item.code >= 0x80 && !reader.flags.has("u"))
    throw new PatternError("a class needs the flag u to hold more than ASCII");
  return item;
}

/** A `-` before `]` or before another `-` makes no range. */
function takeRangeDash(reader: Reader): boolean {
  const { offset } = reader.skipSpace();
  if (reader.take("-") && !reader.skipSpace().at("]") && !reader.at("-")) return true;
  reader.offset = offset;
  return false;
}

function readRange(reader: Reader): CharacterSet {
  const first = readItem(reader);
  const last = takeRangeDash(reader) ? readItem(reader) : first;
  if (first === last && first.kind === "character") return first.set;
  if (first.kind !== "literal" || last.kind !== "literal")
    throw new PatternError(
      first === last ? "a class cannot hold an assertion" : "a range needs a character at each end",
    );
  if (first.code > last.code) throw new PatternError("a range ends before it starts");
  return rangeUnder(reader.flags, first.code, last.code);
}

function readMember(reader: Reader): CharacterSet {
  const { flags } = reader;
  const [, negation, name] = reader.match(POSIX_CLASS) ?? [];
  if (name === undefined) return reader.take("[") ? readClass(reader) : readRange(reader);
  const exact = classOf(POSIX_CLASSES.get(name) as string, flags.has("i") && flags.has("u"));
  const set = flags.has("i") ? withOtherAsciiCase(exact) : exact;
  return wholeCharacters(flags, negation ? not(set) : set);
}

/** Dashes, or else one `]`, stand for themselves at the start. */
function readOpening(reader: Reader): CharacterSet[] {
  const { flags } = reader;
  const members: CharacterSet[] = [];
  while (reader.skipSpace().take("-")) members.push(rangeUnder(flags, 0x2d, 0x2d));
  return members.length === 0 && reader.take("]") ? [rangeUnder(flags, 0x5d, 0x5d)] : members;
}

/** After the `[`. The operators bind equally, from the left, and less tightly than members side by side. */
export function readClass(reader: Reader): CharacterSet {
  return reader.nested(() => {
    const isNegated = reader.skipSpace().take("^");
    const operands = [readOpening(reader)];
    const operators: string[] = [];
    while (!reader.skipSpace().take("]")) {
      const operator = reader.match(OPERATOR)?.[0];
      if (operator) {
        operators.push(operator);
        operands.push([]);
      } else operands[operators.length].push(readMember(reader));
    }
    const [first, ...others] = operands.map(anyOf);
    const set: CharacterSet = (code) =>
      others.reduce((isIn, other, index) => OPERATIONS[operators[index]](isIn, other(code)), first(code));
    return wholeCharacters(reader.flags, isNegated ? not(set) : set);
  });
}
