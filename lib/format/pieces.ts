/** Tokens with their part in the code, and with the comments and line breaks that lie before them. */
import type { Token } from "../syntax/token.js";
import type { Outline } from "./outline.js";

/** `tight` has no space on either side; `angle` is the `>` that ends a type; `bar` the `|` after a lambda's parameters. */
export type Role =
  "value" | "keyword" | "open" | "close" | "infix" | "prefix" | "tight" | "postfix" | "angle" | "bar" | "separator";

export interface Comment {
  readonly text: string;
  /** Line breaks before it; none means that it trails code. */
  readonly breaks: number;
}

export interface Piece {
  readonly text: string;
  readonly role: Role;
  readonly comments: readonly Comment[];
  /** Line breaks between it and the comment or token before. */
  readonly breaks: number;
  /** It touched the token before. */
  readonly wasJoined: boolean;
  readonly startsStatement: boolean;
  /** For both ends of a pair of brackets: what is between them takes several lines. */
  isBroken: boolean;
}

const FIXED_ROLES: ReadonlyMap<string, Role> = new Map(
  Object.entries({
    open: "( [ {",
    close: ") ] }",
    separator: ", ; :",
    tight: ". :: .. ..= #",
    value: "true false null $",
    postfix: "?",
    infix: "as is and or in",
  }).flatMap(([role, spellings]) => spellings.split(" ").map((spelling) => [spelling, role as Role] as const)),
);

function readGap(gap: string): Pick<Piece, "comments" | "breaks"> {
  const comments: Comment[] = [];
  let breaks = -1;
  for (const line of gap.split("\n")) {
    breaks++;
    if (line.trim() === "") continue;
    comments.push({ text: line.trim(), breaks });
    breaks = 0;
  }
  return { comments, breaks };
}

export function piecesOf(
  tokens: readonly Token[],
  { binaryOperators, postfixOperators, statements }: Outline,
): Piece[] {
  const pieces: Piece[] = [];
  const open: Piece[] = [];
  let isInBars = false;
  const roleOf = ({ kind, spelling, start }: Token, previous: Piece | undefined, next: Token | undefined): Role => {
    if (
      spelling === "#" &&
      open.length === 0 &&
      (statements.has(start) || /^[;}"]|"$/.test(previous?.text.at(-1) ?? ""))
    )
      return "prefix";
    if (postfixOperators.has(start)) return "postfix";
    if (kind === "keyword" && (next?.spelling === ":" || /^[.#]$/.test(previous?.text ?? ""))) return "value";
    if (spelling === "from" && previous?.text === "yield" && next?.kind !== "symbol") return "keyword";
    if (spelling === "*" && previous?.text === "::") return "value";
    const fixed = FIXED_ROLES.get(spelling);
    if (fixed) return fixed;
    if (kind !== "symbol") return kind === "keyword" ? "keyword" : "value";
    if (binaryOperators.has(start) || (previous?.text === "op" && next?.spelling === "(")) return "infix";
    if (spelling === "<") return "tight";
    if (spelling[0] === ">") return "angle";
    if (spelling !== "|") return /^[-!~&]$/.test(spelling) ? "prefix" : "infix";
    const joinsPatterns = !isInBars && (previous?.role === "value" || previous?.role === "close");
    if (joinsPatterns) return "infix";
    isInBars = !isInBars;
    return isInBars ? "prefix" : "bar";
  };
  tokens.forEach((token, index) => {
    const previous = pieces.at(-1);
    const gap = token.file.text.slice(tokens[index - 1]?.end ?? 0, token.start);
    const piece: Piece = {
      text: token.file.text.slice(token.start, token.end),
      role: roleOf(token, previous, tokens[index + 1]),
      ...readGap(gap),
      wasJoined: gap === "",
      startsStatement:
        (previous?.text === ";" || previous?.text === "}") &&
        (statements.has(token.start) ||
          token.spelling === "use" ||
          (token.spelling === "pub" && tokens[index + 1].spelling === "use")),
      isBroken: false,
    };
    pieces.push(piece);
    const inner = open.at(-1);
    if (inner && (piece.breaks > 0 || piece.startsStatement)) inner.isBroken = true;
    if (piece.role === "open") open.push(piece);
    else if (piece.role === "close") {
      piece.isBroken = open.pop()?.isBroken ?? false;
      if (piece.isBroken && open.length > 0) open[open.length - 1].isBroken = true;
    }
  });
  return pieces;
}

/** Whether two pieces on one line have a space between them. */
export function areSpaced(before: Piece, after: Piece): boolean {
  const { role, text } = after;
  if (before.text === "{" || text === "}") return before.text !== "{" || text !== "}";
  if (role === "close" || role === "separator" || role === "postfix" || role === "angle" || role === "bar")
    return false;
  if (before.role === "open" || before.role === "prefix") return false;
  if (before.role === "tight") return text === "{" || role === "infix" || role === "keyword";
  const followsValue = ["value", "close", "angle", "postfix"].includes(before.role);
  if (role === "tight") return !followsValue;
  if (text !== "(" && text !== "[") return true;
  // After a block, a bracket starts the next statement or pattern.
  if (before.text === "}") return !after.wasJoined;
  return !(followsValue && before.text !== ">=") && before.text !== "fn";
}
