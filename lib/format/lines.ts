/** Lays pieces out in lines. The author's line breaks stay; statements and the ends of long blocks get their own. */
import { areSpaced, type Piece } from "./pieces.js";

const INDENT = "  ";
const HEADS: ReadonlySet<string> = new Set(["if", "while", "for", "match", "fn"]);

interface Line {
  code: string;
  comment?: string;
}

/** An open bracket, or the file. */
interface Frame {
  /** The depth of the line that closes it. */
  readonly depth: number;
  readonly holdsStatements: boolean;
  /** The depth of the `if` or its like whose block is still to come: a long condition must not push that in. */
  head?: number;
}

function lineBreaksBefore(piece: Piece, previous: Piece): number {
  const { text, breaks, comments } = piece;
  if (comments.length > 0) return Math.max(1, breaks);
  if (text === "else" && previous.text === "}" && previous.isBroken) return 0;
  if (text === "{" && !/^[;,{}([]$/.test(previous.text)) return 0;
  const opensBlock = previous.text === "{" && previous.isBroken;
  return Math.max(breaks, piece.startsStatement || opensBlock || (text === "}" && piece.isBroken) ? 1 : 0);
}

function continuesLine(piece: Piece, previous: Piece): boolean {
  return piece.role === "infix" || previous.role === "infix" || piece.text === "." || previous.text === ":";
}

/** `canJoin` says whether two tokens stay two when nothing is between them. */
export function layOut(pieces: readonly Piece[], canJoin: (left: string, right: string) => boolean): string {
  const lines: Line[] = [];
  const frames: Frame[] = [{ depth: -1, holdsStatements: true }];
  let depth = 0;
  const startLine = (text: string, isAfterBlank: boolean): void => {
    if (isAfterBlank && lines.length > 0) lines.push({ code: "" });
    lines.push({ code: INDENT.repeat(depth) + text });
  };
  pieces.forEach((piece, index) => {
    const previous: Piece | undefined = pieces[index - 1];
    const frame = frames[frames.length - 1];
    const breaks = previous ? lineBreaksBefore(piece, previous) : Math.max(1, piece.breaks);
    let allowsBlank = previous?.role !== "open";
    let needsBlank = frames.length === 1 && piece.startsStatement && previous?.text === "}" && previous.isBroken;
    if (breaks > 0) depth = frame.depth + (previous && frame.holdsStatements && continuesLine(piece, previous) ? 2 : 1);
    for (const comment of piece.comments) {
      if (comment.breaks === 0 && previous) lines[lines.length - 1].comment = comment.text;
      else {
        startLine(comment.text, needsBlank || (allowsBlank && comment.breaks > 1));
        [allowsBlank, needsBlank] = [true, false];
      }
    }
    if (piece.role === "close") depth = (frames.pop() as Frame).depth;
    if (piece.text === "") return;
    if (breaks > 0) startLine(piece.text, needsBlank || (allowsBlank && breaks > 1 && piece.role !== "close"));
    else {
      const isSpaced = areSpaced(previous, piece) || !(piece.wasJoined || canJoin(previous.text, piece.text));
      lines[lines.length - 1].code += (isSpaced ? " " : "") + piece.text;
    }
    if (piece.role === "open") {
      const isBrace = piece.text === "{";
      frames.push({ depth: isBrace ? (frame.head ?? depth) : depth, holdsStatements: isBrace });
    }
    if (piece.role === "keyword" && HEADS.has(piece.text)) frame.head ??= depth;
    else if (/^([{;,]|=>)$/.test(piece.text)) frame.head = undefined;
  });
  return print(lines);
}

function widthOf({ code }: Line): number {
  return [...code.slice(code.lastIndexOf("\n") + 1)].length;
}

/** The comments that trail neighbouring lines are lined up. */
function print(lines: readonly Line[]): string {
  let column = 0;
  const printed = lines.map((line, index) => {
    if (line.comment === undefined) return `${line.code}\n`;
    if (lines[index - 1]?.comment === undefined) {
      column = 0;
      for (let at = index; lines[at]?.comment !== undefined; at++) column = Math.max(column, widthOf(lines[at]));
    }
    return `${line.code}${" ".repeat(column - widthOf(line) + 1)}${line.comment}\n`;
  });
  return printed.join("");
}
