/** The engine's code cache under a Node version other than the one that built it. */
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { CLI, scratch } from "../../support/paths.js";

/** A copy of the installation whose pieces name another V8. */
function builtElsewhere(): string {
  const [ours, root] = [dirname(dirname(CLI)), scratch({ "hello.loft": 'fn main() { println("hello"); }' })];
  fs.cpSync(join(ours, "dist"), join(root, "dist"), { recursive: true });
  fs.copyFileSync(join(ours, "package.json"), join(root, "package.json"));
  fs.symlinkSync(join(ours, "lib"), join(root, "lib"));
  for (const name of fs.readdirSync(join(root, "dist/engine")).filter((each) => each.endsWith(".js"))) {
    const path = join(root, "dist/engine", name);
    fs.writeFileSync(path, fs.readFileSync(path, "latin1").replace(process.versions.v8, "1.0"), "latin1");
  }
  return root;
}

const root = builtElsewhere();

/** Gives the files in the cache folder afterwards. */
function sayHello(cache: string, command = join(root, "dist/loft-jit.cjs")): string[] {
  const env = { ...process.env, XDG_CACHE_HOME: cache };
  const { status, stdout, stderr } = spawnSync(process.execPath, [command, "run", "hello.loft"], {
    cwd: root,
    env,
    encoding: "utf8",
  });
  assert.equal([status, stdout, stderr], [0, "hello\n", ""]);
  if (!fs.statSync(cache).isDirectory()) return [];
  const paths = fs.readdirSync(cache, { recursive: true }).map((name) => join(cache, name as string));
  return paths.filter((path) => fs.statSync(path).isFile());
}

test("the version that built it writes nothing", () => {
  assert.equal(sayHello(scratch(), CLI), []);
});

test("another version makes its own once, and again if that is damaged or others may write to it", () => {
  const cache = scratch();
  const made = sayHello(cache);
  assert.ok(made.length > 0 && made.every((path) => path.includes(process.versions.v8)));
  const [path] = made;
  const isReplacedAfter = (change: () => void): boolean => {
    change();
    const before = fs.statSync(path).ino;
    assert.equal(sayHello(cache), made);
    return fs.statSync(path).ino !== before;
  };
  const flip = (): void =>
    fs.writeFileSync(
      path,
      fs.readFileSync(path).map((byte, at) => (at % 999 === 998 ? ~byte : byte)),
    );
  const changes = [() => undefined, flip, () => fs.truncateSync(path, 10), () => fs.chmodSync(path, 0o666)];
  assert.equal(changes.map(isReplacedAfter), [false, true, true, true]);
});

test("a cache folder that cannot be written to does no harm", () => {
  assert.equal(sayHello(join(scratch({ taken: "a file" }), "taken")), []);
});

test.run();
