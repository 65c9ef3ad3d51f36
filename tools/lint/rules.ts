/** The rules for dependency-cruiser. Each rule's comment is what a file that breaks it is told. */
import type { IForbiddenRuleType } from "dependency-cruiser";
import { type Folder, isInside, PAGE } from "./folders.js";

export const CHECKED_FOLDERS = ["lib", "jit", "tools", "bench"];

const filesIn = (folder: string): string => `^${folder}/`;

function ruleOf({ path, mayImport }: Folder, folders: readonly Folder[]): IForbiddenRuleType {
  const inner = folders.filter((other) => isInside(other.path, path));
  return {
    name: path,
    comment: `${PAGE} does not let ${path} import that`,
    from: { path: filesIn(path), pathNot: inner.map((other) => filesIn(other.path)) },
    to: {
      pathNot: [...[path, ...mayImport].map(filesIn), "node_modules/"],
      dependencyTypesNot: ["core"],
      // A missing file is for the type checker to find.
      couldNotResolve: false,
    },
  };
}

export function rulesFor(folders: readonly Folder[]): IForbiddenRuleType[] {
  return [
    ...folders.map((folder) => ruleOf(folder, folders)),
    {
      name: "no-row",
      comment: `its folder needs a row in ${PAGE}`,
      from: { pathNot: folders.map(({ path }) => filesIn(path)) },
      to: {},
    },
    {
      name: "node-only",
      comment: "only node/ folders, tools and bench may import Node's modules",
      from: { pathNot: ["/node/", filesIn("tools"), filesIn("bench")] },
      to: { dependencyTypes: ["core"] },
    },
  ];
}
