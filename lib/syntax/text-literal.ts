import { scanSpec } from "./format-spec.js";
import type { Lexer } from "./lexer.js";
import { type Interpolation, NO_FLAGS, type Token } from "./token.js";

const ESCAPES: ReadonlyMap<string, string> = new Map([
  ["n", "\n"],
  ["t", "\t"],
  ["r", "\r"],
  ["\\", "\\"],
  ['"', '"'],
  ["'", "'"],
  ["`", "`"],
]);

const CODE_ESCAPE = /0|x([0-9A-Fa-f]{2})|u\{([0-9A-Fa-f]{1,6})\}/y;
const LINE_START = /( *)([ \t]*[\n`])?/y;

type Part = string | Interpolation;

/** One line of a literal, with its escapes resolved. */
interface Line {
  readonly start: number;
  readonly parts: Part[];
}

export function scanCharacter(lexer: Lexer): Token {
  const start = lexer.at++;
  let content = "";
  while (lexer.at < lexer.text.length && !"'\n".includes(lexer.text[lexer.at])) {
    content += lexer.text[lexer.at] === "\\" ? scanEscape(lexer) : lexer.text[lexer.at++];
  }
  if (lexer.text[lexer.at] !== "'") {
    lexer.error(start, "Character not correctly terminated", { hint: "Close it with `'`." });
  } else {
    lexer.at++;
    if (content === "") lexer.error(start, "Expected a character in constant");
    else if ([...content].length > 1) {
      lexer.error(start, "Expected only one character in constant", {
        hint: 'Text goes between double quotes: "...".',
      });
    }
  }
  return { ...lexer.span(start), kind: "character", spelling: "", value: content.codePointAt(0) ?? 32 };
}

/** A quoted text inside `{...}`. It may open and close with `\"`. */
export function scanInnerText(lexer: Lexer, quote: string): Token {
  return lexer.file.rules.innerTextsHaveHoles ? scanText(lexer, quote, true) : scanTextWithoutHoles(lexer, quote);
}

function scanTextWithoutHoles(lexer: Lexer, quote: string): Token {
  const { text, at: start } = lexer;
  let content = "";
  lexer.at += quote.length;
  while (lexer.at < text.length && text[lexer.at] !== "\n" && !text.startsWith(quote, lexer.at)) {
    content += text[lexer.at] === "\\" ? scanEscape(lexer) : text[lexer.at++];
  }
  // Without its quote the enclosing text is unterminated too, and that is the better message.
  if (text.startsWith(quote, lexer.at)) lexer.at += quote.length;
  if (/\{[A-Za-z_][\w.[\]()]*\}/.test(content)) {
    lexer.diagnostics.warn("stray-brace", lexer.span(start), "Text inside `{...}` is not formatted: its braces stay", {
      hint: "Build it in a variable first, or join the parts with `+`.",
    });
  }
  return { ...lexer.span(start), kind: "text", spelling: "", parts: [content] };
}

export function scanText(lexer: Lexer, quote: string, isInner = false): Token {
  const { text, at: start } = lexer;
  const multiline = quote === "`";
  const token = (parts: Part[]): Token => ({ ...lexer.span(start), kind: "text", spelling: "", parts });
  lexer.at += quote.length;
  const lines: Line[] = [{ start: lexer.at, parts: [] }];
  let pending = "";
  const flush = (): void => {
    if (pending) lines[lines.length - 1].parts.push(pending);
    pending = "";
  };
  // A bare quote also closes a text that `\"` opened.
  while (!text.startsWith(quote, lexer.at) && text[lexer.at] !== quote.at(-1)) {
    const character = text[lexer.at];
    if (character === undefined || (character === "\n" && !multiline)) {
      // Around an inner text the hole is unclosed too, and that is the better message.
      if (!isInner)
        lexer.error(start, "String not correctly terminated", {
          hint: multiline ? "Close it with a backtick." : 'Close it with `"`, or use backticks for several lines.',
        });
      return token([]);
    }
    if (character === "\\") pending += scanEscape(lexer);
    else if (character === "\n") {
      flush();
      lines.push({ start: ++lexer.at, parts: [] });
    } else if ((character === "{" || character === "}") && text[lexer.at + 1] === character) {
      pending += character;
      lexer.at += 2;
    } else if (character === "{") {
      flush();
      const interpolation = scanInterpolation(lexer, multiline);
      if (!interpolation) return token([]);
      lines[lines.length - 1].parts.push(interpolation);
    } else if (character === "}") reportLoneBrace(lexer);
    else {
      pending += character;
      lexer.at++;
    }
  }
  flush();
  const end = lexer.at;
  lexer.at += text[end] === "\\" ? 2 : 1;
  if (multiline && lexer.file.rules.firstLineSetsIndent) return token(joined(trimmedToFirstLine(lines, text)));
  return token(lines.length > 1 ? joined(trimmedToClosingBacktick(lines, end)) : lines[0].parts);
}

