import { test } from "uvu";
import * as assert from "uvu/assert";
import { command } from "../support/command.js";

const MAIN = "all/app/tests/deep/main.loft";
const USER = "use m;\nfn main() { print(PLACE); }";

/** Where `use m;` looks, first to last. */
const PLACES = [
  "lib/m.loft",
  "m.loft",
  "all/app/tests/deep/lib/m.loft",
  "all/app/lib/m.loft",
  "all/m/src/m.loft",
  "all/m.loft",
  "all/app/tests/deep/main/m.loft",
  "given/m.loft",
  "all/app/src/m.loft",
  "given/m/src/m.loft",
  "listed/m.loft",
  "listed/m/src/m.loft",
  "home/.loft/lib/m/src/m.loft",
  "all/app/tests/deep/m.loft",
  "all/app/m.loft",
];

PLACES.forEach((place, rank) => {
  test(`${place} wins over every later place`, async () => {
    const libraries = Object.fromEntries(PLACES.slice(rank).map((path) => [path, `pub PLACE = "${path}";`]));
    const files = { [MAIN]: USER, "all/app/loft.toml": '[package]\nname = "app"\n', ...libraries };
    assert.is((await command(["run", "--lib", "given", MAIN], files, { LOFT_LIB: "listed" })).stdout, place);
  });
});

test("a file of the user's wins over a built-in library", async () => {
  const files = { "main.loft": "use random;\nfn main() { print(PLACE); }", "random.loft": 'pub PLACE = "own";' };
  assert.is((await command(["main.loft"], files)).stdout, "own");
});

test("a script may have the name of the library that it uses", async () => {
  const files = { "random.loft": 'use random;\nfn main() { print("{rand(4, 4)}"); }' };
  assert.is((await command(["random.loft"], files)).stdout, "4");
});

test("a manifest names the entry file and the oldest Loft that will do", async () => {
  const run = (version) =>
    command(["--lib", "given", "main.loft"], {
      "main.loft": USER,
      "given/m/loft.toml": `[package]\nname = "m"\nloft = ">=${version}"\n[library]\nentry = "code/start.loft"\n`,
      "given/m/code/start.loft": 'pub PLACE = "entry";',
    });
  assert.is((await run("0.8")).stdout, "entry");
  assert.match((await run("0.10")).stderr, "Package 'm' requires loft >=0.10");
});

test("an error in a library is shown in that library", async () => {
  const { stderr } = await command(["main.loft"], { "main.loft": USER, "lib/m.loft": "\npub PLACE = absent;" });
  assert.match(stderr, "--> lib/m.loft:2:13");
});

test.run();
