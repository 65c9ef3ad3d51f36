/** What the default library of 2026 does to the world outside a program: paths, files, the process, other editions. */
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { nodeHost } from "../../../lib/engine/entries/node-tools.js";
import { compile, EDITIONS } from "../../../lib/engine/entries/tools.js";
import { cli, runProgram } from "../../support/cli.js";
import { command } from "../../support/in-process.js";
import { scratch } from "../../support/paths.js";
import { MODES, transcript } from "../../support/transcript.js";

const IN_2026 = ["--edition", "2026"];

/** What the body of `main` prints in each edition, in every tier. */
async function assertPrints(body: string, expected: readonly [before: string, now: string]) {
  for (const [index, edition] of EDITIONS.entries())
    for (const settings of Object.values(MODES))
      assert.is(await transcript(`fn main() {\n${body}\n}`, { ...settings, edition }), expected[index]);
}

async function run2026(files: Parameters<typeof scratch>[0], prepare?: (directory: string) => void) {
  const directory = scratch(files);
  prepare?.(directory);
  return { directory, ...(await command(directory, "run", ...IN_2026, "--lib", "lib", "main.loft")) };
}

test("+= replaces a file in 0.8.4, and adds to it in 2026", () =>
  assertPrints(
    `file("a.txt").write("old");
     f = file("a.txt"); f += "1"; f += "2";
     println(file("a.txt").content());`,
    ["12\n", "old12\n"],
  ));

test("a second write through one File replaces again in 0.8.4, and continues in 2026", () =>
  assertPrints(
    `file("a.txt").write("a long old text");
     f = file("a.txt"); f.write("one"); f.write("two");
     println(file("a.txt").content());`,
    ["two\n", "onetwo\n"],
  ));

test("what has no text reads as empty in 0.8.4, and as null in 2026", () =>
  assertPrints(
    `mkdir("folder"); file("empty").write(""); f = file("binary"); f += 200 as u8;
     for path in ["missing", "folder", "binary", "empty"] { print("{file(path).content() == null} {file(path).lines()} "); }`,
    ["false [] false [] false [] false [] ", "true [] true [] true [] false [] "],
  ));

test("2026 says why a change failed", () =>
  assertPrints(
    `print("{mkdir("a/b")} {mkdir_all("a/b")} {mkdir_all("a/b")} {mkdir("a")} {delete("a")} {delete("none")} ");
     print("{move("none", "c")} {move("a/b", "a")} {move("a", "c")}");`,
    [
      "Other Ok Ok Other Other NotFound NotFound Other Ok",
      "NotFound Ok Ok Other IsDirectory NotFound NotFound Other Ok",
    ],
  ));

const READER = `use io;
fn sized(name: text) -> integer { len(file(name).content() ?? "") }
fn main() {
  print("{file("data.txt").content()} {open_file("data.txt").read_to_end()} {exists("../outer.txt")} ");
  total = 0;
  for name in [for _ in 0..2000 { "data.txt" }] par(count = sized(name), 2) { total += count; }
  print("{total}");
}`;

test("relative paths start at the program in 2026, unless #cwd or LOFT_PATHS say otherwise", () => {
  const cwd = scratch({
    "data.txt": "here",
    "outer.txt": "",
    "app/data.txt": "beside",
    "app/main.loft": READER,
    "app/cwd.loft": `#cwd\n${READER}`,
  });
  const output = (file: string, edition: string, LOFT_PATHS = "") =>
    cli(["run", "--edition", edition, `app/${file}.loft`], { cwd, env: { ...process.env, LOFT_PATHS } }).stdout;
  const [beside, here] = ["beside beside true 12000", "here here false 8000"];
  assert.equal(
    [output("main", "2026"), output("cwd", "2026", "program"), output("cwd", "2026"), output("main", "2026", "cwd")],
    [beside, beside, here, here],
  );
  assert.is(output("main", "0.8.4", "program"), here);
});

