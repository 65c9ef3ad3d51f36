import { DEFAULT_EDITION, type Edition, RULES_OF, type Rules } from "./editions.js";

/** A position as people count it: both from 1, the column in characters. */
export interface LineColumn {
  readonly line: number;
  readonly column: number;
}

/** One Loft file. Every line break becomes `\n`, so a file means the same however it was saved. */
export class SourceFile {
  readonly path: string;
  readonly text: string;
  readonly edition: Edition;
  readonly rules: Rules;
  #lineStarts: number[] | undefined;

  constructor(path: string, text: string, edition = DEFAULT_EDITION) {
    this.path = path;
    this.edition = edition;
    this.rules = RULES_OF[edition];
    this.text = text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
  }

  inEdition(edition: Edition): SourceFile {
    return edition === this.edition ? this : new SourceFile(this.path, this.text, edition);
  }

  lineAt(offset: number): number {
    const starts = this.#starts();
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return low + 1;
  }

  locate(offset: number): LineColumn {
    const line = this.lineAt(offset);
    return { line, column: [...this.text.slice(this.#starts()[line - 1], offset)].length + 1 };
  }

  /** The offset of the line break that follows `offset`, or of the end of the file. */
  lineEnd(offset: number): number {
    return (this.#starts()[this.lineAt(offset)] ?? this.text.length + 1) - 1;
  }

  lineText(line: number): string {
    const start = this.#starts()[line - 1] ?? this.text.length;
    const end = this.text.indexOf("\n", start);
    return this.text.slice(start, end < 0 ? undefined : end);
  }

  #starts(): number[] {
    if (!this.#lineStarts) {
      this.#lineStarts = [0];
      for (let at = this.text.indexOf("\n"); at >= 0; at = this.text.indexOf("\n", at + 1)) {
        this.#lineStarts.push(at + 1);
      }
    }
    return this.#lineStarts;
  }
}

/** Positions stay offsets until somebody has to read them. */
export interface Span {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
}

export function spanning(first: Span, last: Span): Span {
  return { file: first.file, start: first.start, end: last.end };
}

export function lineOf(span: Span): number {
  return span.file.lineAt(span.start);
}