function reportLoneBrace(lexer: Lexer): void {
  const start = lexer.at++;
  const message = "Expected two '}' tokens";
  if (lexer.file.rules.innerTextsHaveHoles) lexer.error(start, message, { hint: "Write `}}` for a brace." });
  else
    lexer.diagnostics.warn("stray-brace", lexer.span(start), message, {
      hint: "A single `}` is dropped from the text; write `}}` for a brace.",
    });
}

/** The first line with content, below the opening backtick, sets the margin. Only spaces as written count. */
function trimmedToFirstLine(lines: readonly Line[], source: string): Part[][] {
  let margin: number | undefined;
  return lines.flatMap(({ start, parts }, index) => {
    LINE_START.lastIndex = start;
    const [, { length: spaces }, blankRest] = LINE_START.exec(source) as RegExpExecArray;
    if (blankRest !== undefined && (index === 0 || index === lines.length - 1)) return [];
    if (index === 0) return [parts];
    if (blankRest === undefined) margin ??= spaces;
    const [first, ...rest] = parts;
    return [typeof first === "string" ? [first.slice(Math.min(spaces, margin ?? 0)), ...rest] : parts];
  });
}

/** Only a text without `{...}` loses a blank last line and the margin, as programs written for 0.8.4 expect. */
function trimmedToClosingBacktick(lines: readonly Line[], end: number): Part[][] {
  const isPlain = lines.every(({ parts }) => parts.every((part) => typeof part === "string"));
  const margin = " ".repeat(end - lines[lines.length - 1].start);
  const trimmed = (part: Part): Part =>
    typeof part === "string" && part.startsWith(margin) ? part.slice(margin.length) : part;
  return lines.flatMap(({ parts }, index) => {
    const isBlank = parts.every((part) => typeof part === "string" && part.trim() === "");
    if (isBlank && (index === 0 || (isPlain && index === lines.length - 1))) return [];
    return [isPlain && index > 0 ? parts.map(trimmed) : parts];
  });
}

/** Empty lines at the top are dropped. */
function joined(lines: readonly Part[][]): Part[] {
  const parts: Part[] = [];
  for (const line of lines) {
    if (parts.length > 0) parts.push("\n");
    for (const part of line) if (part) parts.push(part);
  }
  return parts;
}

function scanEscape(lexer: Lexer): string {
  const start = lexer.at++;
  const letter = lexer.text[lexer.at] ?? "\n";
  if (letter !== "\n") lexer.at++;
  const meaning = ESCAPES.get(letter);
  if (meaning !== undefined) return meaning;
  const { hasCodeEscapes } = lexer.file.rules;
  CODE_ESCAPE.lastIndex = start + 1;
  const coded = CODE_ESCAPE.exec(lexer.text);
  if (hasCodeEscapes && "0xu".includes(letter)) return characterByCode(lexer, start, coded);
  if (coded) lexer.diagnostics.laterForms.push({ span: lexer.span(start), text: `the escape \\${coded[0]}` });
  const known = hasCodeEscapes
    ? "\\n \\t \\r \\\\ \\\" \\' \\` \\0 \\x41 and \\u{e9}"
    : "\\n \\t \\r \\\\ \\\" and \\'";
  lexer.error(start, "Unknown escape sequence", { hint: `The escapes are ${known}. Double a brace to write one.` });
  return "?";
}

/** `coded` is what follows the backslash at `start`, if that is well formed. */
function characterByCode(lexer: Lexer, start: number, coded: RegExpExecArray | null): string {
  const refuse = (message: string, hint: string): string => {
    lexer.error(start, message, { hint });
    return "?";
  };
  if (!coded)
    return lexer.text[start + 1] === "x"
      ? refuse("\\xNN escape requires two hex digits", "Write it as `\\x41`.")
      : refuse("\\u escape requires 1-6 hex digits in braces", "Write it as `\\u{e9}`.");
  const [written, byte, wide] = coded;
  lexer.at = start + 1 + written.length;
  const code = Number.parseInt(byte ?? wide ?? "0", 16);
  if (byte && code > 0x7f)
    return refuse("\\xNN escape only supports ASCII", `Write \`\\u{${byte}}\` for that character.`);
  if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
    return refuse("\\u escape is not a valid Unicode codepoint", "Characters end at 10FFFF, and skip D800 to DFFF.");
  return String.fromCodePoint(code);
}

function scanInterpolation(lexer: Lexer, multiline: boolean): Interpolation | undefined {
  const { text } = lexer;
  const start = lexer.at++;
  const limit = multiline ? text.length : lexer.file.lineEnd(start);
  const value = lexer.tokenize(limit, true);
  const close = text.indexOf("}", lexer.at);
  if (close < 0 || close >= limit) {
    lexer.at = limit;
    lexer.error(start, "String not correctly terminated", {
      label: "this `{` is never closed",
      hint: "Close the value with `}`, or write `{{` for a brace.",
    });
    return undefined;
  }
  const spec = text[lexer.at] === ":" ? scanSpec(lexer, lexer.at + 1, close) : { flags: NO_FLAGS };
  lexer.at = close + 1;
  return { span: lexer.span(start), value, ...spec };
}
