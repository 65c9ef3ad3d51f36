import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { scratch } from "../../support/paths.js";
import { passes, start, TIERS } from "../../support/peers.js";
import { transcript } from "../../support/transcript.js";

for (const tier of TIERS)
  test(`buffers, chains and files (${tier})`, async () => {
    const { cwd } = await passes("io/io.loft", { flags: [`--tier=${tier}`] });
    assert.is(readFileSync(join(cwd, "left-open.txt"), "utf8"), "kept");
  });

test("standard input is read as it comes, and a character that is split across reads stays whole", async () => {
  const { child, waitFor, ended } = start(`use io;
    fn main() {
      input = stdin();
      print("name? ");
      stdout().writeln(input.read_line());
      input.set_timeout(20);
      while !input.read_char() && input.error == TIMED_OUT { println("waiting"); input.set_timeout(0); println("{input.read_char()}"); break; }
      for line in stdin().lines() { stderr().write("<{line}>"); }
    }`);
  await waitFor(/name\? /);
  const euro = Buffer.from("€");
  child.stdin.write(Buffer.concat([Buffer.from("Zoë\n"), euro.subarray(0, 1)]));
  await waitFor(/waiting/);
  child.stdin.end(Buffer.concat([euro.subarray(1), Buffer.from("a\r\n\nlast")]));
  assert.equal(await ended, { status: 0, stdout: "name? Zoë\nwaiting\n€\n", stderr: "<a><><last>" });
});

test("a pipe streams through a program whose memory is limited to less", async () => {
  const source = `use io; fn main() { size = 0; for line in stdin().lines() { size += len(line) + 1; } println("{size}"); }`;
  const { child, ended } = start(source, { flags: ["--max-memory=64"] });
  const megabyte = Buffer.from(`${"é".repeat(511)}x\n`.repeat(1024));
  for (let count = 0; count < 128; count++) if (!child.stdin.write(megabyte)) await once(child.stdin, "drain");
  child.stdin.end();
  assert.equal(await ended, { status: 0, stdout: `${128 * 2 ** 20}\n`, stderr: "" });
});

test("named pipes are read and written, and waiting on one does not keep a signal from ending the program", async () => {
  const cwd = scratch();
  execFileSync("mkfifo", ["in", "out", "silent"], { cwd });
  const { child, waitFor, ended } = start(
    `use io;
    fn main() {
      said = open_file("in").read_to_end();
      reply = create_file("out");
      println("{reply.write(said.to_uppercase())} {reply.close()}");
      open_file("silent").read_line();
    }`,
    { cwd },
  );
  await writeFile(join(cwd, "in"), "é".repeat(100_000));
  assert.is(await readFile(join(cwd, "out"), "utf8"), "É".repeat(100_000));
  await waitFor(/true true/);
  child.kill("SIGTERM");
  assert.is((await ended).status, 143);
});

(existsSync("/dev/full") ? test : test.skip)("a write that is lost is reported", async () => {
  const { status, stdout, stderr } = await start(`use io;
    fn main() {
      closed = create_file("/dev/full");
      println("{closed.write("a")} {closed.close()} {closed.error}");
      create_file("/dev/full").write("b");
    }`).ended;
  assert.match(stdout, /^true false ENOSPC/);
  assert.match(stderr, /left open: ENOSPC/);
  assert.is(status, 1);
});

test("a host without services gives error values", async () => {
  const source = `use net; use http; use postgres;
    fn main() {
      for error in [stdin().error, tcp_listen(0).error, get("http://127.0.0.1/").error, connect("").error] { println(error[..18]); }
      println("{server(0).run()}");
    }`;
  assert.is(await transcript(source), `${"not available here\n".repeat(4)}false\n`);
});

test.run();
