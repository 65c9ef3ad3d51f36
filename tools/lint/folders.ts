/** The folders of the source and what each may import, as the tables of docs/architecture.md state them. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";

export const PAGE = "docs/architecture.md";
const TABLE = /^\| Folder \| Job \| May import \|\n\|[-|]+\n((?:\|.*\n)+)/gm;
/** As the last part of a path, this stands for each folder there that has no row of its own. */
const EACH = "NAME";

export interface Folder {
  readonly path: string;
  /** Each of these folders comes with all that is inside it. */
  readonly mayImport: readonly string[];
}

export function isInside(path: string, folder: string): boolean {
  return path.startsWith(`${folder}/`);
}

/** Only what is in backticks counts, so a cell may explain itself in words. */
function pathsIn(cell: string): string[] {
  return [...cell.matchAll(/`([^`]+)`/g)].map(([, path]) => path);
}

function readTable(lines: readonly string[]): Folder[] {
  const rows: Folder[] = [];
  for (const line of lines) {
    const [, folders, , imports] = line.split("|");
    const above = imports.includes("all above") ? rows.map(({ path }) => path) : [];
    for (const path of pathsIn(folders)) {
      const named = pathsIn(imports).map((name) => (name.includes("/") ? name : posix.join(path, "..", name)));
      rows.push({ path, mayImport: [...above, ...named] });
    }
  }
  return rows;
}

/** A `node/` folder is part of the folder around it, so `NAME` never stands for one. */
function expand(path: string, rows: readonly Folder[]): string[] {
  if (posix.basename(path) !== EACH) {
    if (!existsSync(path)) throw new Error(`${PAGE} names the folder ${path}, which does not exist`);
    return [path];
  }
  const parent = posix.dirname(path);
  return readdirSync(parent, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && entry.name !== "node")
    .map(({ name }) => `${parent}/${name}`)
    .filter((each) => !rows.some((row) => row.path === each));
}

/** Reads from the working directory. A folder may also import what the folders around it may. */
export function readFolders(): Folder[] {
  const tables = [...readFileSync(PAGE, "utf8").replaceAll("\r\n", "\n").matchAll(TABLE)];
  if (tables.length === 0) throw new Error(`${PAGE} has no table with the columns Folder, Job and May import`);
  const rows = tables.flatMap(([, lines]) => readTable(lines.trimEnd().split("\n")));
  return rows.flatMap((row) => {
    const mayImport = rows
      .filter((other) => other === row || isInside(row.path, other.path))
      .flatMap((other) => other.mayImport.flatMap((path) => expand(path, rows)));
    return expand(row.path, rows).map((path) => ({ path, mayImport }));
  });
}
