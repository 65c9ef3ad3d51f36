/** Programs that are long in one way each, on the stack that the command line gives the compiler. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { cli } from "../support/cli.js";
import { scratch } from "../support/paths.js";

const times = (count, make, separator = "\n") => Array.from({ length: count }, (_, n) => make(n)).join(separator);

const PROGRAMS = {
  "terms.loft": `fn f(x: integer) -> integer { ${times(10_000, () => "x", " + ")} }`,
  "branches.loft": `fn f(x: integer) -> integer { ${times(2000, (n) => `if x == ${n} { 1 }`, " else ")} else { 0 } }`,
  "literal.loft": `V = [${times(100_000, (n) => n, ",")}];`,
  "format.loft": `fn f(x: integer) -> text { "${times(10_000, () => "{x}", ",")}" }`,
  "variants.loft": `enum Code { ${times(4000, (n) => `V${n},`)} }\nfn f(c: Code) -> integer { match c { ${times(4000, (n) => `V${n} => ${n},`)} } }`,
  "methods.loft": times(
    3000,
    (n) =>
      `struct S${n} { n: integer }\nfn get(self: S${n}) -> integer { self.n }\nfn f${n}() -> integer { S${n} {}.get() }`,
  ),
  "aliases.loft": `fn f(v0: vector<integer>) { ${times(5000, (n) => `v${n + 1} = v${n}; v${n + 1} += [1];`)} }`,
};

test("long programs pass the checker", () => {
  const { status, stdout, stderr } = cli(["check", ...Object.keys(PROGRAMS)], { cwd: scratch(PROGRAMS) });
  assert.is(stderr, "");
  assert.is(stdout.match(/^ok /gm)?.length, Object.keys(PROGRAMS).length);
  assert.is(status, 0);
});

test("nesting past the limit gets one error that names it", () => {
  const source = `fn main() { x = ${"(".repeat(5000)}1${")".repeat(5000)}; }`;
  const { status, stderr } = cli(["check", "main.loft"], { cwd: scratch({ "main.loft": source }) });
  assert.equal(stderr.match(/^error.*/gm), ["error: Nesting limit exceeded: code may nest 1000 levels deep"]);
  assert.is(status, 1);
});

test.run();
