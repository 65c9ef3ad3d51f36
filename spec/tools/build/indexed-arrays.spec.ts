/** The build's rewriting of loops and patterns changes no result, and leaves alone what is no array. */
import { join } from "node:path";
import { build } from "esbuild";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { indexedArrays } from "../../../tools/build/indexed-arrays.js";
import { scratch } from "../../support/paths.js";

const ON_ARRAYS = `
const growing = [1, 2];
for (const each of growing) if (each < 3) growing.push(each + 2);
const later: (() => number)[] = [];
outer: for (const [a, , c = 9] of [[1, 2], [3, 4, 5]] as (readonly [number, number, number?])[])
  for (const each of growing) {
    if (each > 2) continue outer;
    const a2 = a * c;
    later.push(() => a2 + each);
  }
let [x, y] = [1, 2];
[x, y] = [y, x + y];
const nested = ([[first], { length }]: [number[], string]): number => first + length;
export const result = [growing, later.map((run) => run()), x, y, nested([[5], "ab"])];`;

const ON_OTHERS = `
const seen: unknown[] = [];
const either = (many: number[] | Set<number>): void => { for (const each of many) seen.push(each); };
either(new Set([1, 2]));
for (const [key, value] of new Map([["a", 3]])) seen.push(key, value);
for (const letter of "a\u{1f600}") seen.push(letter);
const [first] = new Set([4, 5]);
const [, ...rest] = [6, 7, 8];
export const result = [seen, first, rest];`;

async function built(source: string, isRewritten: boolean) {
  const entry = join(scratch({ "main.ts": source }), "main.ts");
  const plugins = isRewritten ? [indexedArrays(entry)] : [];
  const [{ text }] = (await build({ entryPoints: [entry], bundle: true, format: "esm", write: false, plugins }))
    .outputFiles;
  return { text, result: (await import(`data:text/javascript,${encodeURIComponent(text)}`)).result };
}

test("arrays are indexed, with the same results", async () => {
  const { text, result } = await built(ON_ARRAYS, true);
  assert.not.match(text, / of |\] = /);
  assert.equal(result, (await built(ON_ARRAYS, false)).result);
});

test("sets, maps, texts and rest patterns are still iterated", async () => {
  assert.equal((await built(ON_OTHERS, true)).result, [[1, 2, "a", 3, "a", "\u{1f600}"], 4, [7, 8]]);
});

test.run();