test("the path of a Unix socket starts at the program too", () => {
  const source = `use net; fn main() {
    listener = unix_listen("s");
    print("{exists("s")} {unix_connect("s").ok()} {listener.error}");
  }`;
  const cwd = scratch({ "app/main.loft": source });
  assert.is(cli(["run", ...IN_2026, "app/main.loft"], { cwd }).stdout, "true true ");
});

test("a bundle's paths start beside the bundle", () => {
  const cwd = scratch({
    "src/main.loft": 'fn main() { print(file("data").content() ?? "none"); }',
    "out/data": "found",
  });
  cli(["build", ...IN_2026, "src/main.loft", "-o", "out/app.cjs"], { cwd });
  assert.is(execFileSync(process.execPath, ["out/app.cjs"], { cwd, encoding: "utf8" }), "found");
});

test("a name that some system cannot hold counts as missing, with one warning", async () => {
  const { stdout, stderr, directory } = await run2026({
    "Notes.txt": "kept",
    "sub/in.txt": "inner",
    "main.loft": `fn main() {
      for name in ["a:b", "q?", "aux.txt", "dot.", "gap ", "notes.txt", "SUB/new", "a:b"] {
        print("{file(name).write("x")} {exists(name)} ");
      }
      println("{file("sub\\\\in.txt").content()} {file("sub\\\\").files()[0].path} {file("auxiliary").write("x")}");
    }`,
  });
  assert.is(stdout, `${"Other false ".repeat(8)}inner sub/in.txt Ok\n`);
  assert.is(stderr.match(/counts as missing/g)?.length, 7);
  assert.match(stderr, "'notes.txt' differs from the existing 'Notes.txt' only in case");
  assert.equal(readdirSync(directory).sort(), ["Notes.txt", "auxiliary", "main.loft", "sub"]);
});

test("directories, links, times and bytes", async () => {
  const source = `fn main() {
    println("{list_dir("d")} {list_dir("d/b") == null} {list_dir("none") == null} {mtime("d/b")} {mtime("none")}");
    for path in ["d", "d/b", "link", "none"] { print("{is_dir(path)},{is_file(path)},{is_symlink(path)} "); }
    println("{rmdir("d")} {rmdir("d/b")} {rmdir("none")} {mkdir("e")} {list_dir("e")} {rmdir("e")}");
    println("{write_bytes("d/b", [0, 255])} {file_map("d/b")} {read_bytes("none") == null} {write_bytes("none/b", [1])}");
    println("{file("d/a").lines()} {directory("x") == source_dir().join("x")}");
  }`;
  const { stdout, directory } = await run2026({ "main.loft": source, "d/b": "old", "d/a": "1\r\n\n2\r3\n" }, (at) => {
    symlinkSync("d", join(at, "link"));
    utimesSync(join(at, "d/b"), 1, 1234.5);
  });
  assert.equal(stdout.split("\n"), [
    '["a","b"] true true 1234 0',
    "true,false,false false,true,false true,false,true false,false,false NotEmpty Other NotFound Ok [] Ok",
    "true [0,255] true false",
    '["1","","2\r3"] true',
    "",
  ]);
  assert.equal([...readFileSync(join(directory, "d/b"))], [0, 255]);
});

test("exit ends the program quietly with its status, from a par worker too", async () => {
  const plain = await run2026({
    "main.loft": `fn main() { eprintln("é"); print("before"); n = "".find("x") ?? exit(3); print("after {n}"); }`,
  });
  assert.equal([plain.status, plain.stdout, plain.stderr], [3, "before", "é\n"]);
  const source = `fn work(n: integer) -> integer { if n == 2900 { exit(7); } if n % 1000 == 0 { eprint("{n} "); } n }
    fn main() { for n in [for i in 0..4000 { i }] par(_done = work(n), 2) {} print("after"); }`;
  assert.equal(runProgram(source, IN_2026), { status: 7, stdout: "", stderr: "0 1000 2000 " });
});

