import type { Dependency, Manifest } from "./manifest.js";
import { shown } from "./problem.js";
import type { Package, Resolution } from "./resolve.js";

function describe({ name, manifest, pin, directory }: Package): string {
  const source = pin ? `${pin.url} ${pin.reference} at ${pin.commit.slice(0, 7)}` : shown(directory);
  return `${name}${manifest?.version ? ` ${manifest.version}` : ""} (${source})`;
}

/** A package whose dependencies were already drawn is marked `(*)`. */
export function drawTree(resolution: Resolution, members: readonly Manifest[]): string {
  const trees = members.map(({ name }) => {
    const start = resolution.packages.get(name) as Package;
    const drawn = new Set([start]);
    const below = (user: Package, margin: string): string => {
      const edges = user.edges.filter(({ dependency }) => user === start || !dependency.isForTests);
      const draw = (dependency: Dependency, target: Package | undefined, isLast: boolean): string => {
        const label = target ? describe(target) : `${dependency.name} (left to the library search)`;
        const line = `${margin}${isLast ? "└── " : "├── "}${label}${dependency.isForTests ? " [test]" : ""}`;
        if (!target || target.edges.length === 0) return `${line}\n`;
        if (drawn.has(target)) return `${line} (*)\n`;
        drawn.add(target);
        return `${line}\n${below(target, margin + (isLast ? "    " : "│   "))}`;
      };
      return edges
        .map(({ dependency, target }, index) => draw(dependency, target, index === edges.length - 1))
        .join("");
    };
    return `${describe(start)}\n${below(start, "")}`;
  });
  return trees.join("\n");
}
