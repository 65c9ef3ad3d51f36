/** Text against arrays of bytes and of characters, through Loft functions in every tier. */
import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { test } from "uvu";
import { NULL } from "../../lib/runtime/integer.js";
import { runs, strings } from "../support/arbitrary.js";
import { functionsOf, TIER_SETTINGS } from "./functions.js";

const bytes = (string) => Buffer.from(string);
const stored = (value) => (typeof value === "string" ? bytes(value).toString("latin1") : value);
const found = (offset) => (offset < 0 ? NULL : offset);

function lettersOf(string) {
  let end = 0;
  return [...string].map((letter) => ({ letter, start: end, end: (end += bytes(letter).length) }));
}

function letterAt(s, index) {
  const offset = index < 0 ? index + bytes(s).length : index;
  return lettersOf(s).find(({ start, end }) => start <= offset && offset < end)?.letter;
}

/** Every character that has a byte in the range. */
function slice(s, from, to) {
  const limit = to < 0 ? to + bytes(s).length : to;
  const touched = lettersOf(s).filter(({ start, end }) => from >= 0 && from < limit && end > from && start < limit);
  return touched.map(({ letter }) => letter).join("");
}

/** Each is a result type, the body of a function of the texts `s` and `t` and the integers `i` and `j`, and its model. */
const MODELS = [
  ["integer", "len(s)", (s) => bytes(s).length],
  ["integer", "size(s)", (s) => [...s].length],
  ["character", "s[i]", (s, _, i) => letterAt(s, i)?.codePointAt(0) ?? 0],
  ["text", "s[i..j]", (s, _, i, j) => slice(s, i, j)],
  ["text", "s + t + s[i]", (s, t, i) => s + t + (letterAt(s, i) ?? "")],
  ["integer", "s.find(t)", (s, t) => found(bytes(s).indexOf(bytes(t)))],
  ["integer", "s.rfind(t)", (s, t) => found(bytes(s).lastIndexOf(bytes(t)))],
  ["boolean", "s < t", (s, t) => Buffer.compare(bytes(s), bytes(t)) < 0],
  ["boolean", "s == t", (s, t) => bytes(s).equals(bytes(t))],
  ["boolean", "s.starts_with(t)", (s, t) => s.startsWith(t)],
  ["boolean", "s.ends_with(t)", (s, t) => s.endsWith(t)],
  ["boolean", "s.contains(t)", (s, t) => bytes(s).includes(bytes(t))],
  ["text", "s.trim()", (s) => s.replace(/^\p{White_Space}+|\p{White_Space}+$/gu, "")],
  ["text", "s.to_uppercase()", (s) => s.toUpperCase()],
  ["text", 's.replace(t, "$&é")', (s, t) => (t === "" ? ["", ...s, ""] : s.split(t)).join("$&é")],
  ["text", "join(s.split('€'), t)", (s, t) => s.split("€").join(t)],
  ["text", '"{s:*>9}"', (s) => "*".repeat(Math.max(0, 9 - [...s].length)) + s],
  [
    "text",
    'all = t; for c in s { all += c; all += "{c#index}-{c#next}"; } all',
    (s, t) => lettersOf(s).reduce((all, { letter, start, end }) => `${all}${letter}${start}-${end}`, t),
  ],
];
const offsets = fc.integer({ min: -20, max: 30 });
const shorter = fc.oneof(
  strings,
  strings.map((string) => [...string].slice(0, 1).join("")),
);

for (const [type, body, model] of MODELS) {
  test(body, async () => {
    const source = `fn f(s: text, t: text, i: integer, j: integer) -> ${type} { ${body} }`;
    const tiers = await Promise.all(TIER_SETTINGS.map((settings) => functionsOf(source, settings)));
    const agrees = (...args) => {
      for (const { f } of tiers) deepStrictEqual(f(...args.map(stored)), stored(model(...args)));
    };
    fc.assert(fc.property(strings, shorter, offsets, offsets, agrees), runs(200));
  });
}

test.run();
