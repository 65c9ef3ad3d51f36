import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packageRoot } from "../../lib/engine/entries/node-tools.js";

const COMMAND = join(packageRoot(), "dist", "loft-jit.cjs");
const LIMITS = { timeout: 120_000, killSignal: "SIGKILL", maxBuffer: 2 ** 28 } as const;

export interface Run {
  /** Null when it had to be stopped. */
  readonly status: number | null;
  /** One byte a unit, like a text of the runtime. */
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs a program with the built command line, which alone has the threads of `par` and the full stack. */
export function runBuilt(source: string, flags: readonly string[], nodeFlags: readonly string[] = []): Run {
  if (!existsSync(COMMAND)) throw new Error("the command line is missing: run `npm run build` first");
  const directory = mkdtempSync(join(tmpdir(), "loft-jit-fuzz-"));
  try {
    writeFileSync(join(directory, "main.loft"), source);
    const args = [...nodeFlags, COMMAND, "run", "--no-warnings", ...flags, "main.loft"];
    return spawnSync(process.execPath, args, { cwd: directory, encoding: "latin1", ...LIMITS });
  } finally {
    rmSync(directory, { recursive: true });
  }
}
