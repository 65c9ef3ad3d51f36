/**
 * Reads plain, well-formed JSON straight into records, without a tree in between. At anything else (an
 * escape, a wrong type, an unknown member, an error) it gives up, and the general reader starts again.
 */
import type { Layout } from "./layout.js";
import type { Field } from "./shape.js";
import { encodeText } from "./text.js";
import type { Vector } from "./vector.js";

/** Gives undefined to give up. */
type Read = (scanner: Scanner) => unknown;

/** Gives the value of a field that the text leaves out. */
type Absent = (layout: Layout, field: Field) => unknown;

const EXACT_DIGITS = 15;
const DEEPEST = 100;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, exponent) => Number(`1e${exponent}`));

class Scanner {
  readonly source: string;
  at = 0;
  depth = 0;

  constructor(source: string) {
    this.source = source;
  }

  /** The next byte that is not white space; -1 at the end. */
  peek(): number {
    for (const { source } = this; this.at < source.length; this.at++) {
      const code = source.charCodeAt(this.at);
      if (code !== 32 && code !== 10 && code !== 9 && code !== 13) return code;
    }
    return -1;
  }

  take(code: number): boolean {
    if (this.peek() !== code) return false;
    this.at++;
    return true;
  }

  takeWord(word: string): boolean {
    const { source, at } = this;
    if (at + word.length > source.length) return false;
    for (let offset = 0; offset < word.length; offset++)
      if (source.charCodeAt(at + offset) !== word.charCodeAt(offset)) return false;
    this.at += word.length;
    return true;
  }

  text(): string | undefined {
    if (!this.take(0x22)) return undefined;
    const { source, at: start } = this;
    while (this.at < source.length) {
      const code = source.charCodeAt(this.at++);
      if (code === 0x22) return source.slice(start, this.at - 1);
      if (code === 0x5c) break;
    }
    return undefined;
  }

  /** So few digits and their power of ten are both exact, so one division rounds correctly. What follows is the caller's to check. */
  number(allowsFraction: boolean): number | undefined {
    const { source } = this;
    const isNegative = this.take(0x2d);
    const start = this.at;
    let digits = 0;
    let point = -1;
    for (; this.at < source.length; this.at++) {
      const digit = source.charCodeAt(this.at) - 48;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (digit === -2 && point < 0 && allowsFraction) point = this.at;
      else break;
    }
    const whole = (point < 0 ? this.at : point) - start;
    if (whole === 0 || point === this.at - 1 || (whole > 1 && source.charCodeAt(start) === 48)) return undefined;
    if (this.at - start > EXACT_DIGITS)
      return allowsFraction ? Number(source.slice(isNegative ? start - 1 : start, this.at)) : undefined;
    const size = point < 0 ? digits : digits / POWERS_OF_TEN[this.at - point - 1];
    if (!isNegative) return size;
    // A float may be -0, and an integer may not.
    return allowsFraction ? -size : 0 - size;
  }
}

function readBoolean(scanner: Scanner): boolean | undefined {
  const startsWithT = scanner.peek() === 0x74;
  return scanner.takeWord(startsWithT ? "true" : "false") ? startsWithT : undefined;
}

function vectorReader(layout: Layout, readElement: Read): Read {
  return (scanner) => {
    if (!scanner.take(0x5b)) return undefined;
    const vector = layout.create(0) as Vector;
    if (scanner.take(0x5d)) return vector;
    do {
      const value = readElement(scanner);
      if (value === undefined) return undefined;
      vector.push(value);
    } while (scanner.take(0x2c));
    return scanner.take(0x5d) ? vector : undefined;
  };
}

function structReader(layout: Layout, readerOf: (layout: Layout) => Read, absent: Absent): Read {
  const { slots, Record } = layout;
  const declared = layout.shape.variants[0].fields;
  const fields = declared.map(({ name, slot: { index } }) => ({
    quoted: `"${encodeText(name)}"`,
    index,
    read: readerOf(slots[index]),
  }));
  const blank = slots.map((): unknown => undefined);
  return (scanner) => {
    if (!scanner.take(0x7b) || scanner.depth++ > DEEPEST) return undefined;
    const values = blank.slice();
    let next = 0;
    do {
      scanner.peek();
      // Members mostly come in the order of the fields, so the search starts at the one after the last.
      const last = next + fields.length;
      while (next < last && !scanner.takeWord(fields[next % fields.length].quoted)) next++;
      if (next === last || !scanner.take(0x3a)) return undefined;
      const { index, read } = fields[next++ % fields.length];
      values[index] = read(scanner);
      if (values[index] === undefined) return undefined;
    } while (scanner.take(0x2c));
    scanner.depth--;
    for (let index = 0; index < values.length; index++) values[index] ??= absent(slots[index], declared[index]);
    return scanner.take(0x7d) ? new Record(...values) : undefined;
  };
}

/** The reader gives undefined when it gives up. */
export function quickDecoder(root: Layout, absent: Absent): (source: string) => unknown {
  const known = new Map<Layout, Read>();
  const make = (layout: Layout): Read => {
    const { kind, role, narrow, slots } = layout.shape;
    if (kind === "integer" && !narrow) return (scanner) => scanner.number(false);
    if (kind === "float") return (scanner) => scanner.number(true);
    if (kind === "text") return (scanner) => scanner.text();
    if (kind === "boolean") return readBoolean;
    if (kind === "vector") return vectorReader(layout, readerOf(layout.element));
    return role === "struct" && slots.every(({ followers }) => followers.length === 0)
      ? structReader(layout, readerOf, absent)
      : () => undefined;
  };
  const readerOf = (layout: Layout): Read => {
    if (!known.has(layout)) {
      // A type that holds itself meets this stand-in.
      known.set(layout, (scanner) => read(scanner));
      const read = make(layout);
      known.set(layout, read);
    }
    return known.get(layout) as Read;
  };
  const read = readerOf(root);
  return (source) => {
    const scanner = new Scanner(source);
    const value = read(scanner);
    return scanner.peek() < 0 ? value : undefined;
  };
}
