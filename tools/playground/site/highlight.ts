import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import { KEYWORDS } from "../../../lib/engine/entries/playground-page.js";

const SOFT_KEYWORDS = /^(const|par|parallel|self)$/;
const TYPES =
  /^(integer|long|float|single|boolean|character|text|vector|sorted|index|hash|iterator|reference|[ui](8|16|32))$/;
const CLOSERS: Readonly<Record<string, string | undefined>> = { "(": ")", "[": "]", "{": "}" };

/** What is open, innermost last: brackets by their closer, texts by their quote, and `%` for a `{...}` in a text. */
interface State {
  open: string[];
}

function inText(stream: StringStream, { open }: State, quote: string): string {
  if (stream.match(/^(\\u\{\w*\}|\\.|\{\{|\}\})/)) return "escape";
  const character = stream.next();
  if (character === "{") open.push("%");
  else if (character === quote) open.pop();
  return character === "{" ? "escape" : "string";
}

function word(stream: StringStream, name: string): string | null {
  if (/^(true|false|null)$/.test(name)) return "number";
  if (KEYWORDS.has(name) || SOFT_KEYWORDS.test(name)) return "keyword";
  if (stream.peek() === "(") return "variableName.function";
  return TYPES.test(name) || /^\p{Lu}/u.test(name) ? "typeName" : null;
}

function token(stream: StringStream, state: State): string | null {
  const { open } = state;
  // An unclosed text must not colour the rest of the file.
  if (stream.sol() && open.includes('"')) open.length = open.indexOf('"');
  const inner = open.at(-1);
  if (inner === '"' || inner === "`") return inText(stream, state, inner);
  if (stream.eatSpace()) return null;
  if (inner === "%" && stream.match(/^(:(?!:)([^{}]|\{[^{}]*\})*)?\}/)) {
    open.pop();
    return "escape";
  }
  if (stream.match(/^\/\/.*/)) return "comment";
  if (stream.match(/^'(\\[^']+|\\'|[^'])'/u)) return "string";
  if (stream.match(/^(0[xbo][\da-f_]+|\d[\d_]*(\.\d[\d_]*)?(e[-+]?\d+)?f?)/i)) return "number";
  if (stream.match(/^#\w+/)) return "keyword";
  if (stream.match(/^[\p{L}_][\p{L}\p{N}_]*/u)) return word(stream, stream.current());
  const character = stream.next() ?? "";
  const isQuote = character === '"' || character === "`";
  if (isQuote || CLOSERS[character]) open.push(CLOSERS[character] ?? character);
  else if (character === inner && inner !== "%") open.pop();
  return isQuote ? "string" : null;
}

export const loft: Extension = [
  StreamLanguage.define<State>({
    name: "loft",
    startState: () => ({ open: [] }),
    token,
    indent: ({ open }, after, { unit }) => Math.max(0, open.length - (/^[)\]}]/.test(after) ? 1 : 0)) * unit,
    languageData: { commentTokens: { line: "//" }, indentOnInput: /^\s*[)\]}]$/ },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.keyword, class: "loft-keyword" },
      { tag: tags.string, class: "loft-string" },
      { tag: [tags.number, tags.escape], class: "loft-number" },
      { tag: tags.typeName, class: "loft-type" },
      { tag: tags.function(tags.variableName), class: "loft-function" },
      { tag: tags.comment, class: "loft-comment" },
    ]),
  ),
];
