/** Tells the edition of sources that do not state it, by the forms and names in them. */
import type { Host } from "../host/host.js";
import { sourceText } from "../syntax/decode.js";
import { type Diagnostic, Diagnostics, type Label } from "../syntax/diagnostic.js";
import { DEFAULT_EDITION, type Edition, NEWEST_EDITION } from "../syntax/editions.js";
import { parse } from "../syntax/parse.js";
import { lineOf, SourceFile, type Span } from "../syntax/source.js";
import { builtInSource, type LibraryOptions } from "./libraries.js";
import type { Catalog } from "./packages/catalog.js";
import type { PackageManifest } from "./packages/manifest.js";
import { isFile, shortened } from "./packages/paths.js";
import { Search } from "./packages/search.js";
import { Triggers } from "./packages/triggers.js";

/** What the front end made of some sources. */
export interface Attempt {
  readonly diagnostics: readonly Diagnostic[];
  readonly laterForms: readonly Label[];
}

/** A test that expects an error is invalid on purpose, which says nothing of its edition. */
function isWrongOnPurpose({ text }: SourceFile): boolean {
  return text.includes("@EXPECT_ERROR");
}

/** The places where sources that are not valid in the first edition seem to want the newest. */
export function suspectsIn({ diagnostics, laterForms }: Attempt, options: LibraryOptions): Label[] {
  const forms = laterForms.filter(({ span }) => !isWrongOnPurpose(span.file));
  // After a syntax error, most unknown names only follow from it.
  const unknown = forms.length > 0 ? [] : diagnostics.filter(({ code }) => code === "name" || code === "module");
  const laterNames = new Map<SourceFile, ReadonlySet<string>>();
  const names = unknown.flatMap(({ span }): Label[] => {
    if (isWrongOnPurpose(span.file)) return [];
    const { file, start, end } = span;
    if (!laterNames.has(file)) laterNames.set(file, laterNamesFor(file, options));
    // Both `std::name` and a library without `use` start so.
    const [qualified] = /^[a-z]\w*::\w+/.exec(file.text.slice(start, file.lineEnd(start))) ?? [];
    const name = qualified ?? file.text.slice(start, end);
    return qualified || laterNames.get(file)?.has(name) ? [{ span, text: `\`${name}\`` }] : [];
  });
  return [...forms, ...names];
}

/** What the newest edition gives a file without `use`: its default library, and the packages with triggers. */
function laterNamesFor(file: SourceFile, options: LibraryOptions): Set<string> {
  const triggers = new Triggers(new Search(options.host, options, file.path, () => false));
  return new Set([...namesOfNewestPrelude(options.host), ...triggers.namesFor(file)]);
}

function namesOfNewestPrelude(host: Host): Set<string> {
  const prelude = builtInSource(host, `prelude-${NEWEST_EDITION}`)?.inEdition(NEWEST_EDITION);
  const declarations = prelude ? parse(prelude, new Diagnostics()).declarations : [];
  const named = declarations.flatMap((syntax) => [syntax, ...(syntax.kind === "enum" ? syntax.variants : [])]);
  return new Set(named.map(({ name }) => name.text));
}

/**
 * The first suspect whose line the newest edition does accept. The `?` of `c ? a : b` is no form of either, but a
 * habit from another language; so nothing is confirmed if the syntax of as many lines is wrong in both.
 */
export function firstConfirmed(suspects: readonly Label[], { diagnostics }: Attempt): Label | undefined {
  const linesOf = (list: readonly { span: Span }[]): Set<string> => new Set(list.map(({ span }) => lineKey(span)));
  const errors = diagnostics.filter(({ severity, code }) => severity === "error" && code !== "unsupported");
  const [refused, unparsed] = [linesOf(errors), linesOf(errors.filter(({ code }) => code === "syntax"))];
  const accepted = suspects.filter(({ span }) => !refused.has(lineKey(span)));
  const wrongInBoth = suspects.filter(({ span }) => unparsed.has(lineKey(span)));
  return linesOf(accepted).size > linesOf(wrongInBoth).size ? accepted[0] : undefined;
}

function lineKey(span: Span): string {
  return `${span.file.path}:${lineOf(span)}`;
}

/**
 * A later form anywhere in a package, so that a test without one has the edition of the others.
 * `checkTogether` checks these files, and all that they use, as one program.
 */
export function surveyPackage(
  catalog: Catalog,
  manifest: PackageManifest,
  options: LibraryOptions,
  checkTogether: (paths: readonly string[], edition: Edition) => Attempt,
): Label | undefined {
  const sound: string[] = [];
  for (const path of new Set(sourcesOf(catalog, manifest))) {
    const file = new SourceFile(path, sourceText(catalog.files.read(path) ?? new Uint8Array()));
    if (isWrongOnPurpose(file)) continue;
    // Most packages of the newest edition show it in the syntax of their first files.
    const suspects = suspectsIn(parseAlone(file), options);
    const form = suspects.length > 0 ? firstConfirmed(suspects, parseAlone(file.inEdition(NEWEST_EDITION))) : undefined;
    if (form) return form;
    sound.push(path);
  }
  const suspects = suspectsIn(checkTogether(sound, DEFAULT_EDITION), options);
  return suspects.length > 0 ? firstConfirmed(suspects, checkTogether(sound, NEWEST_EDITION)) : undefined;
}

function parseAlone(file: SourceFile): Attempt {
  const diagnostics = new Diagnostics();
  parse(file, diagnostics);
  return { diagnostics: diagnostics.sorted(), laterForms: diagnostics.laterForms };
}

/** Its library and its program, and all in `src` and `tests` that is not another package's. */
function* sourcesOf(catalog: Catalog, { directory, entry, toml }: PackageManifest): Generator<string> {
  const { files } = catalog;
  for (const named of [entry, toml.text(["package", "main"])]) {
    const path = `${directory}/${named}`;
    if (named !== undefined && isFile(files, path)) yield shortened(files, path);
  }
  const folders = [`${directory}/src`, `${directory}/tests`];
  const seen = new Set<string>();
  for (const folder of folders) {
    if (seen.has(files.canonical(folder)) || catalog.hasManifest(folder)) continue;
    seen.add(files.canonical(folder));
    for (const name of files.list(folder).filter((each) => !each.startsWith("."))) {
      const path = `${folder}/${name}`;
      if (files.describe(path)?.kind === "directory") folders.push(path);
      else if (name.endsWith(".loft")) yield shortened(files, path);
    }
  }
}
