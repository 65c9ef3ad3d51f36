/** What a pattern can ask about a place in its input. Each sees the whole input, wherever the search began. */
import { characterAt } from "../../runtime/text.js";
import { remembered, shorthand } from "./sets.js";
import type { Assertion } from "./tree.js";

export const AT_START: Assertion = (_, offset) => offset === 0;
export const AT_END: Assertion = (input, offset) => offset === input.length;

function isInsideCrlf(input: string, offset: number): boolean {
  return input[offset - 1] === "\r" && input[offset] === "\n";
}

/** `side` is the neighbour that must end a line or be missing: -1 for `^`, and 0 for `$`. */
export function atLineEdge(side: -1 | 0, takesCrlf: boolean): Assertion {
  return (input, offset) => {
    const neighbour = input[offset + side] ?? "\n";
    if (!takesCrlf) return neighbour === "\n";
    return (neighbour === "\n" || neighbour === "\r") && !isInsideCrlf(input, offset);
  };
}

export type WordEdge = (isAfterWord: boolean, isBeforeWord: boolean) => boolean;

const WORD_START: WordEdge = (isAfterWord, isBeforeWord) => !isAfterWord && isBeforeWord;
const WORD_END: WordEdge = (isAfterWord, isBeforeWord) => isAfterWord && !isBeforeWord;

/** By what follows the backslash. */
export const WORD_EDGES: ReadonlyMap<string, WordEdge> = new Map<string, WordEdge>([
  ["b", (isAfterWord, isBeforeWord) => isAfterWord !== isBeforeWord],
  ["B", (isAfterWord, isBeforeWord) => isAfterWord === isBeforeWord],
  ["<", WORD_START],
  [">", WORD_END],
  ["b{start}", WORD_START],
  ["b{end}", WORD_END],
  ["b{start-half}", (isAfterWord) => !isAfterWord],
  ["b{end-half}", (_, isBeforeWord) => !isBeforeWord],
]);

export function atWordEdge(edge: WordEdge, isUnicode: boolean): Assertion {
  const isWord = remembered(shorthand("w", isUnicode));
  return (input, offset) =>
    edge(offset > 0 && isWord(characterAt(input, offset - 1)), isWord(characterAt(input, offset)));
}
