/** The check of imports, on a scratch copy of the architecture page and its folders that holds only planted files. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { PAGE, readFolders } from "../../../tools/lint/folders.js";
import { ROOT, scratch } from "../../support/paths.js";

const page = readFileSync(join(ROOT, PAGE), "utf8");
const folders = [...readFolders().map(({ path }) => path), "lib/engine/entries"];
const TARGETS = Object.fromEntries(folders.map((path) => [`${path}/target.ts`, "export type T = 1;"]));

function lint(files: Record<string, string>) {
  const args = ["--import", import.meta.resolve("tsx"), join(ROOT, "tools/lint/imports.ts")];
  const cwd = scratch({ [PAGE]: page, ...TARGETS, ...files });
  const { status, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8", timeout: 120_000 });
  return { status, stderr, errors: stderr.match(/^error: .*/gm) ?? [] };
}

test("what the page allows passes, and a folder's own subfolders make no cycle", () => {
  const { status, stderr } = lint({
    "jit/a.ts": 'import "./passes/a.js"; import "../lib/ir/target.js";',
    "jit/passes/a.ts": 'import "../target.js";',
    "lib/check/calls/a.ts": 'import "../types/target.js"; import "../../syntax/target.js";',
    "lib/host/node/a.ts": 'import "node:fs";',
    "tools/cli/a.ts": 'import "node:fs"; import "../../lib/engine/entries/target.js";',
  });
  assert.equal([status, stderr], [0, ""]);
});

test("each forbidden import is named, also one of a type and a dynamic one", () => {
  const planted = {
    "lib/ir/plain.ts": 'import "../check/target.js";',
    "lib/ir/type.ts": 'import type { T } from "../check/target.js"; export type U = T;',
    "lib/ir/inline-type.ts": 'export type U = import("../check/target.js").T;',
    "lib/ir/dynamic.ts": 'export const load = () => import("../check/target.js");',
    "lib/check/types/room.ts": 'import "../calls/target.js";',
    "lib/runtime/node.ts": 'import "node:fs";',
    "lib/runtime/bare.ts": 'export const load = () => import("fs");',
    "lib/unlisted/a.ts": 'import "../ir/target.js";',
    "tools/cli/bench.ts": 'import "../../bench/target.js";',
    "tools/cli/inner.ts": 'import "../../lib/engine/target.js";',
    "bench/inner.ts": 'import "../lib/host/target.js";',
  };
  const { status, errors } = lint(planted);
  assert.is(status, 1);
  assert.equal(errors.map((line) => line.split(" ")[1]).sort(), Object.keys(planted).sort());
});

test("a cycle between folders fails, even where no file is part of one", () => {
  const { status, stderr, errors } = lint({
    "tools/cli/a.ts": 'import "../project/target.js";',
    "tools/project/deeper/a.ts": 'import "../../files/target.js";',
    "tools/files/a.ts": 'import "../cli/target.js";',
  });
  assert.equal([status, errors.length], [1, 1], stderr);
  assert.match(stderr, "tools/cli → tools/project → tools/files → tools/cli");
  assert.match(stderr, "tools/project/deeper/a.ts imports tools/files/target.ts");
});

test("the page decides what is allowed, but cannot allow a cycle", () => {
  const { status, errors } = lint({
    [PAGE]: page.replace(/^(\| `lib\/syntax` \|.*\|) nothing \|$/m, "$1 `lib/check` |"),
    "lib/syntax/a.ts": 'import "../check/types/target.js";',
    "lib/check/calls/a.ts": 'import "../../syntax/target.js";',
  });
  assert.equal([status, errors], [1, ["error: a cycle between folders: lib/check → lib/syntax → lib/check"]]);
});

test.run();
