import { closeSync, existsSync, mkdirSync, openSync, rmdirSync, unlinkSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { KEYWORDS, NEWEST_EDITION } from "../../lib/engine/entries/project-tool.js";
import { writing } from "../files/output-file.js";
import { MANIFEST } from "./find.js";
import { MANIFEST_VERSION } from "./manifest.js";
import { Problem, shown } from "./problem.js";

function filesOf(name: string): Record<string, string> {
  return {
    [MANIFEST]: `manifest-version = ${MANIFEST_VERSION}

[package]
name = "${name}"
version = "0.1.0"
edition = "${NEWEST_EDITION}"

[library]
entry = "src/${name}.loft"

[dependencies]
`,
    [`src/${name}.loft`]: `pub fn greeting(name: text) -> text {
  "Hello, {name}!"
}
`,
    "src/main.loft": `use ${name}::greeting;

fn main() {
  println(greeting("world"));
}
`,
    "tests/greeting.loft": `use ${name}::greeting;

fn test_greeting() {
  assert(greeting("Loft") == "Hello, Loft!", "the greeting has the name in it");
}
`,
  };
}

/** Makes all of the files or, if one fails, none. */
function create(directory: string, files: Readonly<Record<string, string>>): void {
  const undoing: (() => void)[] = [];
  const makeFolder = (path: string): void => {
    if (existsSync(path)) return;
    makeFolder(dirname(path));
    mkdirSync(path);
    undoing.push(() => rmdirSync(path));
  };
  const makeFile = (path: string, text: string): void => {
    makeFolder(dirname(path));
    closeSync(openSync(path, "wx"));
    undoing.push(() => unlinkSync(path));
    writeFileSync(path, text);
  };
  try {
    for (const [file, text] of Object.entries(files)) {
      const path = join(directory, file);
      writing(shown(path), () => makeFile(path, text));
    }
  } catch (error) {
    for (const undo of undoing.reverse()) undo();
    throw error;
  }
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
  create(directory, files);
  return `created the package '${name}' in ${shown(directory)}\n`;
}
