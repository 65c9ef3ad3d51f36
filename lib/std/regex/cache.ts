import { Regex } from "./regex.js";
import { PatternError } from "./tree.js";

export const MAX_PATTERNS = 512;
/** In the units of `Regex.size`; some tens of megabytes. */
const MAX_SIZE = 200_000;

export interface Compiled {
  /** Absent for a pattern that is not valid. */
  readonly regex?: Regex;
  /** Why not, until the program has been told. */
  problem: string;
  readonly size: number;
}

function compile(source: string): Compiled {
  try {
    const regex = new Regex(source);
    return { regex, problem: "", size: source.length + regex.size };
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    return { problem: error.message, size: source.length };
  }
}

/** Keeps the patterns that were used last, and always the very last. */
export class PatternCache {
  readonly #entries = new Map<string, Compiled>();
  #latest: { readonly source: string; readonly compiled: Compiled } | undefined;
  #size = 0;

  get(source: string): Compiled {
    if (this.#latest?.source === source) return this.#latest.compiled;
    const compiled = this.#entries.get(source) ?? compile(source);
    if (!this.#entries.delete(source)) this.#size += compiled.size;
    for (const [oldest, { size }] of this.#entries) {
      if (this.#entries.size < MAX_PATTERNS && this.#size <= MAX_SIZE) break;
      this.#entries.delete(oldest);
      this.#size -= size;
    }
    this.#entries.set(source, compiled);
    this.#latest = { source, compiled };
    return compiled;
  }
}
