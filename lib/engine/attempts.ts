import { sourceFileOf } from "../syntax/decode.js";
import { Diagnostics, type Label } from "../syntax/diagnostic.js";
import type { Edition } from "../syntax/editions.js";
import { Compilation } from "./compilation.js";
import type { Coverage } from "./coverage.js";
import { type LibraryOptions, LibraryReader } from "./libraries.js";
import type { Phases } from "./phases.js";
import { withTrimmedPrelude } from "./prelude.js";

export interface CompileOptions extends LibraryOptions {
  /** The edition of the program's own package or file, whatever else speaks for another. */
  readonly edition?: Edition;
  /** An empty map, shared by the compilations of one command, lets them look through a package only once. */
  readonly surveys?: Map<string, Label | undefined>;
  readonly coverage?: Coverage;
  readonly phases?: Phases;
}

export interface MainFile {
  readonly path: string;
  readonly source: string | Uint8Array;
}

/** Most programs need one attempt. */
export function compileInEdition({ path, source }: MainFile, edition: Edition, options: CompileOptions): Compilation {
  const { phases } = options;
  const reader = new LibraryReader(options, path, edition);
  for (let mayTrim = true; ; mayTrim = false) {
    phases?.enter("parse");
    const diagnostics = new Diagnostics();
    const decoded = sourceFileOf(path, source, diagnostics);
    const file = decoded.inEdition(edition);
    const libraries = reader.libraries(diagnostics);
    const trimmed = mayTrim ? withTrimmedPrelude(libraries, file) : undefined;
    const compilation = Compilation.of(file, trimmed ?? libraries, diagnostics, {
      parsed: () => phases?.enter("check"),
    });
    // The hints of errors draw on the whole prelude, and so does a library that is loaded without `use`.
    const needsMore = trimmed !== undefined && compilation.hasErrors;
    if (!needsMore && !reader.learnFrom(compilation.diagnostics)) return compilation;
  }
}
