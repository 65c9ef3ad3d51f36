/** What the package holds besides the command line: the API with its types, the runtime of bundles, and the playground. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { build, type Plugin } from "esbuild";
import ts from "typescript";
import { COMMON, URL_OF_BUNDLE } from "./node-options.js";
import { buildSite } from "./site.js";

/** The API's declarations reach no other file, so the compiler need not read the whole program. */
const TYPED_FILES = ["engine/entries/embedder.ts", "engine/embedding/types.ts"];

const ONE_FILE: Plugin = {
  name: "one-file",
  setup({ onResolve }) {
    onResolve({ filter: /^piscina$/ }, () => ({ path: resolve("tools/bundle/lanes.ts") }));
    onResolve({ filter: /\/installation\.js$/ }, () => ({ path: resolve("tools/bundle/installation.ts") }));
  },
};

function writeTypes(): void {
  for (const file of TYPED_FILES) {
    const { outputText, diagnostics = [] } = ts.transpileDeclaration(readFileSync(join("lib", file), "utf8"), {
      reportDiagnostics: true,
    });
    if (diagnostics.length > 0)
      throw new Error(`${file}: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText, "\n")}`);
    const path = join("dist/types", file.replace(/\.ts$/, ".d.ts"));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, outputText);
  }
}

const bundles = Promise.all([
  build({
    ...COMMON,
    entryPoints: ["lib/engine/entries/embedder.ts"],
    outfile: "dist/api.cjs",
    packages: "external",
    banner: { js: `"use strict";${URL_OF_BUNDLE}` },
  }),
  build({
    ...COMMON,
    entryPoints: ["tools/bundle/standalone.ts"],
    outfile: "dist/standalone.cjs",
    minify: true,
    // Optional add-ons, which the packages that ask for them do without.
    external: ["pg-native", "bufferutil", "utf-8-validate"],
    plugins: [ONE_FILE],
    banner: { js: URL_OF_BUNDLE },
  }),
  buildSite(),
]);
writeTypes();
await bundles;
