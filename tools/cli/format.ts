import { chmodSync, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { type FileSystem, formatSource } from "../../lib/index.js";
import type { Command } from "./command.js";
import { UsageError } from "./flag.js";
import type { Session } from "./session.js";

/** Folders of other people's code, or of what was built. */
const SKIPPED = /^(\.|node_modules$|target$)/;

function filesAt(files: FileSystem, path: string): string[] {
  if (files.describe(path)?.kind !== "directory") return [path];
  const inside = files.canonical(path) + files.separator;
  return files
    .list(path)
    .filter((name) => !SKIPPED.test(name))
    .map((name) => (path === "." ? name : `${path.replace(/\/$/, "")}/${name}`))
    .filter((child) => files.canonical(child).startsWith(inside))
    .flatMap((child) =>
      child.endsWith(".loft") || files.describe(child)?.kind === "directory" ? filesAt(files, child) : [],
    );
}

/** By renaming, so that a full disk cannot leave half a program. */
function replace(path: string, text: string): void {
  const real = realpathSync(path);
  const temporary = `${real}.${process.pid}.tmp`;
  try {
    writeFileSync(temporary, text);
    chmodSync(temporary, statSync(real).mode);
    renameSync(temporary, real);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw new UsageError(`cannot write '${path}' (${(error as NodeJS.ErrnoException).code})`);
  }
}

/** Gives whether all went well: every file could be formatted or, for a check, already was. */
export function formatFiles({ name, paths }: Command, session: Session): boolean {
  const { files } = session.host;
  let isWell = true;
  for (const path of paths.flatMap((given) => filesAt(files, given))) {
    const isPiped = path === "-";
    const [shown, bytes] = isPiped ? ["<stdin>", readFileSync(0)] : session.load(path);
    const result = formatSource(shown, bytes);
    if ("errors" in result) {
      session.report(result.errors);
      isWell = false;
    } else if (name === "format" && isPiped) session.print(result.text);
    else if (Buffer.from(result.text).equals(bytes)) continue;
    else if (name === "format") replace(files.absolute(shown), result.text);
    else {
      session.print(`not formatted: ${shown}\n`);
      isWell = false;
    }
  }
  return isWell;
}