test("the process: standard input, directories and dates", () => {
  const source = `fn main() {
    host_output("ready");
    println("{host_input()}|{host_input(0)}|{temp_dir()} {cache_dir()} {user_directory("x")} {env_variable("EMPTY") == ""}");
    println("{now()} {ymd_days_ago(-1)} {ymd_days_ago(31)} {now()}");
  }`;
  const env = { ...process.env, TMPDIR: "/some/tmp", XDG_CACHE_HOME: "/cache", HOME: "/home/me", EMPTY: "" };
  const { stdout, stderr } = runProgram(source, IN_2026, { input: "a\né", env });
  const lines = stdout.trimEnd().split("\n");
  assert.equal([stderr, ...lines.slice(0, 2)], ["ready\n", "a", "é||/some/tmp /cache/loft /home/me/x true"]);
  const [before, today, earlier, after] = lines[2].split(" ");
  // Midnight may pass between two calls.
  const dates = (days: number) =>
    [before, after].map((now) => new Date(+now - days * 86_400_000).toJSON().slice(0, 10));
  assert.ok(dates(0).includes(today) && dates(31).includes(earlier), lines[2]);
});

/** A package beside the main file. */
function packageOf(name: string, edition: string, source: string) {
  return {
    [`lib/${name}/loft.toml`]: `[package]\nname = "${name}"\nversion = "1.0.0"\nedition = "${edition}"\n`,
    [`lib/${name}/src/${name}.loft`]: source,
  };
}

test("packages of both editions share JsonValue, FileResult and File", async () => {
  const directory = scratch({
    "log.txt": "old",
    ...packageOf(
      "modern",
      "2026",
      `pub fn big() -> JsonValue { json_parse("9007199254740993") }
       pub fn append(f: File) { f += "+"; }
       pub fn tidy() -> FileResult { rmdir("lib") }`,
    ),
    "main.loft": `use modern;
      fn main() {
        append(file("log.txt"));
        println("{big().kind()} {big().as_long()} {big().as_number()} {big():j} {json_parse("3")} {len("é")}");
        println("{file("log.txt").content()} {tidy()} {tidy().ok()}");
        match json_parse("3") { JNull | JBool | JNumber | JString | JArray | JObject => print("covered") }
      }`,
  });
  assert.equal(await command(directory, "run", "--edition", "0.8.4", "--lib", "lib", "main.loft"), {
    status: 0,
    stdout:
      "JInteger 9007199254740993 9007199254740992 9007199254740993 JNumber {value:3} 2\nold+ NotEmpty false\ncovered",
    stderr: "",
  });
});

test("a built-in library gives a JInteger only to a program that is all 2026", async () => {
  const kindOfBody = 'ok().with_json("3").body_json().kind()';
  const alone = await run2026({ "main.loft": `use http; fn main() { print(${kindOfBody}); }` });
  const mixed = await run2026({
    ...packageOf("early", "0.8.4", `use http; pub fn kind_of_body() -> text { ${kindOfBody} }`),
    "main.loft": "use early; fn main() { print(kind_of_body()); }",
  });
  assert.equal([alone.stdout, mixed.stdout], ["JInteger", "JNumber"]);
});

test("a 2026 script parses only what it can reach of both preludes, and 0.8.4 sees none of the later", () => {
  const host = nodeHost({ write: () => undefined, writeError: () => undefined });
  const { files, hasErrors } = compile("main.loft", "fn main() { println(chr(65)); }", { host, edition: "2026" });
  const kept = files.flatMap(({ text }) => text.match(/(?<=^(pub )?(fn|struct|enum) )\w+/gm) ?? []);
  assert.equal([hasErrors, kept.sort()], [false, ["character_of", "chr", "main", "next", "print", "println"]]);
  for (const use of ["chr(65)", "exit(1)", "JInteger { value: 1 }", "NotEmpty"])
    assert.ok(compile("main.loft", `fn main() { ${use}; }`, { host, edition: "0.8.4" }).hasErrors, use);
});

test.run();
