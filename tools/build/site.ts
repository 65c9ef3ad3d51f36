import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { readAllBuiltIns } from "../../lib/engine/entries/node-tools.js";
import { HEADERS } from "../playground/serve.js";

const SOURCE = "tools/playground/site";
const SITE = "dist/playground";

/** By title, which is the comment on an example's first line. */
function readExamples(): Record<string, string> {
  const directory = join(SOURCE, "examples");
  const names = readdirSync(directory).filter((name) => name.endsWith(".loft"));
  const texts = names.sort().map((name) => readFileSync(join(directory, name), "utf8"));
  return Object.fromEntries(texts.map((text) => [text.slice("// ".length, text.indexOf("\n")), text]));
}

/** The playground, as static files. */
export async function buildSite(): Promise<void> {
  const common = { bundle: true, minify: true, target: "es2022", outdir: SITE, logLevel: "warning" } as const;
  await Promise.all([
    build({
      ...common,
      entryPoints: [`${SOURCE}/main.ts`, `${SOURCE}/style.css`],
      format: "esm",
      define: { EXAMPLES: JSON.stringify(readExamples()) },
    }),
    build({
      ...common,
      entryPoints: [`${SOURCE}/worker.ts`],
      define: { BUILT_INS: JSON.stringify(readAllBuiltIns()) },
    }),
  ]);
  for (const name of ["index.html", "icon.svg"]) copyFileSync(join(SOURCE, name), join(SITE, name));
  const headers = Object.entries(HEADERS).map(([name, value]) => `  ${name}: ${value}\n`);
  writeFileSync(join(SITE, "_headers"), `/*\n${headers.join("")}`);
}
