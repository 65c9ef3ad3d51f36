/** The files of one `test` command share their libraries and the cores, and each must still mean what it does alone. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { cli } from "../../support/cli.js";
import { ROOT, scratch } from "../../support/paths.js";

const SHOP = `
pub struct Item { id: integer, price: integer }
pub fn total(items: vector<Item>) -> integer { t = 0; for item in items { t += item.price; } t }
pub fn spin(n: integer) -> integer { t = 0; for i in 0..n { t = (t + i) % 1000; } t }
pub fn renumber(item: Item) { item.id += 1; }
fn make_table() -> vector<integer> { println("making the table"); [1, 2, 3] }
pub TABLE = make_table();
pub fn lookup(n: integer) -> integer { t = 0; for i in 0..n { t += TABLE[i % 3]; } t }
pub fn first<T>(items: vector<T>) -> T { items[0] }
`;
const LIBRARIES = {
  "lib/shop.loft": SHOP,
  "lib/other.loft": "pub fn twice(self: integer) -> integer { self * 2 }",
};
const using = (body: string, header = "") => `use shop;\n${header}\nfn test_it() { ${body} }`;
const plain = using('println("{spin(3000)} {total([Item { price: 4 }])}");');

function inOrder(sources: string[]) {
  return Object.fromEntries(sources.map((source, index) => [`t/${String(index).padStart(3, "0")}.loft`, source]));
}

function run(cwd: string, ...words: string[]) {
  return cli(["test", "--lib", "lib", ...words], { cwd });
}

/** Gives the report, after holding it against those of a command for each file. */
function sameAsAlone(sources: string[], ...flags: string[]) {
  const files = inOrder(sources);
  const cwd = scratch({ ...LIBRARIES, ...files });
  const report = ({ stdout }) => stdout.slice(0, stdout.lastIndexOf("\ntest result"));
  const alone = Object.keys(files).map((path) => run(cwd, ...flags, path));
  const together = run(cwd, "--jobs=1", ...flags, "t");
  assert.fixture(report(together), alone.map(report).join(""));
  assert.fixture(together.stderr, alone.map(({ stderr }) => stderr).join(""));
  return together.stdout;
}

test("a library's code is compiled once for all files", () => {
  const { stderr, stdout } = run(scratch({ ...LIBRARIES, ...inOrder([plain, plain, plain]) }), "--trace-jit", "t");
  assert.match(stdout, "ok. 3 passed; 3 files");
  assert.is(stderr.match(/(quick code for|compiled loop in) spin/g)?.length, 1);
});

for (const edition of ["0.8.4", "2026"]) {
  const flag = `--edition=${edition}`;

  test(`${edition}: each file has its own constants, also in code that an earlier one had compiled`, () => {
    const source = using('println("{lookup(3000)}");');
    assert.is(sameAsAlone([source, source, source], flag).match(/making the table\n6000/g)?.length, 3);
  });

  test(`${edition}: files have types and functions of the same names, and their own warnings and failures`, () => {
    const own = (type: string, value: string) =>
      using(
        `idle = 1; println("{first([Own { v: ${value} }])} {helper()}"); assert(helper() == 1);`,
        `struct Own { v: ${type} }\nfn helper() -> integer { ${value.length} }`,
      );
    assert.match(sameAsAlone([own("integer", "7"), own("text", '"x"'), plain], flag), "FAILED. 1 failed;");
  });

  test(`${edition}: no file sees the methods, functions or libraries of another`, () => {
    const report = sameAsAlone(
      [
        using(
          'println("{Item { price: 2 }.taxed()}");',
          "fn taxed(self: Item) -> integer { self.price * 2 }\npub fn own() {}",
        ),
        plain,
        `use other;\n${using('n = 2; println("{n.twice()}");')}`,
        using('println("{Item {}.taxed()}");'),
        using('n = 2; println("{n.twice()}");'),
        using("own();"),
        plain,
      ],
      flag,
    );
    assert.match(report, "FAILED. 3 failed;");
  });

  test(`${edition}: the programs of the edition specs give in batches what they give alone`, () => {
    const directory = join(ROOT, "spec/editions");
    const paths = readdirSync(directory, { recursive: true })
      .map(String)
      .filter((path) => path.endsWith(".loft"))
      .sort();
    const sources = paths.map((path) => readFileSync(join(directory, path), "utf8"));
    // A file with arguments is compiled alone.
    const [together, alone] = ["//", "// @ARGS: -O2"].map((heading) => {
      const files = inOrder(sources.map((source) => `${heading}\nuse idle;\n${source}`));
      return run(scratch({ "lib/idle.loft": "pub fn idle() { for _ in 0..1 {} }", ...files }), "--jobs=1", flag, "t");
    });
    assert.match(alone.stdout, /; [1-9]\d+ passed; /);
    assert.fixture(together.stdout, alone.stdout);
    assert.fixture(together.stderr, alone.stderr);
  });

  test(`${edition}: a file that makes a library's field a key does not do so for the others`, () => {
    const keyed = using(
      's = Store {}; s.byPrice += [Item { price: 1 }]; println("{len(s.byPrice)}");',
      "struct Store { byPrice: hash<Item[price]> }",
    );
    const writer = using('item = Item {}; item.price = 3; println("{item.price}");');
    assert.match(sameAsAlone([writer, plain, keyed, writer, plain], flag), "ok. 5 passed");
  });
}

