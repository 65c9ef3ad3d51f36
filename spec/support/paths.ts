import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "dist", "loft-jit.cjs");
/** Where the specs' programs find `use expect`. */
export const LOFT_SUPPORT = join(ROOT, "spec", "support", "loft");

const base = realpathSync(mkdtempSync(join(tmpdir(), "loft-jit-spec-")));
process.on("exit", () => rmSync(base, { recursive: true, force: true }));

/** A new directory holding the given files, gone when the spec ends. */
export function scratch(files: Record<string, string | Uint8Array> = {}) {
  const directory = mkdtempSync(join(base, "case-"));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, path)), { recursive: true });
    writeFileSync(join(directory, path), content);
  }
  return directory;
}
