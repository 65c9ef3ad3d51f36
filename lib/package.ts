/** What `import ... from "loft-jit"` gives. It never ends the process, and never writes to its streams. */
import { compile as compileOn } from "./engine/compile.js";
import { type HostSource, Program, SILENT } from "./engine/embedding/program.js";
import type { LoftProgram, SourceOptions } from "./engine/embedding/types.js";
import { nodeHost } from "./host/node/host.js";

export * from "./engine/embedding/types.js";

/** Parses and checks a program, given as text or as the bytes of a file. Its errors are in `diagnostics`. */
export function compile(source: string | Uint8Array, options: SourceOptions = {}): LoftProgram {
  if (typeof source !== "string" && !(source instanceof Uint8Array))
    throw new TypeError("the source must be a string or a Uint8Array");
  const { path = "main.loft", directory = process.cwd(), environment = process.env } = options;
  const hostFor: HostSource = (streams) => {
    const host = nodeHost({ ...streams, directory });
    return Object.assign(host, { environment, release: () => host.files.close() });
  };
  const host = hostFor(SILENT);
  const { libraries, libraryDirectories } = options;
  return new Program(compileOn(path, source, { host, libraries, libraryDirectories }), hostFor);
}
