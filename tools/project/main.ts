/** The entry of the bundle with the project commands, such as `init` and `install`. */
import { join } from "node:path";
import { UsageError } from "../options/flag.js";
import { takeMember } from "./complete.js";
import { findPackage, MANIFEST } from "./find.js";
import { init } from "./init.js";
import { install, uninstall } from "./install.js";
import { Problem, reporting, shown } from "./problem.js";
import { Resolution } from "./resolve.js";
import { removeTarget, TARGET } from "./target.js";
import { drawTree } from "./tree.js";
import { hasManifest, openProject, type Project } from "./workspace.js";

function projectHere(member: string | undefined): Project {
  const directory = findPackage(".");
  if (directory !== undefined) return openProject(directory, member);
  throw new Problem(`there is no ${MANIFEST} here or above`, { hint: "`loft-jit init NAME` makes a project." });
}

function update(project: Project, names: readonly string[]): string {
  const { packages, locked } = new Resolution(project, (name) => names.length === 0 || names.includes(name));
  const unknown = names.find((name) => !packages.get(name)?.pin);
  if (unknown !== undefined) throw new Problem(`'${unknown}' is not a git dependency of this project`);
  const changes = [...new Set([...packages.keys(), ...locked.keys()])].flatMap((name) => {
    const [before, after] = [locked.get(name), packages.get(name)?.pin].map((pin) => pin?.commit.slice(0, 7));
    if (before === after) return [];
    return before && after
      ? `updated ${name}: ${before} -> ${after}\n`
      : `${after ? "added" : "removed"} ${name} ${after ?? before}\n`;
  });
  return changes.join("") || "everything is up to date\n";
}

function carryOut(name: string, operands: readonly string[], member: string | undefined): string {
  if (name === "update") return update(projectHere(member), operands);
  if (name === "uninstall") {
    if (operands.length === 0) throw new UsageError("uninstall needs the name of a package");
    return operands.map(uninstall).join("");
  }
  const [path, extra] = name === "init" || name === "install" ? operands : [undefined, ...operands];
  if (extra !== undefined) throw new UsageError(`${name} does not take '${extra}'`);
  if (name === "init") return init(path ?? ".");
  if (path !== undefined && !hasManifest(path))
    throw new Problem(`${join(path, MANIFEST)} does not exist`, {
      hint: "There is no registry: give a package's folder.",
    });
  const project = path === undefined ? projectHere(member) : openProject(path, member);
  const { root, selected } = project;
  if (name === "clean")
    return removeTarget(root.directory) ? `removed ${shown(join(root.directory, TARGET))}\n` : "nothing to remove\n";
  const resolution = new Resolution(project);
  return name === "tree" ? drawTree(resolution, selected) : selected.map((each) => install(resolution, each)).join("");
}

/** Gives the exit code. */
export function runProjectCommand(name: string, words: readonly string[]): number {
  const { member, rest } = takeMember(words);
  const option = rest.find((word) => word.startsWith("-"));
  if (option !== undefined) throw new UsageError(`unknown option '${option}'`);
  const output = reporting(() => carryOut(name, rest, member));
  process.stdout.write(output ?? "");
  return output === undefined ? 1 : 0;
}
