/** What a bare or qualified name means in a file. */
import type { Name } from "../../syntax/ast.js";
import type { Span } from "../../syntax/source.js";
import type { Module } from "../types/definitions.js";
import { typeKey } from "../types/types.js";
import { type Import, type Named, type Offer, type Table, usesImportLists } from "./imports.js";
import type { World } from "./world.js";

/** Without a span, the checker only asks whether there is such a name, and nothing is reported. */
export interface Wanted {
  readonly text: string;
  readonly module?: Name;
  readonly span?: Span;
}

export const DEFAULT_LIBRARY = "std";

export function lookUp<T extends Named>(world: World, from: Module, wanted: Wanted, table: Table<T>): T | undefined {
  const { text, module: qualifier } = wanted;
  if (qualifier) return qualified(world, from, qualifier, wanted, table);
  const own = table(from).get(text);
  if (own) return own;
  const imports = world.imports.of(from);
  if (imports.length === 0 || !world.imports.mayOffer(text)) return inPrelude(world, from, text, table);
  if (usesImportLists(from)) return byPrecedence(world, from, wanted, table);
  return firstBehind(world, imports, text, table) ?? inPrelude(world, from, text, table);
}

/** All that these built-in libraries had in the first release. Its programs may have their other names from elsewhere. */
const FIRST_NAMES: ReadonlyMap<string, readonly string[]> = new Map([
  ["random", ["rand", "rand_seed", "rand_indices"]],
  ["crypto", ["sha256", "hmac_sha256", "base64_encode", "base64url_encode", "base64_decode", "jwt_sign"]],
]);

/** The nearest definition, except that a name which a built-in library has gained gives way to any other. */
function firstBehind<T extends Named>(
  world: World,
  imports: readonly Import[],
  name: string,
  table: Table<T>,
): T | undefined {
  const first = world.imports.nearest(imports, name, table, true)[0]?.def;
  if (!first?.module.isBuiltIn || FIRST_NAMES.get(first.module.name)?.includes(name) !== false) return first;
  const others: Table<T> = (module) => (module === first.module ? new Map() : table(module));
  return world.imports.nearest(imports, name, others, true)[0]?.def ?? first;
}

function inPrelude<T extends Named>(world: World, from: Module, name: string, table: Table<T>): T | undefined {
  for (const prelude of world.preludesOf(from)) {
    const def = table(prelude).get(name);
    if (def && (def.isPublic || from.isBuiltIn)) return def;
  }
  return undefined;
}

function qualified<T extends Named>(
  world: World,
  from: Module,
  qualifier: Name,
  wanted: Wanted,
  table: Table<T>,
): T | undefined {
  const { text, span } = wanted;
  const module = world.findModule(from, qualifier.text);
  if (!module) return undefined;
  if (module === world.prelude) return inPrelude(world, from, text, table);
  const own = table(module).get(text);
  if (!own) return firstBehind(world, world.imports.passedOnBy(module, true), text, table);
  const isShown = own.isPublic || module === from || !usesImportLists(from);
  if (span && !isShown && !world.imports.of(from).some((entry) => entry.module === module && entry.isOpen))
    world.diagnostics.warn("old-spelling", span, `'${text}' is private to '${qualifier.text}'`, {
      hint: "Declare it with `pub`.",
    });
  return own;
}

/**
 * A listed name wins over one from `::*`, and that over the default library's. A plain `use` supplies what is left.
 * It also wins over names that the default library gained with this edition, which older libraries could not avoid.
 */
function byPrecedence<T extends Named>(world: World, from: Module, wanted: Wanted, table: Table<T>): T | undefined {
  const { text } = wanted;
  const imports = world.imports.of(from);
  const offers = (entries: readonly Import[], isLenient: boolean): Offer<T>[] =>
    world.imports.nearest(entries, text, table, isLenient);
  const withForm = (...forms: Import["form"][]): Import[] => imports.filter(({ form }) => forms.includes(form));
  const explicit =
    single(
      world,
      wanted,
      withForm("list").flatMap((entry) => offers([entry], true)),
    ) ??
    single(
      world,
      wanted,
      withForm("wildcard").flatMap((entry) => offers([entry], false)),
    );
  if (explicit) return explicit.def;

  const builtIn = inPrelude(world, from, text, table);
  const left = offers(withForm("plain", "wildcard"), true);
  const isOldName = builtIn && table(world.prelude).get(text)?.isPublic;
  // A built-in library that takes one of the prelude's names means to replace it.
  const supplied = single(world, wanted, isOldName ? left.filter(({ def }) => def.module.isBuiltIn) : left, true);
  if (supplied && wanted.span) world.noteBareName(supplied.via);
  return supplied?.def ?? builtIn ?? single(world, wanted, offers(withForm("trigger"), true))?.def;
}

/**
 * The first offer. A second one is an error, since the order of the `use` lines would decide what the code means.
 * Among plain ones it always has, and real programs rely on that.
 */
function single<T extends Named>(
  world: World,
  { text, span }: Wanted,
  offers: Offer<T>[],
  firstWins = false,
): Offer<T> | undefined {
  const first = offers.find(({ def }) => !def.module.isBuiltIn) ?? offers.at(0);
  const second = first && offers.find(({ def }) => areRivals(world, first.def, def));
  if (!span || !first || !second) return first;
  const [one, other] = [first, second].map(({ via }) => `${via.qualifier ?? via.module.name}::${text}`);
  const message = `'${text}' is declared by more than one library`;
  const details = {
    related: [first, second].map(({ def }) => ({ span: def.span, text: "declared here" })),
    hint: one === other ? "Import the one that you mean by its name." : `Write \`${one}\` or \`${other}\`.`,
  };
  if (firstWins) world.diagnostics.warn("old-spelling", span, message, details);
  else world.diagnostics.error("name", span, message, details);
  return first;
}

function areRivals(world: World, first: Named, second: Named): boolean {
  // The built-in libraries must be able to grow.
  if (first === second || second.module.isBuiltIn) return false;
  // The expected type tells variants apart.
  if (first.kind === "struct" && first.owner && second.kind === "struct" && second.owner) return false;
  if (first.kind !== "function" || second.kind !== "function" || !world.methods.has(first.name)) return true;
  // The call may mean neither, but the method of its first argument.
  const [one, other] = [first, second].map(({ parameters }) => parameters[0] && typeKey(parameters[0].type));
  return one === other;
}
