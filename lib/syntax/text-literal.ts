import type { Lexer } from "./lexer.js";
import type { FormatFlags, Interpolation, Token } from "./token.js";

const ESCAPES: ReadonlyMap<string, string> = new Map([
  ["n", "\n"],
  ["t", "\t"],
  ["r", "\r"],
  ["\\", "\\"],
  ['"', '"'],
  ["'", "'"],
  ["`", "`"],
]);

const NO_FLAGS: FormatFlags = { fill: " ", align: "", plus: false, alternate: false, zero: false, style: "" };
const FLAGS = /^(?:([^<^>])?([<^>])|([*=~!@$%&|/,;?]))?\s*(\+)?\s*(#)?\s*/u;
const STYLE = /^(?:[xXobedf]|[jJ]|json|JSON)$/;

/** What a literal holds, line by line, with escapes resolved. */
type Line = (string | Interpolation)[];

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

/** Text inside `{...}` holds no values of its own: its braces are plain characters. */
export function scanInnerText(lexer: Lexer, quote: string): Token {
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

export function scanText(lexer: Lexer, quote: string): Token {
  const { text, at: start } = lexer;
  const multiline = quote === "`";
  const lines: Line[] = [[]];
  let pending = "";
  const flush = (): void => {
    if (pending) lines[lines.length - 1].push(pending);
    pending = "";
  };
  lexer.at += quote.length;
  while (!text.startsWith(quote, lexer.at)) {
    const character = text[lexer.at];
    if (character === undefined || (character === "\n" && !multiline)) {
      lexer.error(start, "String not correctly terminated", {
        hint: multiline ? "Close it with a backtick." : 'Close it with `"`, or use backticks for several lines.',
      });
      return { ...lexer.span(start), kind: "text", spelling: "", parts: [] };
    }
    if (character === "\\") pending += scanEscape(lexer);
    else if (character === "\n") {
      flush();
      lines.push([]);
      lexer.at++;
    } else if ((character === "{" || character === "}") && text[lexer.at + 1] === character) {
      pending += character;
      lexer.at += 2;
    } else if (character === "{") {
      flush();
      const interpolation = scanInterpolation(lexer, multiline);
      if (!interpolation) return { ...lexer.span(start), kind: "text", spelling: "", parts: [] };
      lines[lines.length - 1].push(interpolation);
    } else if (character === "}") {
      lexer.diagnostics.warn("stray-brace", lexer.span(lexer.at, ++lexer.at), "Expected two '}' tokens", {
        hint: "A single `}` is dropped from the text; write `}}` for a brace.",
      });
    } else {
      pending += character;
      lexer.at++;
    }
  }
  flush();
  const indent = lines.length > 1 ? lexer.at - text.lastIndexOf("\n", lexer.at) - 1 : 0;
  lexer.at += quote.length;
  const parts = lines.length > 1 ? joinLines(lines, indent) : lines[0];
  return { file: lexer.file, start, end: lexer.at, kind: "text", spelling: "", parts };
}

/**
 * A backtick text drops its leading blank lines. Only one without `{...}` also loses a blank last
 * line and the indentation of its closing backtick, as programs written for the reference expect.
 */
function joinLines(lines: Line[], indent: number): Line {
  const isBlank = (line: Line): boolean => line.every((part) => typeof part === "string" && part.trim() === "");
  const isPlain = lines.every((line) => line.every((part) => typeof part === "string"));
  const margin = " ".repeat(indent);
  const joined: Line = [];
  lines.forEach((line, index) => {
    if (isBlank(line) && (index === 0 || (isPlain && index === lines.length - 1))) return;
    if (joined.length > 0) joined.push("\n");
    for (const part of line) {
      const kept =
        isPlain && index > 0 && typeof part === "string" && part.startsWith(margin) ? part.slice(indent) : part;
      if (kept) joined.push(kept);
    }
  });
  return joined;
}

function scanEscape(lexer: Lexer): string {
  const start = lexer.at++;
  const letter = lexer.text[lexer.at] ?? "\n";
  if (letter !== "\n") lexer.at++;
  const meaning = ESCAPES.get(letter);
  if (meaning === undefined) {
    lexer.error(start, "Unknown escape sequence", {
      hint: "The escapes are \\n \\t \\r \\\\ \\\" and \\'. Double a brace to write one.",
    });
  }
  return meaning ?? "?";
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

/** Reads `[[fill]align][+][#][0][width][.precision][style]`; width and precision may be expressions. */
function scanSpec(lexer: Lexer, start: number, end: number): Omit<Interpolation, "span" | "value"> {
  const [head, fill, align, bareFill, plus, alternate] = FLAGS.exec(lexer.text.slice(start, end)) ?? [""];
  const sizesStart = start + head.length;
  const rest = lexer.text.slice(sizesStart, end).trimEnd();
  const style = STYLE.test(rest) ? rest : (/(?:^[\d.]*\d|[\w)]\s+|\))([A-Za-z]+)$/.exec(rest)?.[1] ?? "");
  const sizes = rest.slice(0, rest.length - style.length);
  const dot = sizes.startsWith(".") ? 0 : sizes.search(/\.\d+\s*$|(?<=^\d+)\./);
  const tokensOf = (from: number, to: number): Token[] | undefined => {
    if (from >= to) return undefined;
    const part = sizes.slice(from, to).trim();
    const span = lexer.span(sizesStart + from, sizesStart + to);
    if (/^\d{1,15}$/.test(part)) {
      return [
        { ...span, kind: "integer", spelling: "", value: BigInt(part) },
        { ...span, kind: "end", spelling: "" },
      ];
    }
    lexer.at = span.start;
    return lexer.tokenize(span.end, false);
  };
  return {
    flags: {
      fill: fill ?? bareFill ?? " ",
      align: (align ?? "") as FormatFlags["align"],
      plus: plus !== undefined,
      alternate: alternate !== undefined,
      zero: /^0\d/.test(sizes),
      style,
    },
    width: tokensOf(0, dot < 0 ? sizes.length : dot),
    precision: dot < 0 ? undefined : tokensOf(dot + 1, sizes.length),
  };
}
