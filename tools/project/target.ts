/** The folder for all that a project fetches and builds. */
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Problem, shown } from "./problem.js";

export const TARGET = "target";
/** Marks the folder as ours to delete. */
const MARK = ".loft-jit";

export function makeTarget(root: string): string {
  const target = join(root, TARGET);
  mkdirSync(target, { recursive: true });
  if (readdirSync(target).length === 0) writeFileSync(join(target, MARK), "");
  return target;
}

/** Gives whether there was anything to remove. */
export function removeTarget(root: string): boolean {
  const target = join(root, TARGET);
  if (!existsSync(target)) return false;
  if (!existsSync(join(target, MARK)))
    throw new Problem(`${shown(target)} was not made by loft-jit, so it is left alone`, {
      hint: "Delete it yourself if nothing in it is needed.",
    });
  rmSync(target, { recursive: true });
  return true;
}
