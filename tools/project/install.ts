/** A library goes to ~/.loft/lib, where `use` looks, as upstream's does; a program goes to ~/.loft/bin as a bundle. */
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { basename, delimiter, join, relative } from "node:path";
import { stringify } from "smol-toml";
import { MANIFEST } from "./find.js";
import { LOCK } from "./lock.js";
import { MANIFEST_VERSION, type Manifest, PACKAGE_NAME } from "./manifest.js";
import { Problem } from "./problem.js";
import { entryOf, type Package, type Resolution } from "./resolve.js";
import { TARGET } from "./target.js";

const home = (...parts: string[]): string => join(homedir(), ".loft", ...parts);

/** The copy's manifest names no dependencies, since their paths would lead nowhere. */
function copyPackage(source: Package, destination: string): void {
  const { name, directory, manifest } = source;
  for (const child of readdirSync(directory))
    if (!child.startsWith(".") && ![TARGET, LOCK, "tests", "node_modules"].includes(child))
      cpSync(join(directory, child), join(destination, child), {
        recursive: true,
        filter: (path) => basename(path) !== ".git",
      });
  const contents = {
    "manifest-version": MANIFEST_VERSION,
    package: { name, version: manifest?.version, loft: manifest?.toml.text(["package", "loft"]) },
    library: { entry: relative(directory, entryOf(source)).replaceAll("\\", "/") },
  };
  writeFileSync(join(destination, MANIFEST), `${stringify(contents).trimEnd()}\n`);
}

/** What it depends on goes into its own lib/, where only it looks. */
function installLibrary([own, ...used]: readonly Package[]): string {
  const destination = home("lib", own.name);
  mkdirSync(home("lib"), { recursive: true });
  const work = mkdtempSync(home("lib", ".install-"));
  try {
    copyPackage(own, join(work, "new"));
    for (const each of used) copyPackage(each, join(work, "new", "lib", each.name));
    if (existsSync(destination)) renameSync(destination, join(work, "old"));
    renameSync(join(work, "new"), destination);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
  return `installed the library ${destination}\n`;
}

function loftJit(directory: string, ...args: string[]): boolean {
  const { status } = spawnSync(process.execPath, [process.argv[1], ...args], {
    cwd: directory,
    stdio: ["ignore", "ignore", "inherit"],
  });
  return status === 0;
}

export function install(resolution: Resolution, member: Manifest): string {
  const { name, directory, entry, main } = member;
  const [hasLibrary, hasProgram] = [existsSync(entry), existsSync(main)];
  if (!PACKAGE_NAME.test(name)) throw new Problem(`give the package in ${directory} a name under [package]`);
  if (!hasLibrary && !hasProgram) throw new Problem(`'${name}' has neither a library nor a program to install`);
  const program = home("bin", name);
  const isSound =
    loftJit(directory, "check", "--no-warnings", "-p", name) &&
    (!hasProgram || loftJit(directory, "build", "--no-warnings", "-p", name, "-o", program));
  if (!isSound) throw new Problem(`'${name}' was not installed`);
  const isOnPath = process.env.PATH?.split(delimiter).includes(home("bin"));
  return (
    (hasLibrary ? installLibrary(resolution.closure([member], false)) : "") +
    (hasProgram ? `installed the program ${program}${isOnPath ? "" : " (its folder is not on your PATH)"}\n` : "")
  );
}

export function uninstall(name: string): string {
  const places = PACKAGE_NAME.test(name)
    ? [home("lib", name), home("bin", name)].filter((path) => existsSync(path))
    : [];
  if (places.length === 0) throw new Problem(`'${name}' is not installed in ${home()}`);
  for (const path of places) rmSync(path, { recursive: true });
  return places.map((path) => `removed ${path}\n`).join("");
}
