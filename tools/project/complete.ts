/** Gives `run`, `test` and their like the files, libraries and options of the project that they are used in. */
import { existsSync, readdirSync, realpathSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { type Command, extractFlags, parseCommand } from "../options/command.js";
import type { Manifest } from "./manifest.js";
import { Problem, shown } from "./problem.js";
import { entryOf, Resolution } from "./resolve.js";
import { makeTarget, TARGET } from "./target.js";
import { openProject, type Project } from "./workspace.js";

export function programOf({ selected }: Project): Manifest {
  const programs = selected.filter(({ main }) => existsSync(main));
  if (programs.length === 1) return programs[0];
  if (programs.length > 1)
    throw new Problem(`the workspace has several programs: ${programs.map(({ name }) => name).join(", ")}`, {
      hint: "Choose one with --package NAME.",
    });
  throw new Problem(`there is no program: ${selected.map(({ main }) => shown(main)).join(", ")} does not exist`, {
    hint: "Name a file, or set `main` under [package] in loft.toml.",
  });
}

function defaultPaths(name: Command["name"], { selected }: Project): string[] {
  const [what, candidates] =
    name === "test"
      ? ["tests", selected.map(({ directory }) => join(directory, "tests"))]
      : ["sources", selected.flatMap(({ directory, main, entry }) => (name === "check" ? [entry, main] : [directory]))];
  const paths = [...new Set(candidates)].filter((path) => existsSync(path));
  if (paths.length === 0) throw new Problem(`no ${what} found: ${candidates.map(shown).join(", ")} does not exist`);
  return paths;
}

export function complete(argv: readonly string[], parsed: Command, directory: string): Command {
  const { name, paths: given } = parsed;
  const project = openProject(directory, parsed.member);
  const needsProgram = given.length === 0 && (name === "run" || name === "dump" || name === "build");
  const members = needsProgram ? [programOf(project)] : project.selected;
  const paths = given.length > 0 ? given : (needsProgram ? [members[0].main] : defaultPaths(name, project)).map(shown);
  if (name === "format" || name === "format-check") return { ...parsed, paths };

  const { root } = project;
  const optionsOf = (member: Manifest): readonly string[] => (member === root ? [] : member.options);
  const differing = members.find((member) => optionsOf(member).join() !== optionsOf(members[0]).join());
  if (differing)
    throw new Problem(`'${members[0].name}' and '${differing.name}' have different compiler options`, {
      span: (optionsOf(differing).length > 0 ? differing : members[0]).toml.spanOf(["package", "compiler-options"]),
      hint: "Choose one with --package NAME, or move the options to [workspace].",
    });
  const command = parseCommand([...root.options, ...optionsOf(members[0]), ...argv]);
  const tests = members.map((member) => join(member.directory, "tests"));
  const isTest = (path: string): boolean =>
    existsSync(path) && tests.some((each) => realpathSync(path).startsWith(each + sep));
  const packages = new Resolution(project, undefined, true).closure(members, name === "test" || paths.some(isTest));
  const foreign = packages.filter(({ manifest }) => !project.members.some((member) => member === manifest));
  const isUnnamedBuild = name === "build" && needsProgram && command.output === undefined;
  return {
    ...command,
    paths,
    output: isUnnamedBuild ? shown(join(makeTarget(root.directory), `${members[0].name}.cjs`)) : command.output,
    // A package that is only a program must not hide a library of the same name.
    packages: Object.fromEntries(
      packages
        .filter((each) => foreign.includes(each) || existsSync(entryOf(each)))
        .map((each) => [each.name, entryOf(each)]),
    ),
    covered: members.flatMap(({ entry, main }) => [entry, main]).filter((path) => existsSync(path)),
    uncovered: [...tests, resolve(root.directory, TARGET), ...foreign.map((each) => dirname(entryOf(each)))],
  };
}

/** Takes `--package` out of the words of a command that reads its other options itself. */
export function takeMember(words: readonly string[]): { member: string | undefined; rest: string[] } {
  const { given, rest } = extractFlags(["--package", "-p"], words);
  return { member: given.member, rest };
}

/** The files in `bench/`, or else the program; and, for a peer that reads no manifest, where the packages are. */
export function benchWords(words: readonly string[], directory: string): string[] {
  const { member: name, rest } = takeMember(words);
  const project = openProject(directory, name);
  const files = project.selected
    .map((member) => join(member.directory, "bench"))
    .filter((folder) => existsSync(folder))
    .flatMap((folder) =>
      readdirSync(folder)
        .sort()
        .map((name) => join(folder, name)),
    )
    .filter((path) => path.endsWith(".loft"));
  const packages = new Resolution(project, undefined, true).closure(project.selected, false);
  const folders = new Set(packages.map((each) => dirname(entryOf(each))));
  return [
    ...rest,
    ...[...folders].flatMap((folder) => ["--lib", folder]),
    ...(files.length > 0 ? files : [programOf(project).main]).map(shown),
  ];
}
