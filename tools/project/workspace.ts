/** A project is one package, or a workspace of several with one lock file and one target. */
import { existsSync, readdirSync, realpathSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { findPackage, MANIFEST } from "./find.js";
import { type Manifest, readManifest } from "./manifest.js";
import { Problem, shown } from "./problem.js";

export interface Project {
  readonly root: Manifest;
  readonly members: readonly Manifest[];
  /** What a command works on: the package that the user is in or names, or at the root of a workspace all of them. */
  readonly selected: readonly Manifest[];
}

export function hasManifest(directory: string): boolean {
  return existsSync(join(directory, MANIFEST));
}

/** A final `*` stands for every package in a folder. */
function memberDirectories({ directory, members = [], toml }: Manifest): string[] {
  const found = members.flatMap((member) => {
    const isPattern = /(^|\/)\*$/.test(member);
    const path = resolve(directory, isPattern ? member.slice(0, -1) : member);
    if (isPattern && existsSync(path))
      return readdirSync(path)
        .sort()
        .map((name) => join(path, name))
        .filter(hasManifest);
    return hasManifest(path)
      ? [path]
      : toml.fail(["workspace", "members"], `the member '${member}' has no ${MANIFEST}`);
  });
  return [...new Set(found.map((path) => realpathSync(path)))].filter((path) => path !== directory);
}

function enclosingWorkspace(directory: string, below = directory): Manifest | undefined {
  const above = dirname(below) === below ? undefined : findPackage(dirname(below));
  if (above === undefined) return undefined;
  const manifest = readManifest(above);
  return memberDirectories(manifest).includes(directory) ? manifest : enclosingWorkspace(directory, above);
}

export function openProject(found: string, memberName?: string): Project {
  const directory = realpathSync(found);
  const own = readManifest(directory);
  const root = own.members ? own : (enclosingWorkspace(directory) ?? own);
  const members = [...(root.isPackage ? [root] : []), ...memberDirectories(root).map(readManifest)];
  for (const member of members) {
    const first = members.find(({ name }) => name === member.name) as Manifest;
    if (first !== member)
      throw new Problem(`two members of the workspace are named '${member.name}'`, {
        span: member.toml.spanOf(["package", "name"]),
        related: [{ span: first.toml.spanOf(["package", "name"]), text: "the other one" }],
      });
  }
  const selected = members.filter((member) =>
    memberName === undefined ? own === root || member.directory === directory : member.name === memberName,
  );
  if (selected.length > 0) return { root, members, selected };
  throw new Problem(
    `${shown(join(root.directory, MANIFEST))} has no ${memberName ? `package '${memberName}'` : "members"}`,
    {
      hint: memberName && `It has ${members.map(({ name }) => name).join(", ")}.`,
    },
  );
}
