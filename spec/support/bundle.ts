/** Loading the engine as hundreds of modules would take each spec file seconds, so the runner bundles it first. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { ROOT } from "./paths.js";

/** Each module goes on finding its neighbours from where its source lies. */
const keepPlaces = {
  name: "keep-places",
  setup({ onLoad }) {
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replaceAll("import.meta.url", JSON.stringify(pathToFileURL(path))),
      loader: "ts",
    }));
  },
};

/** `directory` must lie in the project, for packages to be found. Gives the bundle of a spec file. */
export async function bundleSpecs(paths: readonly string[], directory: string) {
  await build({
    entryPoints: paths.map((path) => join(ROOT, "spec", path)),
    outbase: join(ROOT, "spec"),
    outdir: directory,
    outExtension: { ".js": ".mjs" },
    bundle: true,
    packages: "external",
    platform: "node",
    target: "node20",
    format: "esm",
    logLevel: "error",
    plugins: [keepPlaces],
  });
  return (path: string) => join(directory, path.replace(/\.ts$/, ".mjs"));
}
