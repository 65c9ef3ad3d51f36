import { NodeFiles, TomlFile } from "../../lib/engine/entries/project-tool.js";
import { shown } from "./problem.js";

/** The files of the machine, from the working directory. */
export const FILES = new NodeFiles(".");

export function readToml(path: string): TomlFile {
  return new TomlFile(FILES, shown(path));
}
