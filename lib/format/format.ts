/** The formatter. It changes only the white space between tokens, and checks that before it gives its result. */
import { sourceFileOf } from "../syntax/decode.js";
import { type Diagnostic, Diagnostics } from "../syntax/diagnostic.js";
import { DEFAULT_EDITION, type Edition, NEWEST_EDITION } from "../syntax/editions.js";
import { Lexer } from "../syntax/lexer.js";
import { type Parsed, parse } from "../syntax/parse.js";
import { SourceFile } from "../syntax/source.js";
import type { Token } from "../syntax/token.js";
import { layOut } from "./lines.js";
import { outlineOf } from "./outline.js";
import { piecesOf } from "./pieces.js";

export type Formatted = { readonly text: string } | { readonly errors: readonly Diagnostic[] };

function spell({ file, start, end }: Token): string {
  return file.text.slice(start, end);
}

function parsed(
  path: string,
  source: string | Uint8Array,
  edition: Edition,
): { tree: Parsed; diagnostics: Diagnostics } {
  const diagnostics = new Diagnostics();
  const file = sourceFileOf(path, source, diagnostics);
  return { tree: parse(file.inEdition(edition), diagnostics), diagnostics };
}

/** The layout is the same in every edition, so any that can read the file will do. */
function parsedInAnyEdition(path: string, source: string | Uint8Array): ReturnType<typeof parsed> {
  const older = parsed(path, source, DEFAULT_EDITION);
  if (!older.diagnostics.hasErrors) return older;
  const newer = parsed(path, source, NEWEST_EDITION);
  return !newer.diagnostics.hasErrors || older.diagnostics.laterForms.length > 0 ? newer : older;
}

/** A file with a syntax error is refused, since its structure is not known. */
export function formatSource(path: string, source: string | Uint8Array, edition?: Edition): Formatted {
  const { tree, diagnostics } = edition ? parsed(path, source, edition) : parsedInAnyEdition(path, source);
  if (diagnostics.hasErrors) return { errors: diagnostics.sorted() };
  const { file } = tree;
  const tokensOf = (text: string): Token[] =>
    new Lexer(new SourceFile("", text, file.edition), new Diagnostics()).tokenizeFile();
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
