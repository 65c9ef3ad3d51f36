import { stripVTControlCharacters } from "node:util";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { nodeHost } from "../../lib/engine/entries/node-tools.js";
import { compile, renderReport } from "../../lib/engine/entries/tools.js";
import { command } from "../support/command.js";

function rendered(source, useColour = false) {
  const host = nodeHost({ write: () => undefined, writeError: () => undefined });
  return renderReport(compile("main.loft", source, { host }).diagnostics[0], useColour);
}

const CHANGED_TYPE = 'fn main() {\n  count = 1;\n  println("{count}");\n  count = 2.5;\n}\n';

test("shows both ends of a conflict, and the next step", () => {
  assert.fixture(
    rendered(CHANGED_TYPE),
    `error: Variable 'count' cannot change type from integer to float
 --> main.loft:4:11
  |
4 |   count = 2.5;
  |           ^^^
  |
2 |   count = 1;
  |   ----- it is integer from here on
  = hint: Convert it with \`as integer\`.
`,
  );
});

test("colour adds nothing but colour", () => {
  assert.match(rendered(CHANGED_TYPE, true), "\x1b[1;31merror");
  assert.is(stripVTControlCharacters(rendered(CHANGED_TYPE, true)), rendered(CHANGED_TYPE));
});

test("the marker lines up after tabs and wide characters", () => {
  const [, location, , code, marker] = rendered('fn main() {\n\tprint("日本é" + absent);\n}').split("\n");
  assert.is(location, " --> main.loft:2:16");
  assert.is(code, '2 |     print("日本é" + absent);');
  assert.is(marker, `  | ${" ".repeat(20)}^^^^^^`);
});

test("a long line is cut to the part around the error, without control characters", () => {
  const text = rendered(`fn main() { print("${"a".repeat(5000)}\x1b[2J" + absent); }`);
  assert.ok(text.length < 500);
  assert.match(text, '\uFFFD[2J" + absent');
});

for (const [source, hint] of [
  ["fn main() { let x = 1; }", "needs no keyword"],
  ["fn main() { if true {} elif false {} }", "else if"],
  ["fn main() { loop {} }", "while true"],
  ["fn main() { x = 1; x |= 2; }", "x = x | y"],
  ["fn main() { print(&x); }", "only the parameter's type"],
  ["def main() {}", "starts with `fn`"],
  ["fn main() { [1].push(2); }", "v += [x]"],
  ["fn main() { sqrt(2); }", "as float"],
  ["fn main() { rand(1, 6); }", "use random;"],
]) {
  test(`helps with a habit from elsewhere: ${source}`, () => {
    assert.match(rendered(source).split("= hint: ")[1], hint);
  });
}

test("diagnostics go to stderr, uncoloured when that is no terminal, and a warning stops nothing", async () => {
  const { status, stdout, stderr } = await command(["run", "main.loft"], {
    "main.loft": 'fn main() { x = 1; print("ran"); }',
  });
  assert.equal([status, stdout], [0, "ran"]);
  assert.ok(stderr.startsWith("warning: Variable x is never read\n --> main.loft:1:13\n"));
});

test.run();
