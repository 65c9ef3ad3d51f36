import { readFileSync } from "node:fs";
import { type FileSystem, formatSource } from "../../lib/engine/entries/tools.js";
import { writing } from "../files/output-file.js";
import { isReadOnly, replaceFile } from "../files/replace.js";
import type { Command } from "../options/command.js";
import { UsageError } from "../options/flag.js";
import type { Session } from "../session/session.js";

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

/** Gives whether it could; one file that cannot be written does not hold up the others. */
function rewrite(shown: string, text: string, { host, reporter }: Session): boolean {
  const path = host.files.absolute(shown);
  try {
    if (isReadOnly(path)) throw new UsageError(`cannot write '${shown}': it is read-only`);
    writing(shown, () => replaceFile(path, Buffer.from(text), { keepsLinks: true }));
    return true;
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    reporter.note("error", "usage", error.message);
    return false;
  }
}

/** Gives whether all went well: every file could be formatted or, for a check, already was. */
export function formatFiles({ name, paths }: Command, session: Session): boolean {
  const { files } = session.host;
  let isWell = true;
  for (const path of paths.flatMap((given) => filesAt(files, given))) {
    const isPiped = path === "-";
    const [shown, bytes] = isPiped ? ["<stdin>", readFileSync(0)] : session.load(path);
    const result = formatSource(shown, bytes, session.edition);
    if ("errors" in result) {
      session.report(result.errors);
      isWell = false;
    } else if (name === "format" && isPiped) session.print(result.text);
    else if (Buffer.from(result.text).equals(bytes)) continue;
    else if (name === "format") isWell = rewrite(shown, result.text, session) && isWell;
    else {
      session.print(`not formatted: ${shown}\n`);
      isWell = false;
    }
  }
  return isWell;
}
