import type { Name } from "./ast.js";
import { Diagnostics } from "./diagnostic.js";
import { Lexer } from "./lexer.js";
import type { SourceFile } from "./source.js";
import type { Interpolation, Token } from "./token.js";

/** It looks for the colons first, which is far quicker than to try every word. */
const QUALIFIER = /::(?<=\b([a-z]\w*)\s*::)/g;

/** Each `m` of an `m::name` outside `use` lines, once, unless it is `known`. A type's name is never among them. */
export function unknownQualifiers(file: SourceFile, known: ReadonlySet<string>): Name[] {
  // Only the tokens can tell code from comments and texts, but most files need not be cut up again.
  const suspects = new Set(
    Array.from(file.text.matchAll(QUALIFIER), ([, word]) => word).filter((word) => !known.has(word)),
  );
  if (suspects.size === 0) return [];
  const found: Name[] = [];
  const lists: Token[][] = [new Lexer(file, new Diagnostics()).tokenizeFile()];
  for (const tokens of lists) {
    for (const [index, token] of tokens.entries()) {
      if (token.kind === "text") lists.push(...token.parts.flatMap(tokenListsOf));
      const isInUse = ["use", "::"].includes(tokens[index - 1]?.spelling);
      if (tokens[index + 1]?.spelling === "::" && !isInUse && suspects.delete(token.spelling))
        found.push({ text: token.spelling, span: token });
    }
  }
  return found;
}

function tokenListsOf(part: string | Interpolation): Token[][] {
  return typeof part === "string" ? [] : [part.value, part.width ?? [], part.precision ?? []];
}
