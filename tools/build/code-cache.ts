import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { compiledWhole } from "../cli/code-cache.js";
import { loadBundle } from "../cli/load-bundle.js";

export function writeCodeCache(): void {
  const directory = resolve("dist", "engine");
  const names = readdirSync(directory);
  for (const path of names.map((name) => join(directory, name)))
    writeFileSync(`${path}.cache`, compiledWhole(readFileSync(path, "latin1"), path));
  // This proves that every piece loads.
  const { require } = loadBundle(directory, import.meta.url, createRequire(import.meta.url));
  for (const name of names) require(`./${name}`);
}
