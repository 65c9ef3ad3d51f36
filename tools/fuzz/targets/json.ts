/** `json_parse` accepts exactly what `JSON.parse` does, with the same value; the typed parsers never fail. */
import { isDeepStrictEqual } from "node:util";
import { decodeText, encodeText, Machine } from "../../../lib/engine/entries/tools.js";
import type { Target } from "../campaign.js";
import { compileWatched, type Finding } from "../differential.js";
import { SealedHost } from "../host.js";
import { mutate } from "../mutate.js";
import { Random } from "../random.js";
import { shrinkText } from "../shrink.js";
import { watched } from "../watchdog.js";

const PROBE = `
enum Colour { Red, Green }
enum Shape { Dot, Line { reach: integer } }
struct Entry { id: integer, name: text }
struct Order {
  id: integer, name: text, ratio: float, small: u8, letter: character, open: boolean, colour: Colour, shape: Shape,
  first: Entry, items: vector<Order>, numbers: vector<integer>, entries: sorted<Entry[id]>,
}
fn strict(raw: text) -> text {
  value = json_parse(raw);
  if json_errors() == "" { value.to_json() } else { "!{json_errors()}" }
}
fn typed(raw: text) -> text {
  order = Order.parse(raw);
  orders = vector<Order>.parse(raw);
  converted = Order.parse(json_parse(raw));
  "[{order:j},{orders:j},{converted:j}]"
}`;
const NAMES = "id name ratio small letter open colour shape first items numbers entries reach __proto__".split(" ");
const SCALARS =
  String.raw`null true false 0 -1 300 2.5 -0.0 1e3 1E-7 9007199254740993 "" "a" "Red" "é" "\u00e9" "\ud83d\ude00" "\n\"\\\/"`.split(
    " ",
  );
const WORDS = [
  ...SCALARS,
  ...String.raw`{ } [ ] , : " ' \ \u \ud800 \u0000 - + . e Line Dot NaN`.split(" "),
  " ",
  "\n",
].map(encodeText);
const BYTE_ORDER_MARK = /^\xef\xbb\xbf/;

function sample(random: Random, depth: number): string {
  const inner = (): string => sample(random, depth - 1);
  if (depth === 0 || random.chance(0.2)) return encodeText(random.pick(SCALARS));
  if (random.chance(0.35)) return `[${random.several(0, 3, inner).join(",")}]`;
  return `{${random.several(0, 4, () => `"${random.pick(NAMES)}": ${inner()}`).join(", ")}}`;
}

/** Loft prints a number that is too large as null, and has no lone surrogates. */
function asLoftSeesIt(value: unknown): unknown {
  if (typeof value === "number") return Number.isFinite(value) ? value : null;
  if (typeof value === "string") return Buffer.from(value).toString();
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(asLoftSeesIt);
  return new Map(Object.entries(value).map(([name, member]) => [asLoftSeesIt(name), asLoftSeesIt(member)]));
}

function modelOf(bytes: string): unknown {
  try {
    return asLoftSeesIt(JSON.parse(decodeText(bytes)));
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Gives a check of one text, and of whether it was JSON. */
export async function jsonChecker(): Promise<(bytes: string) => { isJson: boolean; finding?: Finding }> {
  const compilation = compileWatched(PROBE);
  const machine = await Machine.start(compilation, compilation.entryPoints, { host: new SealedHost() });
  return (bytes) => {
    const [strict, typed] = compilation.entryPoints.map((entry) => {
      const outcome = watched(() => machine.call(entry, [bytes]));
      if (outcome.failure) throw new Error(`${entry.name} parsing failed: ${outcome.failure.message}`);
      return outcome.value as string;
    });
    const expected = modelOf(bytes.replace(BYTE_ORDER_MARK, ""));
    const isJson = expected !== undefined;
    if (!(isJson ? isDeepStrictEqual(modelOf(strict), expected) : strict.startsWith("!parse error at line ")))
      return {
        isJson,
        finding: { kind: `json_parse disagrees about ${isJson ? "valid" : "invalid"} JSON`, detail: strict },
      };
    return { isJson, finding: modelOf(typed) ? undefined : { kind: "`:j` printed invalid JSON", detail: typed } };
  };
}

export async function json(): Promise<Target> {
  const check = await jsonChecker();
  const tally = { valid: 0, invalid: 0 };
  return {
    tally,
    shrink: shrinkText,
    input(seed) {
      const random = new Random(seed);
      return mutate(random, () => sample(random, 3), WORDS);
    },
    async check(input) {
      const { isJson, finding } = check(input);
      tally[isJson ? "valid" : "invalid"]++;
      return finding;
    },
  };
}
