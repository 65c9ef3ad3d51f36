import { type SpawnSyncOptions, spawnSync } from "node:child_process";
import { CLI, scratch } from "./paths.js";

/** Runs the built command line to its end. */
export function cli(args: string[], options: SpawnSyncOptions = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    timeout: 120_000,
    maxBuffer: 2 ** 28,
    ...options,
    encoding: "utf8",
  });
  return { status, stdout, stderr };
}

/** Runs `source` as main.loft in a new directory. */
export function runProgram(source: string, flags: string[] = [], options: SpawnSyncOptions = {}) {
  return cli(["run", ...flags, "main.loft"], { cwd: scratch({ "main.loft": source }), ...options });
}
