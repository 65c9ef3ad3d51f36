import type { Label } from "../syntax/diagnostic.js";
import { DEFAULT_EDITION, type Edition, isEdition, NEWEST_EDITION } from "../syntax/editions.js";
import { describeLocation } from "../syntax/render.js";
import { type CompileOptions, compileInEdition, type MainFile } from "./attempts.js";
import type { Compilation } from "./compilation.js";
import { firstConfirmed, surveyPackage, suspectsIn } from "./later-forms.js";
import { Catalog } from "./packages/catalog.js";
import { evidentEdition } from "./packages/editions.js";
import { EDITION_CHOICES, type PackageManifest, unmetBound } from "./packages/manifest.js";
import { Problem } from "./packages/problem.js";

function givenEdition({ edition, host }: CompileOptions): Edition | undefined {
  const given: string | undefined = edition ?? (host.environment.LOFT_JIT_EDITION || undefined);
  if (given === undefined || isEdition(given)) return given;
  throw new Problem(`${edition ? "The edition" : "LOFT_JIT_EDITION"} must be ${EDITION_CHOICES}, not "${given}"`);
}

export interface EditionChoice {
  readonly edition: Edition;
  /** For the compilation. */
  readonly notes: Partial<Pick<Compilation, "editionNotice" | "isEditionAssumed">>;
  readonly manifest?: PackageManifest;
}

/** An edition that is only assumed holds if the program has no errors in it. */
export function editionBeforeCompiling(main: MainFile, options: CompileOptions): EditionChoice {
  const catalog = new Catalog(options.host.files);
  const given = givenEdition(options);
  if (given) return { edition: given, notes: {} };
  const manifest = catalog.manifestAbove(main.path);
  const evident = evidentEdition(catalog, main.path);
  const unmet = manifest && evident === NEWEST_EDITION ? unmetBound(manifest) : undefined;
  if (unmet) manifest?.toml.fail(["package", unmet.key], `This package ${unmet.text}`);
  if (evident) return { edition: evident, notes: {} };
  const inPackage = manifest && survey(catalog, manifest, options);
  if (inPackage) return { edition: NEWEST_EDITION, notes: { editionNotice: noticeOf(inPackage, manifest) } };
  return { edition: DEFAULT_EDITION, notes: { isEditionAssumed: true }, manifest };
}

export function compileInChosenEdition(main: MainFile, options: CompileOptions): Compilation {
  const { edition, notes, manifest } = editionBeforeCompiling(main, options);
  const compilation = Object.assign(compileInEdition(main, edition, options), notes);
  const suspects = notes.isEditionAssumed && compilation.hasErrors ? suspectsIn(compilation, options) : [];
  if (suspects.length === 0) return compilation;
  const newest = compileInEdition(main, NEWEST_EDITION, options);
  const form = firstConfirmed(suspects, newest);
  return form ? Object.assign(newest, { editionNotice: noticeOf(form, manifest) }) : compilation;
}

function noticeOf({ span, text }: Label, manifest: PackageManifest | undefined): string {
  const advice = manifest
    ? `write edition = "${NEWEST_EDITION}" under [package] in ${manifest.toml.path}`
    : `pass --edition ${NEWEST_EDITION}`;
  return `read as Loft ${NEWEST_EDITION}, because ${describeLocation(span)} uses ${text}; to state that, ${advice}`;
}

/** The package's files are checked together as the libraries of a program that only uses them. */
function survey(catalog: Catalog, manifest: PackageManifest, options: CompileOptions): Label | undefined {
  const { host, surveys = new Map(), libraryDirectories } = options;
  const checkTogether = (paths: readonly string[], edition: Edition): Compilation => {
    const named = paths.map((path, index) => [`source_${index}_`, host.files.absolute(path)]);
    const source = named.map(([name]) => `use ${name};`).join("\n");
    const packages = { ...options.packages, ...Object.fromEntries(named) };
    return compileInEdition({ path: `${manifest.directory}/<package>.loft`, source }, edition, {
      ...options,
      packages,
    });
  };
  const key = JSON.stringify([manifest.directory, libraryDirectories]);
  if (!surveys.has(key)) surveys.set(key, surveyPackage(catalog, manifest, options, checkTogether));
  return surveys.get(key);
}
