/** No name, text or file name of a program can change the JavaScript that is generated for it. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as helpers from "../../lib/runtime/helpers.js";
import { MODES, transcript } from "../support/transcript.js";

const JAVASCRIPT = `this eval constructor __proto__ prototype arguments undefined globalThis process require function var let
  new class delete typeof await default super static toString valueOf hasOwnProperty then length Math NaN Infinity Object`;
/** Names that generated code uses for itself. */
const OURS =
  "a b k t u r miss layout missing vector number ref from to Record View NULL intAdd locate main_fn v0 v1 L0 n_0 ŉé";
const NAMES = `${JAVASCRIPT} ${OURS}`.split(/\s+/);
const LOWER = NAMES.filter((name) => !/^[A-Z]/.test(name) && !["arguments", "vector"].includes(name));
const UPPER = NAMES.filter((name) => /^[A-Z]/.test(name));

async function everywhere(source, expected, path?) {
  for (const [mode, settings] of Object.entries(MODES)) {
    const shown = await transcript(source, settings, path);
    assert.fixture(shown.replace(/^warning at line .*\n/gm, ""), expected, mode);
  }
  assert.is(globalThis.escaped, undefined);
  assert.equal(Object.keys(Object.prototype), []);
}

const each = (names, part, separator = "\n") => names.map(part).join(separator);

test("the names that are tried include helpers of the runtime", () => {
  for (const name of ["NULL", "intAdd", "locate"]) assert.ok(name in helpers, name);
});

test("as variables, parameters and captures", async () => {
  const sum = LOWER.join(" + ");
  await everywhere(
    `fn total(${each(LOWER, (name) => `${name}: integer`, ", ")}) -> integer { ${sum} }
    fn steps(${each(LOWER, (name) => `${name}: integer`, ", ")}) -> iterator<integer> { yield 0; yield ${sum}; }
    fn main() {
      ${each(LOWER, (name) => `${name} = 0;`)}
      for pass in 0..5 { ${each(LOWER, (name) => `${name} += pass;`)} }
      captured = fn() -> integer { ${sum} };
      for step in steps(${LOWER}) { println("{step} {total(${LOWER})} {captured()}"); }
    }`,
    each([0, 10 * LOWER.length], (step) => `${step} ${10 * LOWER.length} ${10 * LOWER.length}\n`, ""),
  );
});

test("as functions and methods", async () => {
  await everywhere(
    `struct Box { held: integer }
    ${each(LOWER, (name) => `fn ${name}(depth: integer) -> integer { if depth > 0 { ${name}(depth - 1) + 1 } else { 0 } }`)}
    fn main() { println("{${each(LOWER, (name) => `${name}(4)`, " + ")}}"); }`,
    `${4 * LOWER.length}\n`,
  );
  await everywhere(
    `struct Box { held: integer }
    ${each(LOWER, (name) => `fn ${name}(self: Box) { self.held += 1; }`)}
    fn main() { box = Box {}; for _ in 0..4 { ${each(LOWER, (name) => `box.${name}();`)} } println("{box}"); }`,
    `{held:${4 * LOWER.length}}\n`,
  );
});

test("as fields: alone, packed in a vector, copied, as keys and in JSON", async () => {
  const names = [...LOWER, "arguments", "vector"];
  const json = `{${each(names, (name) => `"${name}":4`, ",")}}`;
  await everywhere(
    `struct All { ${each(names, (name) => `${name}: integer`, ", ")} }
    struct Entry { __proto__: integer, constructor: text }
    struct Table { prototype: hash<Entry[__proto__, constructor]> }
    fn main() {
      one = All {};
      many = [one];
      for _ in 0..4 { ${each(names, (name) => `one.${name} += 1; many[0].${name} = one.${name};`)} }
      other = one;
      json = "{one:j}";
      println("{other:j}\\n{many[0]:j}\\n{All.parse(json):j}");
      table = Table { prototype: [Entry { __proto__: 1, constructor: "x" }] };
      println("{table.prototype[1, "x"]}");
    }`,
    `${json}\n${json}\n${json}\n{__proto__:1,constructor:"x"}\n`,
  );
});

test("as types and variants", async () => {
  await everywhere(
    `${each(UPPER, (name) => `struct ${name} { n: integer }`)}
    fn main() { total = 0; for n in 0..4 { ${each(UPPER, (name) => `total += [${name} { n: n }][0].n;`)} } println("{total}"); }`,
    `${6 * UPPER.length}\n`,
  );
  await everywhere(
    `enum Word { ${UPPER} }
    fn main() { for word in [${each([...UPPER, "constructor", "__proto__"], (name) => `"${name}"`, ", ")}] { print("{word as Word} "); } }`,
    `${UPPER.join(" ")} null null `,
  );
});

const TEXTS = [
  ...['"', "'", "`", '\\"'].map((quote) => `${quote}; globalThis.escaped = 1; ${quote}`),
  // biome-ignore lint/suspicious/noTemplateCurlyInString: it must reach Loft as it stands
  "${globalThis.escaped = 1}",
  "*/ globalThis.escaped = 1; /*",
  "\nglobalThis.escaped = 1; //",
  "\u2028globalThis.escaped = 1; //",
  "\n//# sourceURL=loft-unit-0:1:1",
  "\\",
  "$& $1",
  "__proto__",
  "constructor",
];

function literal(text) {
  return `"${text.replace(/["\\]/g, "\\$&").replace(/[{}]/g, "$&$&").replaceAll("\n", "\\n")}"`;
}

test("as text: in constants, formats, patterns, keys and JSON", async () => {
  await everywhere(
    `struct Entry { name: text, times: integer }
    struct Table { all: hash<Entry[name]> }
    fn position(given: text) -> integer { match given { ${each(TEXTS, (text, at) => `${literal(text)} => ${at},`)} _ => -1 } }
    fn main() {
      table = Table {};
      for _ in 0..3 { for given in [${TEXTS.map(literal)}] {
        if !table.all[given] { table.all += [Entry { name: given }]; }
        table.all[given].times += 1;
      } }
      for given in [${TEXTS.map(literal)}] {
        json = json_parse(json_object([JsonField { name: given, value: json_string(given) }]).to_json());
        println("{position(given)} {table.all[given].times} {json.field(given).as_text()}");
      }
    }`,
    each(TEXTS, (text, at) => `${at} 3 ${text}\n`, ""),
  );
});

test("as a file name, or the message of a failure", async () => {
  for (const text of TEXTS) {
    const source = `fn check(n: integer) {\n  assert(n < 5, ${literal(text)});\n}\nfn main() { for n in 0..9 { check(n); } }`;
    await everywhere(source, `failure at line 2: assertion failed: ${text}\n`, `${text}.loft`);
  }
});

test.run();
