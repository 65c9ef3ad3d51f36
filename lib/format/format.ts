/** The formatter. It changes only the white space between tokens, and checks that before it gives its result. */
import { decodeSource } from "../syntax/decode.js";
import { type Diagnostic, Diagnostics } from "../syntax/diagnostic.js";
import { Lexer } from "../syntax/lexer.js";
import { parse } from "../syntax/parse.js";
import { SourceFile } from "../syntax/source.js";
import type { Token } from "../syntax/token.js";
import { layOut } from "./lines.js";
import { outlineOf } from "./outline.js";
import { piecesOf } from "./pieces.js";

export type Formatted = { readonly text: string } | { readonly errors: readonly Diagnostic[] };

function tokensOf(text: string): Token[] {
  return new Lexer(new SourceFile("", text), new Diagnostics()).tokenizeFile();
}

function spell({ file, start, end }: Token): string {
  return file.text.slice(start, end);
}

/** A file with a syntax error is refused, since its structure is not known. */
export function formatSource(path: string, source: string | Uint8Array): Formatted {
  const diagnostics = new Diagnostics();
  const file = typeof source === "string" ? new SourceFile(path, source) : decodeSource(path, source, diagnostics);
  const tree = parse(file, diagnostics);
  if (diagnostics.hasErrors) return { errors: diagnostics.sorted() };
  const tokens = tokensOf(file.text);
  const text = layOut(
    piecesOf(tokens, outlineOf(tree)),
    (left, right) => tokensOf(left + right)[0].end === left.length,
  );
  const after = tokensOf(text);
  if (after.length !== tokens.length || after.some((token, index) => spell(token) !== spell(tokens[index])))
    throw new Error(`formatting would have changed the code of ${path}`);
  return { text };
}
