/** The package as a user gets it. It is packed from a copy, since packing builds dist/ anew under the other specs. */
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ROOT, scratch } from "../../support/paths.js";

const app = scratch({ "package.json": '{ "type": "module" }' });
const installed = join(app, "node_modules", "loft-jit");
let manifest = { bin: {}, dependencies: {} };

function inApp(file, ...args) {
  const { status, stdout, stderr } = spawnSync(file, args, { cwd: app, encoding: "utf8", timeout: 300_000 });
  return { status, stdout, stderr };
}

test.before(() => {
  const copy = scratch();
  for (const name of ["package.json", "tsconfig.json", ".gitignore", "lib", "jit", "tools", "bench", "docs"])
    cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), join(copy, "node_modules"));
  execFileSync("npm", ["pack", "--silent", "--offline", "--ignore-scripts=false"], { cwd: copy });
  mkdirSync(installed, { recursive: true });
  const tarball = readdirSync(copy).find((name) => name.endsWith(".tgz"));
  execFileSync("tar", ["-xzf", join(copy, tarball), "-C", installed, "--strip-components=1"]);
  // What npm would fetch, without a registry: the declared dependencies, and no others.
  manifest = JSON.parse(readFileSync(join(installed, "package.json"), "utf8"));
  for (const name of Object.keys(manifest.dependencies)) {
    mkdirSync(dirname(join(app, "node_modules", name)), { recursive: true });
    symlinkSync(join(ROOT, "node_modules", name), join(app, "node_modules", name));
  }
});

test("the command runs a par program, and has its other parts", () => {
  const bin = join(installed, manifest.bin["loft-jit"]);
  const { status, stdout, stderr } = inApp(bin, "run", join(ROOT, "tools/playground/site/examples/5-primes.loft"));
  assert.equal([status, stderr], [0, ""]);
  assert.match(stdout, "148933 primes below 2000000");
  for (const args of [
    ["init", "demo"],
    ["build", "--project", "demo"],
    ["playground", "--export", "site"],
  ])
    assert.is(inApp(bin, ...args).status, 0, args.join(" "));
});

test("the examples of docs/embedding.md print what it says, and nothing else", () => {
  const page = readFileSync(join(ROOT, "docs/embedding.md"), "utf8");
  const examples = [...page.matchAll(/^```js\n(.*?)^```\n+```output\n(.*?)^```$/gms)];
  assert.is(examples.length, page.match(/^```js$/gm).length);
  for (const [, code, stdout] of examples) {
    writeFileSync(join(app, "example.js"), code);
    assert.equal(inApp(process.execPath, "example.js"), { status: 0, stdout, stderr: "" });
  }
});

test("its types check a strict user, and catch a mistake", () => {
  writeFileSync(
    join(app, "use.ts"),
    `import { compile, LoftError, type LoftValue, type RunResult } from "loft-jit";
const program = compile("fn main() {}", { libraries: { a: "" } });
const result: RunResult = await program.run({ tier: "jit", natives: { f: (n: number) => n + 1 } });
const value: LoftValue | undefined = (await program.load()).call("f", 1n, [{ a: "b" }]);
export const seen = [result.failure?.stack[0]?.line, value, new LoftError([]).diagnostics];
// @ts-expect-error
await program.run({ tier: "turbo" });
`,
  );
  const flags = ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2022", "--lib", "es2022", "use.ts"];
  const { status, stdout } = inApp(process.execPath, join(ROOT, "node_modules/typescript/bin/tsc"), ...flags);
  assert.equal([status, stdout], [0, ""]);
});

test.run();
