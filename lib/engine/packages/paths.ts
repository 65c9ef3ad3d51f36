import type { FileSystem } from "../../host/host.js";

export function parentOf(path: string): string {
  return path.replace(/[/\\][^/\\]*$/, "");
}

/** Nearest first. */
export function ancestorsOf(path: string): string[] {
  const parent = parentOf(path);
  return parent === path || parent === "" ? [] : [parent, ...ancestorsOf(parent)];
}

export function isFile(files: FileSystem, path: string): boolean {
  return files.describe(path)?.kind === "file";
}

export function isInside(files: FileSystem, path: string, directory: string): boolean {
  return files.canonical(path).startsWith(files.canonical(directory) + files.separator);
}

/** A path for messages: from the working directory if it lies in there. */
export function shortened(files: FileSystem, path: string): string {
  const [absolute, here] = [files.absolute(path), files.absolute(".")];
  if (absolute === here) return ".";
  return absolute.startsWith(here + files.separator) ? absolute.slice(here.length + 1) : absolute;
}
