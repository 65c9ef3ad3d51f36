/** The first example of each page that needs a peer, with only its addresses changed. */

import { createServer } from "node:http";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { docsPage, freePort, listen, start } from "../support/peers.js";

/** The examples do not say when they are listening, so this tries until one answers. */
async function answerOf(source: string, ask: () => Promise<string>) {
  const { child, seen } = start(source);
  while (child.exitCode === null && child.signalCode === null) {
    const answer = await ask().catch(() => setTimeout(50));
    if (answer === undefined) continue;
    child.kill("SIGKILL");
    return answer;
  }
  throw new Error(`the example ended: ${seen.stdout}${seen.stderr}`);
}

test("docs/io.md", async () => {
  const { child, ended } = start(docsPage("io").example);
  child.stdin.end("a\nb\n");
  assert.equal(await ended, { status: 0, stdout: "     1 a\n     2 b\n", stderr: "" });
});

test("docs/net.md", async () => {
  const port = await freePort();
  const source = docsPage("net").example.replace("7000", `${port}`);
  assert.is(await answerOf(source, () => text(connect(port, "127.0.0.1").end("a\nb"))), "A\nB\n");
});

test("docs/http.md", async () => {
  const weather = await listen(createServer((_, response) => response.end("Rain.")));
  const port = await freePort();
  const source = docsPage("http")
    .example.replace("8080", `${port}`)
    .replace(/https:[^"]*/, `http://127.0.0.1:${weather}`);
  const ask = async () => (await fetch(`http://127.0.0.1:${port}/hello/Ada`)).text();
  assert.is(await answerOf(source, ask), "Hello, Ada. Rain.");
});

test.run();
