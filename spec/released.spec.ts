/** The release that brought each format wrote these fixtures. They must open, and mean what they meant. Never write them anew. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { sourceOf } from "../tools/playground/site/share.js";
import { command } from "./support/in-process.js";
import { runLogged } from "./support/logs.js";
import { ROOT, scratch } from "./support/paths.js";

const RELEASED = join(ROOT, "spec/fixtures/released");
const read = (path) => readFileSync(join(RELEASED, path), "utf8");

test("a profile still fits its program, but not in another edition", async () => {
  // With this threshold nothing gets hot by itself.
  const line = ["--use-profile", "app.profile", "--trace-jit", "--jit-threshold=100000", "app.loft"];
  const { stdout, stderr } = await command(join(RELEASED, "profile"), ...line);
  assert.is(stdout, "2584 7600000000000 39900.0 100\n");
  assert.not.match(stderr, "ignored");
  assert.match(stderr, "compiled fib");
  const later = await command(join(RELEASED, "profile"), "--edition=2026", ...line);
  assert.match(later.stderr, "is ignored: it is stale");
  assert.not.match(later.stderr, "compiled");
});

test("a profile of version 1 is used for the functions that still lower alike", async () => {
  const source = read("profile/app.loft").replace("fn main() {", 'fn main() { print("");');
  const directory = scratch({ "app.loft": source });
  const profile = join(RELEASED, "profile/app.profile");
  const { stderr } = await command(
    directory,
    "--use-profile",
    profile,
    "--trace-jit",
    "--jit-threshold=100000",
    "app.loft",
  );
  assert.match(stderr, /fits only \d+ of the program's/);
  assert.match(stderr, "compiled fib");
});

test("a profile of version 2 still fits its program", async () => {
  const line = ["--use-profile", "app-2.profile", "--trace-jit", "--jit-threshold=100000", "app.loft"];
  const { stderr } = await command(join(RELEASED, "profile"), ...line);
  assert.not.match(stderr, "warning");
  assert.match(stderr, "compiled fib");
});

for (const name of ["errors", "failure"])
  test(`the JSON diagnostics of ${name}.loft are the same`, async () => {
    const { stderr } = await command(join(RELEASED, "diagnostics"), "--diagnostic-format=json", `${name}.loft`);
    const withoutNotes = stderr.replace(/^.*"severity":"note".*\n/gm, "");
    assert.fixture(withoutNotes, read(`diagnostics/${name}.jsonl`));
  });

test("a log.conf still sends warnings to log.txt, five a minute from one line", async () => {
  const source = 'fn main() {\n  log_info("quiet");\n  for n in 0..9 { log_warn("{n}"); }\n}';
  const { stderr, messages } = await runLogged({ "main.loft": source, "log.conf": read("log-config/log.conf") });
  assert.equal([stderr, messages().filter((message) => /^(quiet|\d)$/.test(message))], ["", ["0", "1", "2", "3", "4"]]);
});

test("a playground link has the same program, in 0.8.4", async () => {
  const text = 'fn main() { println("{len("déjà")}"); }';
  assert.equal(await sourceOf(read("playground/link.txt").trim()), { text, edition: "0.8.4" });
});

test.run();
