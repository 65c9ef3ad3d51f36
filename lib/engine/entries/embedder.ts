/** What `import ... from "loft-jit"` gives. It never ends the process, and never writes to its streams. */

import { EDITIONS, isEdition } from "../../syntax/editions.js";
import { compile as compileOn } from "../compile.js";
import { type HostSource, Program, SILENT } from "../embedding/program.js";
import type { LoftProgram, SourceOptions } from "../embedding/types.js";
import { nodeHost } from "../node/host.js";

export * from "../embedding/types.js";

/** Parses and checks a program, given as text or as the bytes of a file. Its errors are in `diagnostics`. */
export function compile(source: string | Uint8Array, options: SourceOptions = {}): LoftProgram {
  if (typeof source !== "string" && !(source instanceof Uint8Array))
    throw new TypeError("the source must be a string or a Uint8Array");
  const { edition, warnOn, libraries, libraryDirectories } = options;
  if (edition !== undefined && !isEdition(edition))
    throw new TypeError(`edition must be the string "${EDITIONS.join('" or "')}", not ${JSON.stringify(edition)}`);
  const { path = "main.loft", directory = process.cwd(), environment = process.env } = options;
  const hostFor: HostSource = (streams) => {
    const host = nodeHost({ ...streams, directory });
    return Object.assign(host, { environment, release: () => host.files.close() });
  };
  const host = hostFor(SILENT);
  return new Program(compileOn(path, source, { host, edition, libraries, libraryDirectories }), hostFor, warnOn);
}
