/** Habits from other languages, and how Loft says the same. */
import type { Cursor } from "./cursor.js";

const AFTER_WORD: ReadonlyMap<string, string> = new Map([
  ...["let", "var", "mut"].map((word) => [word, "A variable needs no keyword: `name = value;`."] as const),
  ...["elif", "elsif", "elseif"].map((word) => [word, "Write `else if`."] as const),
  ["loop", "Write `while true { ... }`."],
  ["not", "Negate with `!`."],
  ["switch", "Write `match value { pattern => result, ... }`."],
]);

const DECLARATIONS: ReadonlyMap<string, string> = new Map([
  ...["def", "func", "function"].map((word) => [word, "A function starts with `fn`."] as const),
  ...["import", "include", "mod"].map((word) => [word, "Load a library with `use name;`."] as const),
  ["class", "Declare a `struct`, and functions whose first parameter is `self`."],
  ["impl", "A method is a function whose first parameter is `self: Type`."],
  ["trait", "Declare an `interface`."],
  ["let", "A constant needs no keyword: `NAME = value;`."],
]);

/** For a statement that went on where it should have ended. */
export function hintAfterStatement(cursor: Cursor): string | undefined {
  if (cursor.previous.spelling === "?")
    return "`x?` gives a default for null. Choose a value with `if test { a } else { b }`.";
  return AFTER_WORD.get(cursor.previous.spelling);
}

export function hintForDeclaration(cursor: Cursor): string | undefined {
  return DECLARATIONS.get(cursor.peek().spelling);
}

/** For a token that stands where a value should start. */
export function hintForValue(cursor: Cursor): string | undefined {
  if (cursor.at("&")) return "Pass the variable itself; only the parameter's type has the `&`.";
  const operator = cursor.previous.spelling;
  return cursor.at("=") && ["<<", ">>", "|", "&", "^", "**", "??"].includes(operator)
    ? `There is no \`${operator}=\`; write \`x = x ${operator} y\`.`
    : undefined;
}
