/** `loft.toml`, as far as it decides what a program means. Tables and keys that mean nothing here are passed over. */
import type { FileSystem } from "../../host/host.js";
import { DEFAULT_EDITION, EDITIONS, type Edition, isEdition, NEWEST_EDITION } from "../../syntax/editions.js";
import { TomlFile } from "./toml.js";
import { isUpstreamLock, UPSTREAM_LOCK } from "./upstream-lock.js";
import { startsAbove } from "./versions.js";

export const MANIFEST = "loft.toml";
export const MANIFEST_VERSION = 1;
/** The Loft of the first edition. */
export const LOFT_VERSION = "0.8.4";
/** The month of the newest Loft whose rules we follow. */
const NEWEST_LOFT = "2026.12";
const CONTRACT = "0";

export const EDITION_CHOICES = EDITIONS.map((edition) => `"${edition}"`).join(" or ");

export interface PackageManifest {
  readonly directory: string;
  readonly toml: TomlFile;
  /** The next two are as written, if they are. */
  readonly name: string | undefined;
  readonly entry: string | undefined;
  /** What the manifest, or upstream's lock beside it, shows. */
  readonly edition: Edition | undefined;
}

/** Upstream reads a manifest line by line, so a library's may have lines that are not TOML and decide nothing. */
export function decidesNothing(line: string): boolean {
  return !/^\s*(\[|(edition|loft|contract|entry)\b)/.test(line);
}

/** `shownAs` is the path of the manifest for messages. */
export function readPackageManifest(
  files: FileSystem,
  directory: string,
  shownAs: string,
  maySkip?: (line: string) => boolean,
): PackageManifest {
  const toml = new TomlFile(files, shownAs, maySkip);
  toml.requireVersion(["manifest-version"], MANIFEST_VERSION);
  for (const table of ["package", "library"]) toml.keysOf([table]);
  return {
    directory,
    toml,
    name: toml.text(["package", "name"]),
    entry: toml.text(["library", "entry"]),
    edition: statedEdition(toml) ?? evidentEdition(files, directory, toml),
  };
}

export function statedEdition(toml: TomlFile): Edition | undefined {
  if (isEdition(toml.value(["edition"]))) toml.fail(["edition"], "`edition` belongs under [package]");
  const edition = toml.value(["package", "edition"]);
  if (edition === undefined || isEdition(edition)) return edition;
  return toml.fail(
    ["package", "edition"],
    `${JSON.stringify(edition)} is not an edition`,
    `Write ${EDITION_CHOICES}, in quotes.`,
  );
}

function evidentEdition(files: FileSystem, directory: string, toml: TomlFile): Edition | undefined {
  const isLater =
    startsAbove(rangeOf(toml, "loft"), LOFT_VERSION) ||
    toml.value(["package", "contract"]) !== undefined ||
    isUpstreamLock(files, `${directory}/${UPSTREAM_LOCK}`);
  if (isLater) return NEWEST_EDITION;
  return toml.value(["manifest-version"]) === undefined ? undefined : DEFAULT_EDITION;
}

function rangeOf(toml: TomlFile, key: "loft" | "contract"): string {
  return String(toml.value(["package", key]) ?? "");
}

/** Why the package cannot run here. An upper bound is no reason: every Loft up to the newest has its edition. */
export function unmetBound({ toml }: PackageManifest): { key: string; text: string } | undefined {
  const [loft, contract] = [rangeOf(toml, "loft"), rangeOf(toml, "contract")];
  const lastOf = (series: string): string => `${series}.${Number.MAX_SAFE_INTEGER}`;
  // Loft went from 0.8 to dates, so a number in between names a Loft of which nothing is known.
  const isUnknown = startsAbove(loft, lastOf("0.9")) && !startsAbove(loft, lastOf("2025.12"));
  if (isUnknown || startsAbove(loft, lastOf(NEWEST_LOFT)))
    return { key: "loft", text: `requires loft ${loft}, but this is Loft ${LOFT_VERSION} and ${NEWEST_LOFT}` };
  if (!startsAbove(contract, CONTRACT)) return undefined;
  return { key: "contract", text: `requires contract ${contract}, but Loft is at contract ${CONTRACT}` };
}

/** What `[dependencies]` says of a package; undefined if nothing. */
export function dependencyOn({ toml }: PackageManifest, name: string): { path?: string; range?: string } | undefined {
  const keys = ["dependencies", name];
  const value = toml.value(keys);
  if (value === undefined) return undefined;
  if (typeof value === "string") return { range: value };
  return { path: toml.text([...keys, "path"]), range: toml.text([...keys, "version"]) };
}
