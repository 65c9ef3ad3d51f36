import { existsSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { fragmentOf, sourceOf } from "../../../tools/playground/site/share.js";
import { ROOT } from "../../support/paths.js";
import { transcript } from "../../support/transcript.js";

const onPath = process.env.PATH?.split(delimiter).map((folder) => join(folder, "chromium"));
const executablePath = process.env.CHROMIUM ?? onPath?.find(existsSync);
if (!executablePath) console.log("skipped: the playground's editions in a browser, for lack of chromium");

/** Every request is answered from the built site, so nothing listens here. */
const SITE = "http://127.0.0.1:8084/index.html";

test("a link keeps its edition, and one of an unknown edition or version is not guessed at", async () => {
  for (const edition of ["0.8.4", "2026"] as const) {
    const source = { text: "// é😀\n", edition };
    const link = await fragmentOf(source);
    assert.equal(await sourceOf(link), source);
    for (const other of [link.replace(edition, "2030"), link.replace("v2", "v3")])
      assert.is(await sourceOf(other), undefined);
  }
});

test("the examples are 2026 Loft without a warning", async () => {
  const folder = join(ROOT, "tools/playground/site/examples");
  for (const name of readdirSync(folder)) {
    const output = await transcript(readFileSync(join(folder, name), "utf8"), { edition: "2026" });
    assert.not.match(output, /^(warning|error|failure) at line/m, `${name}: ${output}`);
  }
});

(executablePath ? test : test.skip)("a new page is 2026, an old link 0.8.4, and the choice is kept", async () => {
  const browser = await (await import("playwright-core")).chromium.launch({ executablePath });
  try {
    const page = await browser.newPage();
    await page.route("**/*", (route) =>
      route.fulfill({ path: join(ROOT, "dist/playground", new URL(route.request().url()).pathname) }),
    );
    const open = async (address) => {
      await page.goto("about:blank");
      await page.goto(address);
      await page.locator(".cm-line", { hasText: "fn " }).first().waitFor();
    };
    const outcome = async () => {
      await page.click("#run");
      await page.waitForSelector("#status.finished");
      return [await page.inputValue("#edition"), await page.textContent("#output")];
    };
    await open(SITE);
    assert.is(await page.inputValue("#edition"), "2026");
    // It prints the length of a text of four characters and six bytes.
    await open(SITE + readFileSync(join(ROOT, "spec/fixtures/released/playground/link.txt"), "utf8").trim());
    assert.equal(await outcome(), ["0.8.4", "6\n"]);
    await page.selectOption("#edition", "2026");
    await open(SITE);
    assert.equal(await outcome(), ["2026", "4\n"]);
    await page.click("#share");
    await page.waitForURL(/#v2=/);
    const link = page.url();
    await page.selectOption("#edition", "0.8.4");
    await open(link);
    assert.equal(await outcome(), ["2026", "4\n"]);
    await page.selectOption("#edition", "0.8.4");
    await page.selectOption("#examples", { index: 2 });
    assert.is(await page.inputValue("#edition"), "2026");
  } finally {
    await browser.close();
  }
});

test.run();
