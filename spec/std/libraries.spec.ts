/** The table of libraries, and the names of operations, against the folders that they describe. */
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { LIBRARIES } from "../../lib/std/libraries.js";
import { ROOT } from "../support/paths.js";

const STD = join(ROOT, "lib/std");
/** As in "http/server.start". */
const OPERATION = /"([\w-]+)\/([\w-]+)\.(\w+)"/g;

function filesIn(folder: string, extension: string): string[] {
  return readdirSync(join(STD, folder)).filter((name) => name.endsWith(extension));
}

test("every library's folder has a row, which lists its modules", () => {
  const folders = readdirSync(STD).filter((name) => !name.includes(".") && name !== "common" && name !== "node");
  assert.equal(Object.keys(LIBRARIES).sort(), folders.sort());
  for (const [folder, { modules }] of Object.entries(LIBRARIES)) {
    const found = filesIn(folder, ".loft").map((name) => basename(name, ".loft"));
    assert.equal([...modules].sort(), found.sort());
  }
});

test("each native is loaded by its own symbol", async () => {
  for (const { symbols, load } of Object.values(LIBRARIES).flatMap(({ natives }) => natives))
    for (const symbol of Object.keys((await load()).NATIVES)) assert.match(symbol, symbols);
});

test("an operation that is named in full is where its name says", async () => {
  const paths = ["common", ...Object.keys(LIBRARIES)].flatMap((folder) =>
    filesIn(folder, ".ts").map((name) => join(STD, folder, name)),
  );
  const named = paths.flatMap((path) => [...readFileSync(path, "utf8").matchAll(OPERATION)]);
  assert.ok(named.length > 0);
  for (const [whole, library, file, name] of named) {
    const { OPERATIONS } = await import(`../../lib/std/${library}/node/${file}.ts`);
    assert.type(OPERATIONS[name], "function", whole);
  }
});

test.run();
