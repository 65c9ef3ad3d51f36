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

/** One attempt is enough, unless it shows that other libraries have to be read. */
export function compileInEdition({ path, source }: MainFile, edition: Edition, options: CompileOptions): Compilation {
  const { phases } = options;
  const reader = new LibraryReader(options, path, edition);
  for (;;) {
    phases?.enter("parse");
    const diagnostics = new Diagnostics();
    const file = sourceFileOf(path, source, diagnostics).inEdition(edition);
    const libraries = reader.libraries(diagnostics);
    const compilation = Compilation.of(file, withTrimmedPrelude(libraries, file) ?? libraries, diagnostics, {
      parsed: () => phases?.enter("check"),
    });
    if (!reader.learnFrom(compilation.diagnostics)) return compilation;
  }
}
