/** From a main file to a `Compilation`. This is where the edition of the program is chosen. */
import type { Observer } from "../check/modules/world.js";
import { decodeSource } from "../syntax/decode.js";
import { Diagnostics, type Label } from "../syntax/diagnostic.js";
import { DEFAULT_EDITION, type Edition, isEdition, NEWEST_EDITION } from "../syntax/editions.js";
import { describeLocation } from "../syntax/render.js";
import { SourceFile } from "../syntax/source.js";
import { Compilation } from "./compilation.js";
import type { Coverage } from "./coverage.js";
import { confirmed, surveyPackage, suspectsIn } from "./later-forms.js";
import { builtInSource, type LibraryOptions, LibraryReader } from "./libraries.js";
import { Catalog } from "./packages/catalog.js";
import { evidentEdition } from "./packages/editions.js";
import { EDITION_CHOICES, type PackageManifest, unmetBound } from "./packages/manifest.js";
import { Problem } from "./packages/problem.js";
import type { Phases } from "./phases.js";
import { withTrimmedPrelude } from "./prelude.js";
import { replay, type Sources } from "./sources.js";

export { Compilation, type EntryPoint } from "./compilation.js";
export type { Sources } from "./sources.js";

export interface CompileOptions extends LibraryOptions {
  /** The edition of the program's own package or file, whatever else speaks for another. */
  readonly edition?: Edition;
  /** An empty map, shared by the compilations of one command, lets them look through a package only once. */
  readonly surveys?: Map<string, Label | undefined>;
  readonly coverage?: Coverage;
  readonly phases?: Phases;
}

interface MainFile {
  readonly path: string;
  readonly source: string | Uint8Array;
}

/** Parses and checks a program. `source` is its text, or the bytes of its file. */
export function compile(path: string, source: string | Uint8Array, options: CompileOptions): Compilation {
  options.phases?.enter("parse");
  try {
    const compilation = inItsEdition({ path, source }, options);
    return options.coverage ? withCounters(compilation, options.coverage, options) : compilation;
  } catch (error) {
    if (error instanceof Problem) return refusal(path, error, options);
    throw error;
  } finally {
    options.phases?.enter(undefined);
  }
}

export function recompile(sources: Sources, observer?: Observer): Compilation {
  return new Compilation(new SourceFile(...sources.main), replay(sources), new Diagnostics(), observer);
}

function givenEdition({ edition, host }: CompileOptions): Edition | undefined {
  const given: string | undefined = edition ?? (host.environment.LOFT_JIT_EDITION || undefined);
  if (given === undefined || isEdition(given)) return given;
  throw new Problem(`${edition ? "The edition" : "LOFT_JIT_EDITION"} must be ${EDITION_CHOICES}, not "${given}"`);
}

function inItsEdition(main: MainFile, options: CompileOptions): Compilation {
  const { host } = options;
  const catalog = new Catalog(host.files);
  const given = givenEdition(options);
  if (given) return inEdition(main, given, options);
  const manifest = catalog.manifestAbove(main.path);
  const evident = evidentEdition(catalog, main.path);
  const unmet = manifest && evident === NEWEST_EDITION ? unmetBound(manifest) : undefined;
  if (unmet) manifest?.toml.fail(["package", unmet.key], `This package ${unmet.text}`);
  if (evident) return inEdition(main, evident, options);

  const inPackage = manifest && survey(catalog, manifest, options);
  if (inPackage) return noticed(inEdition(main, NEWEST_EDITION, options), inPackage, manifest);

  const assumed = inEdition(main, DEFAULT_EDITION, options);
  assumed.isEditionAssumed = true;
  const suspects = assumed.hasErrors ? suspectsIn(assumed, options) : [];
  if (suspects.length === 0) return assumed;
  const newest = inEdition(main, NEWEST_EDITION, options);
  const form = confirmed(suspects, newest);
  return form ? noticed(newest, form, manifest) : assumed;
}

function noticed(compilation: Compilation, { span, text }: Label, manifest: PackageManifest | undefined): Compilation {
  const cure = manifest
    ? `write edition = "${NEWEST_EDITION}" under [package] in ${manifest.toml.path}`
    : `pass --edition ${NEWEST_EDITION}`;
  compilation.editionNotice = `read as Loft ${NEWEST_EDITION}, because ${describeLocation(span)} uses ${text}; to state that, ${cure}`;
  return compilation;
}

/** The package's files are checked together as the libraries of a program that only uses them. */
function survey(catalog: Catalog, manifest: PackageManifest, options: CompileOptions): Label | undefined {
  const { host, surveys = new Map(), libraryDirectories } = options;
  const checkTogether = (paths: readonly string[], edition: Edition): Compilation => {
    const named = paths.map((path, index) => [`source_${index}_`, host.files.absolute(path)]);
    const source = named.map(([name]) => `use ${name};`).join("\n");
    const packages = { ...options.packages, ...Object.fromEntries(named) };
    return inEdition({ path: `${manifest.directory}/<package>.loft`, source }, edition, { ...options, packages });
  };
  const key = JSON.stringify([manifest.directory, libraryDirectories]);
  if (!surveys.has(key)) surveys.set(key, surveyPackage(catalog, manifest, options, checkTogether));
  return surveys.get(key);
}

/** Most programs need one attempt. */
function inEdition({ path, source }: MainFile, edition: Edition, options: CompileOptions): Compilation {
  const { phases } = options;
  const reader = new LibraryReader(options, path, edition);
  for (let mayTrim = true; ; mayTrim = false) {
    phases?.enter("parse");
    const diagnostics = new Diagnostics();
    const decoded = typeof source === "string" ? new SourceFile(path, source) : decodeSource(path, source, diagnostics);
    const file = decoded.inEdition(edition);
    const libraries = reader.libraries(diagnostics);
    const trimmed = mayTrim ? withTrimmedPrelude(libraries, file) : undefined;
    const compilation = new Compilation(file, trimmed ?? libraries, diagnostics, {
      parsed: () => phases?.enter("check"),
    });
    // The hints of errors draw on the whole prelude, and so does a library that is loaded without `use`.
    const needsMore = trimmed !== undefined && compilation.hasErrors;
    if (!needsMore && !reader.learnFrom(compilation.diagnostics)) return compilation;
  }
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
function refusal(path: string, { message, details }: Problem, { host }: CompileOptions): Compilation {
  const file = new SourceFile(path, "");
  const diagnostics = new Diagnostics();
  const { span = { file, start: 0, end: 0 }, ...rest } = details;
  diagnostics.error("module", span, message, rest);
  const prelude = builtInSource(host, "prelude") ?? file;
  return new Compilation(file, { prelude: () => prelude, find: () => ({ problem: message }) }, diagnostics);
}
