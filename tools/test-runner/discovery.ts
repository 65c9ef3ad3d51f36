/** Which functions of a file are its tests. */
import { type Compilation, type EntryPoint, isStartable } from "../../lib/engine/entries/tools.js";

/** In source order. A function that takes the program's arguments is one only if the file gives some, or it is `main`. */
export function testsOf({ entryPoints, file }: Compilation, hasArguments: boolean): EntryPoint[] {
  const startable = entryPoints.filter(
    (entry) => isStartable(entry) && (entry.parameters.length === 0 || entry.name === "main" || hasArguments),
  );
  const named = file.rules.testsAreNamed ? startable.filter(({ name }) => name.startsWith("test_")) : [];
  return named.length > 0 ? named : startable.filter(({ result }) => result !== "text");
}
