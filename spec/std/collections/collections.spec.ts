import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { LOFT_SUPPORT, ROOT } from "../../support/paths.js";
import { MODES, transcript } from "../../support/transcript.js";

const path = join(ROOT, "spec/std/collections/collections.loft");

for (const [mode, settings] of Object.entries(MODES))
  test(`deques, lists, sets and keyed collections (${mode})`, async () => {
    assert.is(
      await transcript(readFileSync(path, "utf8"), { ...settings, libraryDirectories: [LOFT_SUPPORT] }, path),
      "done\n",
    );
  });

test("a constant vector cannot be changed at its front", async () => {
  const source =
    "use collections;\nFIXED = [1, 2];\nfn take(v: vector<integer>) { v.remove_first(); }\nfn main() { take(FIXED); }";
  assert.match(await transcript(source), /^failure at line 3: .*constant/);
});

test("a function for keyed collections does not take other types", async () => {
  assert.match(await transcript("use collections;\nfn main() { n = 3; n.to_vector(); }"), /^error at line 2/);
});

test.run();
