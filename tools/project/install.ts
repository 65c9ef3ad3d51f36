/** A library goes to ~/.loft/lib, where `use` looks, as upstream's does; a program goes to ~/.loft/bin as a bundle. */
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { homedir } from "node:os";
import { basename, delimiter, join } from "node:path";
import { stringify, type TomlTable } from "smol-toml";
import { type Edition, isEdition } from "../../lib/engine/entries/project-tool.js";
import { MANIFEST } from "./find.js";
import { objectionToLibrary, objectionToProgram, writeReceipt } from "./installed.js";
import { LOCK, OLD_LOCK } from "./lock.js";
import { type Manifest, PACKAGE_NAME } from "./manifest.js";
import { Problem } from "./problem.js";
import type { Package, Resolution } from "./resolve.js";
import { TARGET } from "./target.js";

const NOT_COPIED = [TARGET, LOCK, OLD_LOCK, "tests", "node_modules"];
const OBJECTIONS = { lib: objectionToLibrary, bin: objectionToProgram };
type InstallFolder = keyof typeof OBJECTIONS;

const home = (...parts: string[]): string => join(homedir(), ".loft", ...parts);

/** A link that leads nowhere counts too. */
function isTaken(path: string): boolean {
  return fs.lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}

function requireOurs(folder: InstallFolder, name: string): void {
  const path = home(folder, name);
  const objection = isTaken(path) ? OBJECTIONS[folder](path) : undefined;
  if (objection)
    throw new Problem(`${path} ${objection}, so it is left alone`, {
      hint: "Move or delete it yourself if nothing in it is needed.",
    });
}

/**
 * The copy has no lock file to show its edition, and its dependencies are copies in the folder `neighbours`.
 * Gives the manifest that says so, or undefined if the original will do.
 */
function adjustedManifest({ manifest, edges }: Package, neighbours: string, edition?: Edition): string | undefined {
  if (!manifest) return undefined;
  const moved = edges.filter(({ dependency, target }) => target && !dependency.isForTests);
  const statesEdition = edition === undefined || manifest.toml.value(["package", "edition"]) === edition;
  if (moved.length === 0 && statesEdition) return undefined;
  const contents = { ...(manifest.toml.value([]) as Record<string, TomlTable | undefined>) };
  if (edition && !statesEdition) contents.package = { ...contents.package, edition };
  for (const { name, requirement: version } of moved.map(({ dependency }) => dependency)) {
    const copy = { path: `${neighbours}/${name}`, ...(version && { version }) };
    contents.dependencies = { ...contents.dependencies, [name]: copy };
  }
  return `${stringify(contents).trimEnd()}\n`;
}

function copyPackage({ directory }: Package, destination: string, manifest: string | undefined): void {
  for (const child of fs.readdirSync(directory))
    if (!child.startsWith(".") && !NOT_COPIED.includes(child))
      fs.cpSync(join(directory, child), join(destination, child), {
        recursive: true,
        filter: (path) => basename(path) !== ".git",
      });
  if (manifest === undefined) return;
  // The copy may be a link to the original, which must not be written through.
  fs.rmSync(join(destination, MANIFEST));
  fs.writeFileSync(join(destination, MANIFEST), manifest);
}

/** What it depends on goes into its own lib/, where only it looks. */
function installLibrary([own, ...used]: readonly Package[]): string {
  const destination = home("lib", own.name);
  const chosen = process.env.LOFT_JIT_EDITION;
  fs.mkdirSync(home("lib"), { recursive: true });
  const work = fs.mkdtempSync(home("lib", ".install-"));
  const [copy, old] = [join(work, "new"), join(work, "old")];
  try {
    copyPackage(own, copy, adjustedManifest(own, "lib", isEdition(chosen) ? chosen : own.manifest?.edition));
    for (const each of used)
      copyPackage(each, join(copy, "lib", each.name), adjustedManifest(each, "..", each.manifest?.edition));
    writeReceipt(copy);
    if (isTaken(destination)) fs.renameSync(destination, old);
    fs.renameSync(copy, destination);
  } finally {
    if (isTaken(old) && !isTaken(destination)) fs.renameSync(old, destination);
    fs.rmSync(work, { recursive: true, force: true });
  }
  return `installed the library ${destination}\n`;
}

function loftJit(directory: string, ...args: string[]): boolean {
  const { status } = spawnSync(process.execPath, [process.argv[1], ...args], {
    cwd: directory,
    env: { ...process.env, LOFT_DENY_WARNINGS: "0" },
    stdio: ["ignore", "ignore", "inherit"],
  });
  return status === 0;
}

export function install(resolution: Resolution, member: Manifest): string {
  const { name, directory, entry, main } = member;
  const [hasLibrary, hasProgram] = [fs.existsSync(entry), fs.existsSync(main)];
  if (!PACKAGE_NAME.test(name)) throw new Problem(`give the package in ${directory} a name under [package]`);
  if (!hasLibrary && !hasProgram) throw new Problem(`'${name}' has neither a library nor a program to install`);
  if (hasLibrary) requireOurs("lib", name);
  if (hasProgram) requireOurs("bin", name);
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

/** If only one of a library and a program of that name is ours, that one goes and the other stays. */
export function uninstall(name: string): string {
  const folders = (["lib", "bin"] as const).filter((folder) => PACKAGE_NAME.test(name) && isTaken(home(folder, name)));
  if (folders.length === 0) throw new Problem(`'${name}' is not installed in ${home()}`);
  const foreign = folders.filter((folder) => OBJECTIONS[folder](home(folder, name)));
  for (const folder of folders.filter((each) => !foreign.includes(each))) {
    fs.rmSync(home(folder, name), { recursive: true });
    // At once, since a refusal may follow, for this name or the next.
    process.stdout.write(`removed ${home(folder, name)}\n`);
  }
  for (const folder of foreign) requireOurs(folder, name);
  return "";
}
