/** Bundles the command line into dist/. A few files with a code cache start several times faster than many modules. */
import { chmodSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { writeCodeCache } from "./code-cache.js";
import { buildEngine } from "./engine.js";
import { COMMON, URL_OF_BUNDLE } from "./node-options.js";

/** Each is read only by the command, or the program, that needs it. */
const PARTS = {
  "code-cache": "tools/cli/code-cache.ts",
  services: "lib/engine/entries/services.ts",
  bench: "bench/main.ts",
  project: "tools/project/main.ts",
  dependencies: "tools/test-runner/with-dependencies.ts",
  playground: "tools/playground/serve.ts",
};

/** For the two that a run waits for, which have no code cache: less text is parsed sooner. */
const COMPACT = { minifyWhitespace: true, minifyIdentifiers: !process.env.LOFT_JIT_DEBUG };

rmSync("dist", { recursive: true, force: true });
await Promise.all([
  build({
    ...COMMON,
    ...COMPACT,
    entryPoints: ["tools/cli/main.ts"],
    outfile: "dist/loft-jit.cjs",
    banner: { js: `#!/usr/bin/env node\n"use strict";${URL_OF_BUNDLE}` },
  }),
  build({
    ...COMMON,
    ...COMPACT,
    entryPoints: ["tools/project/before-run.ts"],
    outfile: "dist/before-run.cjs",
    banner: { js: `"use strict";${URL_OF_BUNDLE}` },
  }),
  build({
    ...COMMON,
    entryPoints: ["tools/cli/thread-start.ts"],
    outfile: "dist/thread.cjs",
    banner: { js: `"use strict";${URL_OF_BUNDLE}` },
  }),
  build({
    ...COMMON,
    entryPoints: PARTS,
    outdir: "dist",
    outExtension: { ".js": ".cjs" },
    packages: "external",
    banner: { js: `"use strict";${URL_OF_BUNDLE}` },
  }),
  buildEngine(),
]);
chmodSync("dist/loft-jit.cjs", 0o755);
writeCodeCache();