test("a file with par, one with arguments and a faulty library are all as they are alone", () => {
  const parallel = using('t = 0; for n in [100, 200] par(s = spin(n), 2) { t += s; } println("{t}");');
  const wrapping = `// @ARGS: --int-overflow=wrapping\n${using('n = 9223372036854775807; println("{n + 2}");')}`;
  assert.match(
    sameAsAlone([plain, parallel, wrapping, plain, "use absent;\nfn test_it() {}", plain]),
    "1 failed; 5 passed",
  );
});

test("each file starts its own random generator", () => {
  const source = `use random;\n${using('t = 0; for _ in 0..3000 { t += rand(0, 9); } println("{t}");')}`;
  assert.is(new Set(sameAsAlone([source, source], "--edition=2026").match(/^\d+$/gm)).size, 1);
});

/** It gives a helper the time to start and to do the later files. */
const slow = using("until = ticks() + 2500000; while ticks() < until {}");

test("a helper's files are reported in order, and were run before their turn", () => {
  const stamped = (name: string) => using(`println("${name} {now()}");`);
  const first = using('until = ticks() + 4000000; while ticks() < until {} println("first {now()}");');
  const cwd = scratch({
    ...LIBRARIES,
    ...inOrder([first, stamped("second"), using("assert(false);"), stamped("fourth")]),
  });
  const { stdout, status } = run(cwd, "--jobs=2", "t");
  const stamps = [...stdout.matchAll(/^(\w+) (\d+)$/gm)];
  assert.equal([status, stamps.map(([, name]) => name)], [1, ["first", "second", "fourth"]]);
  assert.match(stdout, /01\.loft.*\n.*FAIL {2}t\/002\.loft::test_it.*\n.*\nfourth/);
  assert.ok(Number(stamps[2][2]) < Number(stamps[0][2]));
});

test("files that pass things on through the disk still do so in their order", () => {
  const append = (word: string) =>
    using(`before = file("log.txt").content(); file("log.txt").write("{before}${word}");`);
  const reader = using('println("read {file("log.txt").content()} {exists("made.txt")}");');
  const maker = using('file("made.txt").write("x");');
  const cwd = scratch({
    ...LIBRARIES,
    "log.txt": "0",
    ...inOrder([slow, append("a"), reader, maker, append("b"), reader]),
  });
  const { stdout } = run(cwd, "--jobs=3", "t");
  assert.equal(stdout.match(/^read .*/gm), ["read 0a false", "read 0ab true"]);
  assert.is(readFileSync(join(cwd, "log.txt"), "utf8"), "0ab");
});

test("--jobs takes a number from 1", () => {
  assert.match(run(scratch(inOrder([plain])), "--jobs=0", "t").stderr, "--jobs must be at least 1");
});

test.run();
