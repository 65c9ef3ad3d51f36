/** Source files, and text that programs read, as editors and other systems save them. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { command } from "../support/command.js";

const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
const WAYS_TO_SAVE = {
  "plain UTF-8": (text) => text,
  "a byte-order mark": (text) => `\uFEFF${text}`,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "UTF-16 LE with CRLF": (text) => utf16(text.replaceAll("\n", "\r\n")),
  "UTF-16 BE": (text) => utf16(text).swap16(),
  "no last line break": (text) => text.trimEnd(),
};

const SOURCE = `#!/usr/bin/env loft-jit
use prix;
fn main() {
\t// café
\tprintln(\`one
two {PRICE}\`);
\tpanic("end");
}
`;

for (const [way, save] of Object.entries(WAYS_TO_SAVE)) {
  test(`source with ${way}`, async () => {
    const files = { "mes données/été.loft": save(SOURCE), "mes données/prix.loft": save('pub PRICE = "3 €";\n') };
    const { stdout, stderr } = await command(["run", "mes données/été.loft"], files);
    assert.is(stdout, "one\ntwo 3 €\n");
    assert.match(stderr, "mes données/été.loft:7:2");
  });

  test(`data with ${way}`, async () => {
    const { stdout, stderr } = await command(["run", "main.loft"], {
      "main.loft": 'fn main() { print("{file("où là.csv").lines()} {json_parse(file("a.json").content()):j}"); }',
      "où là.csv": save("name\n\nRené 😀\n"),
      "a.json": save('{\n"a": "é"\n}\n'),
    });
    assert.is(stdout + stderr, '["name","","René 😀"] {"a":"é"}');
  });
}

for (const [cause, line] of [
  ["legacy code page", Buffer.from('fn main() {\n  println("café");\n}', "latin1")],
  ["curly quote", "fn main() {\n  println(“hello there”);\n}"],
  ["curly quote", "fn main() {\n  c = ‘a’;\n}"],
  ["non-breaking space", 'fn main() {\n\u00a0\u00a0println("a");\n}'],
  ["invisible character", 'fn main() {\n  print\u200bln("a");\n}'],
  ["typographic dash", 'fn main() {\n  println("{3 – 1}");\n}'],
] as const) {
  test(`one error names the cause: ${cause}`, async () => {
    const { status, stderr } = await command(["run", "main.loft"], { "main.loft": line });
    assert.is(stderr.match(/^error/gm)?.length, 1, stderr);
    assert.match(stderr, new RegExp(`^error: .*${cause}.*\n *--> main.loft:2:`, "m"));
    assert.is(status, 1);
  });
}

test("source in UTF-16 without a mark is recognised", async () => {
  const { stderr } = await command(["run", "main.loft"], { "main.loft": Buffer.from("fn main() {}", "utf16le") });
  assert.match(stderr, "UTF-16 without a byte-order mark");
});

test("data in a legacy code page is not misread", async () => {
  const { stdout, stderr } = await command(["run", "main.loft"], {
    "main.loft": 'fn main() { print("[{file("a.csv").content()}]"); }',
    "a.csv": Buffer.from("name\nRené\n", "latin1"),
  });
  assert.is(stdout, "[]");
  assert.match(stderr, /'a\.csv'.*line 2 is not valid UTF-8.*legacy code page/);
});

test("an empty file is a program that does nothing", async () => {
  assert.equal(await command(["run", "main.loft"], { "main.loft": "" }), { status: 0, stdout: "", stderr: "" });
});

test.run();
