/**
 * Builds the engine as pieces that are read when they are needed. Node 20 can cache the compiled form of a
 * script but not of a module, and esbuild splits only modules; so each piece is turned into a function here.
 */

import { mkdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build, transform } from "esbuild";
import { digestOf } from "../cli/code-cache.js";
import { indexedArrays } from "./indexed-arrays.js";
import { COMMON } from "./node-options.js";

const ENTRY = "tools/cli/thread.ts";
const DIRECTORY = "dist/engine";
const DIGEST_LENGTH = 32;
const IMPORT = /^import (?:(\{[^}]*\}|\* as \w+|\w+) from )?("[^"]+");$/gm;
const EXPORT = /^export \{([^}]*)\};$/gm;

function asFunction(module: string): string {
  const body = module
    .replace(
      IMPORT,
      (_, names: string | undefined, path: string) =>
        `${names ? `const ${names.replace("* as ", "").replaceAll(" as ", ": ")} = ` : ""}require(${path});`,
    )
    .replace(EXPORT, (_, names: string) => `return {${names.replace(/([\w$]+) as ([\w$]+)/g, "$2: $1")}};`)
    .replace(/\bimport\((?=")/g, "load(");
  return `(function (require, load, bundleUrl) {"use strict";\n${body}})`;
}

/** `engine.js` and all that it imports outright. They share one file, since each file costs a fraction of a millisecond. */
function startingPieces(texts: ReadonlyMap<string, string>): Set<string> {
  const names = new Set(["./engine.js"]);
  for (const name of names)
    for (const [, , path] of texts.get(name)?.matchAll(IMPORT) ?? [])
      if (texts.has(JSON.parse(path))) names.add(JSON.parse(path));
  return names;
}

/** Each file gives an object of pieces by name. */
export async function buildEngine(): Promise<void> {
  const { outputFiles } = await build({
    ...COMMON,
    entryPoints: { engine: ENTRY },
    plugins: [indexedArrays(ENTRY)],
    outdir: DIRECTORY,
    format: "esm",
    splitting: true,
    minifySyntax: true,
    supported: {},
    write: false,
  });
  const texts = new Map(outputFiles.map(({ path, text }) => [`./${basename(path)}`, text]));
  const starting = startingPieces(texts);
  mkdirSync(DIRECTORY, { recursive: true });
  for (const names of [
    [...starting],
    ...[...texts.keys()].filter((name) => !starting.has(name)).map((name) => [name]),
  ]) {
    const source = `({${names.map((name) => `"${name}": ${asFunction(texts.get(name) as string)}`).join(",\n")}})`;
    const { code } = await transform(source, {
      minifyWhitespace: true,
      minifyIdentifiers: !process.env.LOFT_JIT_DEBUG,
    });
    const digest = digestOf(code).toString("hex").slice(0, DIGEST_LENGTH);
    writeFileSync(join(DIRECTORY, names[0]), `// ${process.versions.v8} ${digest}\n${code}`);
  }
}
