/**
 * Cycles between the folders of the tables. dependency-cruiser finds those between directories, but it would take
 * `jit` and `jit/passes` for two.
 */
import { type Folder, isInside } from "./folders.js";

/** Of one file by another. */
export interface Import {
  readonly from: string;
  readonly to: string;
}

/** For each folder, the folders that it imports, each with one import that shows it. */
type Graph = Map<string, Map<string, Import>>;

/** The folders around a file, outermost first. The last name stands for the loose files of the innermost. */
function foldersAround(file: string, folders: readonly Folder[]): string[] {
  const around = folders.map(({ path }) => path).filter((path) => isInside(file, path));
  return around.length === 0 ? [] : [...around.sort(), `${around.at(-1)}/*.ts`];
}

/** An import joins the two outermost folders that differ: rooms within lib/check, but lib/check whole from outside. */
function graphOf(imports: readonly Import[], folders: readonly Folder[]): Graph {
  const graph: Graph = new Map();
  for (const each of imports) {
    const [from, to] = [foldersAround(each.from, folders), foldersAround(each.to, folders)];
    const level = from.findIndex((folder, index) => folder !== to[index]);
    if (level < 0 || to.length === 0) continue;
    graph.set(from[level], (graph.get(from[level]) ?? new Map<string, Import>()).set(to[level], each));
  }
  return graph;
}

/** Gives a message for each import that closes a cycle in a depth-first search. */
export function findCycles(imports: readonly Import[], folders: readonly Folder[]): string[] {
  const graph = graphOf(imports, folders);
  const visited = new Set<string>();
  const messages: string[] = [];
  /** `steps[n]` is an import that leads on from `trail[n]`. */
  const visit = (folder: string, trail: readonly string[], steps: readonly Import[]): void => {
    const start = trail.indexOf(folder);
    if (start >= 0) {
      const examples = steps.slice(start).map(({ from, to }) => `\n  ${from} imports ${to}`);
      messages.push(`a cycle between folders: ${[...trail.slice(start), folder].join(" → ")}${examples.join("")}`);
    }
    if (visited.has(folder)) return;
    visited.add(folder);
    for (const [next, step] of graph.get(folder) ?? []) visit(next, [...trail, folder], [...steps, step]);
  };
  for (const folder of graph.keys()) visit(folder, [], []);
  return messages;
}
