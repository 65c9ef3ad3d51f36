import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { formatSource } from "../../lib/engine/entries/tools.js";
import { ROOT } from "../support/paths.js";

const format = (source) => formatSource("a.loft", source).text;

const FILES = {
  "#cwd\nuse a::( b,c as D ) ;pub use e::*;": "#cwd\nuse a::(b, c as D);\npub use e::*;\n",
  "pub  value struct P{const x:u8 ?,y:const vector<P ?> ?}":
    "pub value struct P { const x: u8?, y: const vector<P?>? }\n",
  "operator plus(self:P,o:&P ?)->P ?{P{x:1, .. o}}": "operator plus(self: P, o: &P?) -> P? { P { x: 1, ..o } }\n",
  "fn f(){v[i] ? .n ?+=n as u8 ? ??1_000}": "fn f() { v[i]?.n? += n as u8? ?? 1_000 }\n",
  "fn f(){p= & a.b[0] ? [1]}": "fn f() { p = &a.b[0]?[1] }\n",
  "fn f(){! (a!)&& & b== & c&&d!-1>e!.f}": "fn f() { !(a!) && &b == &c && d! - 1 > e!.f }\n",
  "fn f(){for i in 0 ..{}}": "fn f() { for i in 0.. {} }\n",
};
for (const [messy, tidy] of Object.entries(FILES))
  test(JSON.stringify(messy), () => {
    assert.fixture(format(messy), tidy);
    assert.fixture(format(tidy), tidy);
  });

test("the programs of the editions' specs are formatted once and for all", () => {
  const folder = join(ROOT, "spec", "editions");
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".loft"));
  const results = names
    .map((name) => [name, format(readFileSync(join(folder, name), "utf8"))])
    .filter(([, text]) => text);
  assert.ok(results.length > names.length * 0.8, "all but the programs with syntax errors");
  for (const [name, text] of results) assert.fixture(format(text), text, name);
});

test.run();
