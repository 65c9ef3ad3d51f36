/** From a main file to a `Compilation`. */
import type { Observer } from "../check/modules/world.js";
import { Diagnostics } from "../syntax/diagnostic.js";
import { SourceFile } from "../syntax/source.js";
import type { CompileOptions } from "./attempts.js";
import { Compilation } from "./compilation.js";
import type { Coverage } from "./coverage.js";
import { compileInChosenEdition } from "./edition-choice.js";
import { builtInSource } from "./libraries.js";
import { Problem } from "./packages/problem.js";
import { replay, type Sources } from "./sources.js";

export type { CompileOptions, MainFile } from "./attempts.js";
export { Compilation, type EntryPoint, type ProgramPart } from "./compilation.js";
export type { Sources } from "./sources.js";

/** Parses and checks a program. `source` is its text, or the bytes of its file. */
export function compile(path: string, source: string | Uint8Array, options: CompileOptions): Compilation {
  options.phases?.enter("parse");
  try {
    const compilation = compileInChosenEdition({ path, source }, options);
    return options.coverage ? withCounters(compilation, options.coverage, options) : compilation;
  } catch (error) {
    if (error instanceof Problem) return failedCompilation(path, error, options);
    throw error;
  } finally {
    options.phases?.enter(undefined);
  }
}

export function recompile(sources: Sources, observer?: Observer): Compilation {
  return Compilation.of(new SourceFile(...sources.main), replay(sources), new Diagnostics(), observer);
}

/** Only once the edition is settled, so that no discarded attempt leaves its statements in the report. */
function withCounters(compilation: Compilation, coverage: Coverage, { host }: CompileOptions): Compilation {
  if (compilation.hasErrors) return compilation;
  const { editionNotice, isEditionAssumed, sources } = compilation;
  const counted = recompile(sources, {
    statement: (span) => coverage.statement(host.files.canonical(span.file.path), span),
  });
  return Object.assign(counted, { editionNotice, isEditionAssumed });
}

/** A compilation whose one error is in a manifest, a lock file or a setting. */
function failedCompilation(path: string, { message, details }: Problem, { host }: CompileOptions): Compilation {
  const file = new SourceFile(path, "");
  const diagnostics = new Diagnostics();
  const { span = { file, start: 0, end: 0 }, ...rest } = details;
  diagnostics.error("module", span, message, rest);
  const prelude = builtInSource(host, "prelude") ?? file;
  return Compilation.of(file, { prelude: () => prelude, find: () => ({ problem: message }) }, diagnostics);
}
