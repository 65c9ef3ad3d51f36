/** Which files and functions the arguments of `test` name. */
import type { FileSystem } from "../../lib/engine/entries/tools.js";
import { UsageError } from "../options/flag.js";

export interface Target {
  readonly path: string;
  /** Absent for every test of the file. */
  readonly functions?: readonly string[];
}

function* filesUnder(files: FileSystem, directory: string, seen = new Set<string>()): Generator<string> {
  if (seen.has(files.canonical(directory))) return;
  seen.add(files.canonical(directory));
  const paths = files
    .list(directory)
    .filter((name) => !name.startsWith(".") && name !== "node_modules")
    .map((name) => (directory === "." ? name : `${directory.replace(/\/$/, "")}/${name}`));
  yield* paths.filter((path) => path.endsWith(".loft") && files.describe(path)?.kind === "file");
  for (const path of paths) if (files.describe(path)?.kind === "directory") yield* filesUnder(files, path, seen);
}

/** `dir`, `file`, `file::name` or `file::{a,b}`; a bare name also finds `tests/name.loft`. */
export function findTargets(files: FileSystem, argument: string): Target[] {
  const [, written, filter] = /^(.*?)(?:::(.*))?$/s.exec(argument) ?? [];
  const functions = filter
    ?.replace(/^\{|\}$/g, "")
    .split(",")
    .map((name) => name.trim());
  const path = [written, `tests/${written}`, `tests/${written}.loft`].find((candidate) => files.describe(candidate));
  if (path === undefined) throw new UsageError(`cannot read '${written}': no such file or directory`);
  return (files.describe(path)?.kind === "directory" ? [...filesUnder(files, path)] : [path]).map((each) => ({
    path: each,
    functions,
  }));
}
