/** JSON against `JSON.parse`. The fuzzer's `json` target makes the same check on damaged documents. */
import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { test } from "uvu";
import { decodeText, encodeText } from "../../lib/engine/entries/tools.js";
import { jsonChecker } from "../../tools/fuzz/targets/json.js";
import { runs, strings } from "../support/arbitrary.js";
import { functionsOf } from "./functions.js";

const check = await jsonChecker();
const documents = fc.jsonValue({ stringUnit: "binary" });
const escaped = (json) => json.replace(/[^\0-~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

test("any document keeps its value, however it is indented and escaped", () => {
  const agrees = (value, indent, escapes) => {
    const json = JSON.stringify(value, null, indent);
    deepStrictEqual(check(encodeText(escapes ? escaped(json) : json)), { isJson: true, finding: undefined });
  };
  fc.assert(fc.property(documents, fc.constantFrom("", " ", "\t", "\r\n"), fc.boolean(), agrees), runs(400));
});

test("any jumble of JSON's letters is accepted exactly when JSON.parse accepts it", () => {
  const jumbles = fc.string({ unit: fc.constantFrom(...'[]{},:"\\-+.01eEu ', "null", "true"), maxLength: 6 });
  fc.assert(
    fc.property(jumbles, (text) => deepStrictEqual(check(text).finding, undefined)),
    runs(3000),
  );
});

test("a struct is read from JSON and printed as the same JSON", async () => {
  const { f } = await functionsOf(`struct Item { id: integer, ratio: float, names: vector<text> }
    fn f(raw: text) -> text { item = Item.parse(raw); "{item:j}" }`);
  const ratio = fc.double({ noNaN: true, noDefaultInfinity: true });
  const items = fc.record({ id: fc.maxSafeInteger(), ratio, names: fc.array(strings, { minLength: 1 }) });
  const agrees = (item) => {
    const json = JSON.stringify(item);
    deepStrictEqual(JSON.parse(decodeText(f(encodeText(json)))), JSON.parse(json));
  };
  fc.assert(fc.property(items, agrees), runs(500));
});

test.run();
