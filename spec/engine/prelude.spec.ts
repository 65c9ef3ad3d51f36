import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { nodeHost } from "../../lib/engine/entries/node-tools.js";
import { compile } from "../../lib/engine/entries/tools.js";
import { IMPLIED, withTrimmedPrelude } from "../../lib/engine/prelude.js";
import { SourceFile } from "../../lib/syntax/source.js";
import { ROOT } from "../support/paths.js";

const whole = new SourceFile("prelude.loft", readFileSync(join(ROOT, "lib/std/prelude/prelude.loft"), "utf8"));
const libraries = { prelude: () => whole, find: (name) => ({ problem: `no library ${name}` }) };
const trimmedFor = (source) =>
  (withTrimmedPrelude(libraries, new SourceFile("main.loft", source)) ?? libraries).prelude().text;

test("a program gets the functions that it names and those that they call, on their own lines", () => {
  const text = trimmedFor('fn main() { "a ".trim(); }');
  assert.equal(
    ["fn trim(", "fn trimmed(", "fn sqrt(", "fn insert<"].map((start) => text.includes(start)),
    [true, true, false, false],
  );
  assert.is(text.split("\n").length, whole.text.split("\n").length);
  assert.is(trimmedFor("use random; fn main() {}"), whole.text);
});

test("every function that the checker calls by name is kept", () => {
  const folder = join(ROOT, "lib/check");
  const source = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => readFileSync(join(folder, name), "utf8"))
    .join("");
  const called = [...source.matchAll(/call(?:Prelude|Method)\(\s*context,([^,]*),/g)].flatMap(
    ([, name]) => name.match(/(?<=")\w+(?=")/g) ?? [],
  );
  assert.equal(
    [...new Set(called)].sort(),
    [...IMPLIED.values()]
      .join(" ")
      .match(/\b[a-z_]+/g)
      .sort(),
  );
});

test("a variant brings its enum, and a function the types that it names", () => {
  assert.match(trimmedFor("fn main() { x = NotFound; }"), "enum FileResult");
  assert.match(trimmedFor("fn main() { x = RefVal { rec: 1 }; }"), "enum ArgValue");
  assert.match(trimmedFor('fn main() { file("a"); }'), /enum Format.*fn write_value/s);
  assert.not.match(trimmedFor('fn main() { println("a"); }'), /struct|enum/);
});

const MISSPELT = {
  "fn main() { json_pars(2); }": "json_parse",
  'fn main() { file("a").contnet(); }': "content",
  "fn f(value: JsonValu) {}": "JsonValue",
  "fn main() { x = NotFoun; }": "NotFound",
};

for (const edition of ["0.8.4", "2026"])
  test(`a hint can name what the program does not, which is still checked only once [${edition}]`, () => {
    const host = nodeHost({ write: () => undefined, writeError: () => undefined });
    for (const [source, meant] of Object.entries(MISSPELT)) {
      const entered = [];
      const phases = { enter: (phase) => entered.push(phase) };
      const { diagnostics } = compile("main.loft", source, { host, edition, phases });
      const errors = diagnostics.filter(({ severity }) => severity === "error");
      assert.is(errors.length, 1, source);
      assert.match(errors[0].message, `did you mean '${meant}'`);
      assert.is(entered.filter((phase) => phase === "check").length, 1, source);
    }
  });

test.run();
