/** Builds the Rust program that does the same work as a Loft one. */
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { format, join, parse, resolve } from "node:path";
import { runProcess } from "./process.js";

export type Twin = { readonly binary: string; readonly problem?: undefined } | { readonly problem: string };

/** The binary lasts until `race` is done. */
export async function withTwinOf<T>(path: string, seconds: number, race: (twin: Twin) => Promise<T>): Promise<T> {
  const source = format({ ...parse(path), base: undefined, ext: ".rs" });
  if (!existsSync(source)) return race({ problem: `there is no ${source}` });
  const directory = mkdtempSync(join(tmpdir(), "loft-jit-twin-"));
  try {
    const binary = join(directory, "twin");
    const options = ["-O", "--edition=2021", "--crate-name=twin", "-Awarnings"];
    const { problem, stderr } = await runProcess(["rustc", ...options, "-o", binary, resolve(source)], seconds);
    return await race(problem ? { problem: `rustc: ${stderr.split("\n")[0] || problem}` } : { binary });
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}
