import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { HEADERS } from "../playground/serve.js";

const SOURCE = "tools/playground/site";
const SITE = "dist/playground";

function loftFilesIn(directory: string): [name: string, text: string][] {
  return readdirSync(directory, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".loft"))
    .sort()
    .map((name) => [basename(name, ".loft"), readFileSync(join(directory, name), "utf8")]);
}

/** The playground, as static files. */
export async function buildSite(): Promise<void> {
  // An example's first line is a comment with its title.
  const examples = loftFilesIn(`${SOURCE}/examples`).map(([, text]) => [text.slice(3, text.indexOf("\n")), text]);
  const common = { bundle: true, minify: true, target: "es2022", outdir: SITE, logLevel: "warning" } as const;
  await Promise.all([
    build({
      ...common,
      entryPoints: [`${SOURCE}/main.ts`, `${SOURCE}/style.css`],
      format: "esm",
      define: { EXAMPLES: JSON.stringify(Object.fromEntries(examples)) },
    }),
    build({
      ...common,
      entryPoints: [`${SOURCE}/worker.ts`],
      define: { BUILT_INS: JSON.stringify(Object.fromEntries(loftFilesIn("lib/std"))) },
    }),
  ]);
  for (const name of ["index.html", "icon.svg"]) copyFileSync(join(SOURCE, name), join(SITE, name));
  const headers = Object.entries(HEADERS).map(([name, value]) => `  ${name}: ${value}\n`);
  writeFileSync(join(SITE, "_headers"), `/*\n${headers.join("")}`);
}
