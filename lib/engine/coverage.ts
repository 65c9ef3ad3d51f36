/** Line coverage. The checker puts a counting call before every statement, so it is exact in every tier. */
import { type Node, primitive } from "../check/types/tree.js";
import { VOID } from "../check/types/types.js";
import type { Natives } from "../std/common/native.js";
import { lineOf, type Span } from "../syntax/source.js";

const SYMBOL = "coverage.";

/** Gathers counts over any number of programs. Like any work that calls a given native, `par` stays on one thread. */
export class Coverage {
  /** The natives that the instrumented programs call. */
  readonly natives: Record<string, Natives[string]> = {};
  readonly #files = new Map<string, Map<number, { readonly line: number; readonly id: number }>>();
  readonly #counts: number[] = [];

  /** Registers a statement of the file with that identity, and gives the code that counts it. */
  statement(identity: string, span: Span): Node {
    const statements = this.#files.get(identity) ?? new Map();
    this.#files.set(identity, statements);
    if (!statements.has(span.start)) {
      const id = this.#counts.push(0) - 1;
      statements.set(span.start, { line: lineOf(span), id });
      this.natives[SYMBOL + id] = () => () => void this.#counts[id]++;
    }
    return { ...primitive("native", VOID, span), data: SYMBOL + statements.get(span.start).id };
  }

  /** By file, each line on which a statement starts, in order, with the count of its most frequent one. */
  lines(): Map<string, [line: number, count: number][]> {
    const files = [...this.#files].map(([path, statements]): [string, [number, number][]] => {
      const lines = new Map<number, number>();
      for (const { line, id } of statements.values()) lines.set(line, Math.max(lines.get(line) ?? 0, this.#counts[id]));
      return [path, [...lines].sort(([a], [b]) => a - b)];
    });
    return new Map(files.sort(([a], [b]) => (a < b ? -1 : 1)));
  }
}
