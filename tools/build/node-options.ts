import type { BuildOptions } from "esbuild";

/** For every CommonJS bundle that runs under Node. Its banner must hold `URL_OF_BUNDLE`. */
export const COMMON: BuildOptions = {
  bundle: true,
  platform: "node",
  target: "node20",
  format: "cjs",
  logLevel: "warning",
  define: { "import.meta.url": "bundleUrl" },
  supported: { "dynamic-import": false },
  external: ["piscina", "benchmark", "pngjs"],
};
export const URL_OF_BUNDLE = 'const bundleUrl = require("node:url").pathToFileURL(__filename).href;';
