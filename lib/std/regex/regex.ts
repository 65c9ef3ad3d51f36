/**
 * Rust's regular expressions over Loft texts. JavaScript's own can take exponential time, the ports of RE2 have
 * another syntax and an ASCII `\b`, and the WebAssembly build of Rust's cannot give groups from an offset.
 */
import { characterAt, characterLength, decodeText, encodeText, offsetAfter } from "../../runtime/text.js";
import { buildAutomaton } from "./automaton.js";
import { parsePattern } from "./parse.js";
import { Searcher, type Spans } from "./search.js";

const REFERENCE = /\$(?:(\$)|\{([^}]*)\}|(\w+))/g;

/** Moves an offset into the input, and forward out of the middle of a character. */
function boundaryFrom(input: string, wanted: number): number {
  let offset = Math.max(0, Math.min(wanted, input.length));
  const end = Math.min(input.length, offset + characterLength(characterAt(input, offset)) - 1);
  while (offset < end && (input.charCodeAt(offset) & 0xc0) === 0x80) offset++;
  return offset;
}

export function groupText(input: string, spans: Spans, group: number): string {
  return spans[2 * group] >= 0 ? input.slice(spans[2 * group], spans[2 * group + 1]) : "";
}

export class Regex {
  /** By the group's number, with "" for one that has no name. Group 0 is the whole match. */
  readonly names: readonly string[];
  /** A measure of the memory that it holds. */
  readonly size: number;
  readonly #searcher: Searcher;

  /** Throws a PatternError for a pattern that is not valid. */
  constructor(source: string) {
    const { pattern, names } = parsePattern(decodeText(source));
    const { start, size } = buildAutomaton(pattern);
    this.names = names.map(encodeText);
    this.size = size;
    this.#searcher = new Searcher(start);
  }

  test(input: string): boolean {
    return this.#searcher.search(input, 0, 0) !== undefined;
  }

  /** The span of the whole match only. */
  find(input: string, from: number): Spans | undefined {
    return this.#searcher.search(input, boundaryFrom(input, from), 1);
  }

  capture(input: string, from: number): Spans | undefined {
    return this.#searcher.search(input, boundaryFrom(input, from), this.names.length);
  }

  /** The first `limit` matches. An empty match right after another match does not count. */
  replace(input: string, template: string, limit: number): string {
    const groups = template.includes("$") ? this.names.length : 1;
    let result = "";
    let copied = 0;
    for (let count = 0, from = 0; count < limit && from <= input.length; ) {
      const spans = this.#searcher.search(input, from, groups);
      if (!spans) break;
      const [start, end] = spans;
      if (count === 0 || end > copied) {
        result += input.slice(copied, start) + this.#expand(template, input, spans);
        copied = end;
        count++;
      }
      from = end > start ? end : offsetAfter(input, end, characterAt(input, end));
    }
    return result + input.slice(copied);
  }

  /** A group that is unknown, or took no part, gives nothing. */
  #expand(template: string, input: string, spans: Spans): string {
    return template.replace(REFERENCE, (_, dollar?: string, braced?: string, bare?: string) => {
      const name = braced ?? bare;
      if (!name) return dollar ?? "";
      return groupText(input, spans, /^\+?\d+$/.test(name) ? Number(name) : this.names.indexOf(name));
    });
  }
}
