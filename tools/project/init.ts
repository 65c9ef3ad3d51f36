import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { KEYWORDS } from "../../lib/reports.js";
import { MANIFEST } from "./find.js";
import { MANIFEST_VERSION } from "./manifest.js";
import { Problem, shown } from "./problem.js";

function filesOf(name: string): Record<string, string> {
  return {
    [MANIFEST]: `manifest-version = ${MANIFEST_VERSION}

[package]
name = "${name}"
version = "0.1.0"
loft = ">=0.8"

[library]
entry = "src/${name}.loft"

[dependencies]
`,
    [`src/${name}.loft`]: `pub fn greeting(name: text) -> text {
  "Hello, {name}!"
}
`,
    "src/main.loft": `use ${name};

fn main() {
  println(greeting("world"));
}
`,
    "tests/greeting.loft": `use ${name};

fn test_greeting() {
  assert(greeting("Loft") == "Hello, Loft!", "the greeting has the name in it");
}
`,
  };
}

/** Makes a project in `path`, named after that folder. No file is ever overwritten. */
export function init(path: string): string {
  const directory = resolve(path);
  const name = basename(directory).replace(/[-. ]/g, "_").toLowerCase();
  if (!/^[a-z][a-z0-9_]*$/.test(name) || KEYWORDS.has(name) || name === "main")
    throw new Problem(`'${basename(directory)}' cannot name a package`, {
      hint: "Start with a letter, use letters, digits and `_`, and avoid `main` and Loft's keywords.",
    });
  const files = filesOf(name);
  const existing = Object.keys(files).find((file) => existsSync(join(directory, file)));
  if (existing) throw new Problem(`${shown(join(directory, existing))} already exists`);
  if (!existsSync(join(directory, ".gitignore"))) files[".gitignore"] = "/target\n/lcov.info\n";
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, file)), { recursive: true });
    writeFileSync(join(directory, file), text, { flag: "wx" });
  }
  return `created the package '${name}' in ${shown(directory)}\n`;
}
