/** Damages a text: by tokens, which keeps much of its sense, and by bytes, which does not. Texts hold one byte a unit. */
import type { Random } from "./random.js";

const TOKEN = /\s+|\w+|[^\w\s]/g;
const ODD_BYTES = [
  "\0",
  "\r",
  "\t",
  "\x7f",
  "\x80",
  "\xc3",
  "\xff\xfe",
  "\xef\xbb\xbf",
  "\xc2\xa0",
  "\xe2\x80\x9c",
  "\xf0\x9f\x98\x80",
];
const ODD_NUMBERS = [
  "0",
  "255",
  "65536",
  "2147483648",
  "9007199254740993",
  "9223372036854775807",
  "9".repeat(30),
  "1e999",
  "0.5",
];

interface MutationContext {
  readonly random: Random;
  /** Words that mean something to the parser. */
  readonly words: readonly string[];
  /** The tokens of another sample. */
  readonly donor: readonly string[];
}

type Mutation = (tokens: string[], at: number, context: MutationContext) => void;

function randomSlice(tokens: readonly string[], random: Random): string[] {
  const start = random.between(0, tokens.length);
  return tokens.slice(start, start + random.pick([1, 2, 4, 8, 30]));
}

/** Puts something of the same sort in the place of the next such token, so that the damage often gets past the parser. */
function exchange(
  sort: RegExp,
  options: (tokens: readonly string[], context: MutationContext) => readonly string[],
): Mutation {
  return (tokens, from, context) => {
    const at = tokens.findIndex((token, index) => index >= from && sort.test(token));
    if (at >= 0) tokens[at] = context.random.pick(options(tokens, context).filter((token) => sort.test(token))) ?? "";
  };
}

const NAME = /^[A-Za-z_]\w*$/;
const MUTATIONS: readonly (readonly [weight: number, Mutation])[] = [
  [3, (tokens, at, { random }) => tokens.splice(at, random.pick([1, 1, 2, 4, 12]))],
  [3, (tokens, at, { random, words }) => tokens.splice(at, random.between(0, 1), random.pick(words))],
  [2, (tokens, at, { random }) => tokens.splice(at, random.between(0, 3), ...randomSlice(tokens, random))],
  [2, (tokens, at, { random, donor }) => tokens.splice(at, random.between(0, 3), ...randomSlice(donor, random))],
  [8, exchange(NAME, (tokens) => tokens)],
  [3, exchange(NAME, (_, { words }) => words)],
  [2, exchange(/^\d/, () => ODD_NUMBERS)],
  [2, exchange(/^[-+*/%&|^<>=!?.]+$/, (_, { words }) => words)],
  [1, (tokens, at, { random }) => tokens.splice(at, 0, random.pick(ODD_BYTES))],
  [1, (tokens, at, { random }) => tokens.splice(at, 1, String.fromCharCode(random.between(0, 255)))],
  [0.5, (tokens, at) => tokens.splice(at)],
  [
    0.2,
    (tokens, at, { random }) =>
      tokens.splice(
        at,
        0,
        tokens
          .slice(at, at + random.between(1, 4))
          .join("")
          .repeat(random.pick([3, 40, 1200])),
      ),
  ],
];

export function mutate(random: Random, sample: () => string, words: readonly string[]): string {
  const [tokens, donor] = [sample(), sample()].map((text): string[] => text.match(TOKEN) ?? []);
  for (let left = random.pick([1, 1, 1, 2, 2, 3, 6]); left > 0; left--) {
    const [, mutation] = random.weighted(MUTATIONS, ([weight]) => weight);
    mutation(tokens, random.between(0, tokens.length), { random, words, donor });
  }
  return tokens.join("");
}
