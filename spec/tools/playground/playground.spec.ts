import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import type { Browser, Page } from "playwright-core";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { cli } from "../../support/cli.js";
import { CLI, ROOT, scratch } from "../../support/paths.js";
import { transcript } from "../../support/transcript.js";

const executablePath =
  process.env.CHROMIUM ??
  (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find((path) => existsSync(path));
if (!executablePath) console.log("skipped: the playground in a browser, since there is no chromium on the PATH");
const inBrowser = executablePath ? test : test.skip;

const EXAMPLES = join(ROOT, "tools/playground/site/examples");
const PAR = `struct Job { n: integer }
fn work(job: const Job) -> text { sum = 0; for i in 0..300000 { sum += i % 7; } print("{job.n};"); "é{sum + job.n}" }
fn main() { jobs = [for n in 0..40 { Job { n: n } }]; for job in jobs par(word = work(job), 2) { print(word); } }`;
const numbers = Array.from({ length: 40 }, (_, n) => n);
const PAR_OUTPUT = numbers.map((n) => `${n};`).join("") + numbers.map((n) => `é${899997 + n}`).join("");

let server: ChildProcess;
let address = "";
let browser: Browser;
let page: Page;
const requests = [];
const pageErrors = [];

test.before(async () => {
  server = spawn(process.execPath, [CLI, "playground", "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
  process.on("exit", () => server.kill());
  [address] = /http\S+/.exec((await once(server.stdout, "data")).toString());
  if (!executablePath) return;
  browser = await (await import("playwright-core")).chromium.launch({ executablePath });
  page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  page.on("request", (request) => requests.push(request.url()));
  page.on("pageerror", (error) => pageErrors.push(error.message));
  await page.goto(address);
});

test.after(async () => {
  await browser?.close();
  server.kill();
});

const source = async () => (await page.locator(".cm-line").allTextContents()).join("\n");
const showing = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();

async function type(text) {
  await page.focus(".cm-content");
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

async function run(text?) {
  if (text) await type(text);
  await page.keyboard.press("Control+Enter");
  await page.waitForSelector("#status:not(.running)");
  return { output: await page.textContent("#output"), status: await page.textContent("#status") };
}

test("the server is on loopback, isolates the page, and has nothing but the site", async () => {
  assert.match(address, "http://127.0.0.1:");
  assert.is((await fetch(address)).headers.get("cross-origin-embedder-policy"), "require-corp");
  assert.is((await fetch(`${address}..%2floft-jit.cjs`)).status, 404);
  assert.match(cli(["playground", "--port", new URL(address).port]).stderr, "EADDRINUSE");
});

inBrowser("every example prints what it does under Node", async () => {
  for (const [index, name] of readdirSync(EXAMPLES).sort().entries()) {
    await page.selectOption("#examples", { index: index + 1 });
    const { output, status } = await run();
    assert.match(status, /^Finished/, name);
    assert.fixture(output, await transcript(readFileSync(join(EXAMPLES, name), "utf8")), name);
  }
  assert.is(await page.locator(".loft-keyword").first().textContent(), "fn");
});

inBrowser("an error is marked in the editor and shown, and so is a failure", async () => {
  assert.match((await run('fn main() {\n  println("😀 {nope}");\n}')).output, /Unknown variable.*\n.*main\.loft:2:/);
  await showing(".cm-lintRange-error", /^nope$/);
  const { output, status } = await run('fn main() {\n  print("a");\n  panic("now");\n}');
  assert.match(output, /^aerror: panic: now\n.*main\.loft:3:/);
  assert.is(status, "The program failed.");
});

inBrowser("output streams from an endless loop, which the button or Escape stops", async () => {
  for (const [body, stop] of [
    ["", () => page.click("#stop")],
    ['println("more");', () => page.keyboard.press("Escape")],
  ]) {
    await type(`fn main() { println("begun"); while true { ${body} } }`);
    await page.click("#run");
    await showing("#output", body ? "The rest of the output is not shown" : "begun");
    assert.is(await page.textContent("#status"), "Running…");
    await stop();
    await showing("#status", "Stopped");
  }
});

inBrowser("output is text, never markup", async () => {
  assert.is((await run('fn main() { print("<img src=x><b>b</b>"); }')).output, "<img src=x><b>b</b>");
  assert.is(await page.locator("#output img, #output b").count(), 0);
});

inBrowser("the arrow keys reach the IR, the JavaScript and the chart", async () => {
  await type('fn main() { sum = 0; for i in 0..200000 { sum += i; } println("{sum}"); }');
  await page.focus("#tab-output");
  for (const [panel, text] of [
    ["#ir", "int.add"],
    ["#quick", "main_quick"],
    ["#js", "function"],
  ]) {
    await page.keyboard.press("ArrowRight");
    await showing(panel, text);
  }
  for (const key of ["ArrowRight", "Tab", "Enter"]) await page.keyboard.press(key);
  await showing("#verdict", "All printed the same");
  for (const tier of ["interp", "quick", "auto"]) assert.match(await page.textContent(`#time-${tier}`), /^[\d.]+ m?s$/);
});

inBrowser("a link carries the formatted program, and does not run it; a damaged one says so", async () => {
  await type('fn main(){println("é😀");}');
  await page.click("#format");
  await showing("#status", "Formatted");
  await page.click("#share");
  await showing("#status", "The link is");
  const link = page.url();
  await type("// something else");
  await page.goto("about:blank");
  await page.goto(link);
  await showing("#status", "Opened a shared program");
  assert.is(await source(), 'fn main() { println("é😀"); }\n');
  await page.goto(link.slice(0, -6));
  await showing("#status", "damaged");
});

inBrowser("par uses workers, and their results and prints arrive in order", async () => {
  const { output, status } = await run(PAR);
  assert.is(output, PAR_OUTPUT);
  assert.match(status, /other threads did \d+ of 40 elements/);
  if ((await page.evaluate("navigator.hardwareConcurrency")) < 2) return;
  // Doubles the work until a lane is up in time for a share of it, however slow the machine.
  for (let passes = 2_100_000; ; passes *= 2) {
    const longer = await run(PAR.replace("300000", `${passes}`));
    assert.match(longer.output, `38;39;é${passes * 3}é${passes * 3 + 1}`);
    if (!longer.status.includes("did 0 of")) break;
    assert.ok(passes < 1e8, "no lane ever helped");
  }
});

inBrowser("on a narrow screen everything fits; nothing came from elsewhere, and nothing threw", async () => {
  await page.setViewportSize({ width: 340, height: 640 });
  for (const selector of ["#run", "#share", "#editor", "#tab-speed", "#output", "#status"]) {
    const { x, y, width, height } = await page.locator(selector).boundingBox();
    assert.ok(x >= 0 && x + width <= 340 && y + height <= 640, selector);
  }
  assert.equal([requests.filter((url) => !url.startsWith(address)), pageErrors], [[], []]);
});

inBrowser("exported to a plain host, under a folder, par runs in sequence and says so", async () => {
  const root = scratch();
  assert.is(cli(["playground", "--export", join(root, "loft")]).status, 0);
  const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
  const plain = createServer(({ url }, response) => {
    if (!existsSync(join(root, url))) response.writeHead(404).end();
    else response.writeHead(200, { "Content-Type": types[extname(url)] }).end(readFileSync(join(root, url)));
  });
  await once(plain.listen(0, "127.0.0.1").unref(), "listening");
  await page.goto(`http://127.0.0.1:${plain.address().port}/loft/index.html`);
  const { output, status } = await run(PAR);
  assert.is(output, PAR_OUTPUT);
  assert.match(status, "par ran in sequence: this page is not cross-origin isolated");
});

test.run();
