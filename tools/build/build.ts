/** Bundles the command line into dist/. One file with a code cache starts several times faster than many modules. */
import { chmodSync, rmSync } from "node:fs";
import { type BuildOptions, build } from "esbuild";
import { writeCodeCache } from "./code-cache.js";

const COMMON: BuildOptions = {
  bundle: true,
  platform: "node",
  target: "node20",
  format: "cjs",
  logLevel: "warning",
  define: { "import.meta.url": "bundleUrl" },
  supported: { "dynamic-import": false },
  external: ["piscina", "benchmark", "pngjs"],
};
const URL_OF_BUNDLE = 'const bundleUrl = require("node:url").pathToFileURL(__filename).href;';

rmSync("dist", { recursive: true, force: true });
await Promise.all([
  build({
    ...COMMON,
    entryPoints: ["tools/cli/main.ts"],
    outfile: "dist/loft-jit.cjs",
    banner: { js: `#!/usr/bin/env node\n"use strict";${URL_OF_BUNDLE}` },
  }),
  build({
    ...COMMON,
    entryPoints: ["tools/cli/thread-start.ts"],
    outfile: "dist/thread.cjs",
    banner: { js: `"use strict";${URL_OF_BUNDLE}` },
  }),
  build({
    ...COMMON,
    entryPoints: ["lib/host/node/services/serve.ts"],
    outfile: "dist/services.cjs",
    packages: "external",
    banner: { js: `"use strict";${URL_OF_BUNDLE}` },
  }),
  build({
    ...COMMON,
    entryPoints: ["bench/main.ts"],
    outfile: "dist/bench.cjs",
    packages: "external",
    banner: { js: `"use strict";${URL_OF_BUNDLE}` },
  }),
  build({
    ...COMMON,
    entryPoints: ["tools/cli/thread.ts"],
    outfile: "dist/engine.js",
    banner: { js: `(function (module, require, __filename, __dirname) {"use strict";${URL_OF_BUNDLE}` },
    footer: { js: "})" },
  }),
]);
chmodSync("dist/loft-jit.cjs", 0o755);
writeCodeCache();
