/**
 * Builds the engine as pieces that are read when they are needed. Node 20 can cache the compiled form of a
 * script but not of a module, and esbuild splits only modules; so each piece is turned into a function here.
 */
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { build, transform } from "esbuild";
import { COMMON } from "./node-options.js";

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

export async function buildEngine(): Promise<void> {
  const { outputFiles } = await build({
    ...COMMON,
    entryPoints: { engine: "tools/cli/thread.ts" },
    outdir: "dist/engine",
    format: "esm",
    splitting: true,
    supported: {},
    write: false,
  });
  for (const { path, text } of outputFiles) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(
      path,
      (await transform(asFunction(text), { minifyWhitespace: true, minifyIdentifiers: !process.env.LOFT_JIT_DEBUG }))
        .code,
    );
  }
}
