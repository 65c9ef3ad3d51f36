/** Tells what loft-jit installed from what others did. Upstream and the user keep things in the same folders. */
import { createHash } from "node:crypto";
import { existsSync, lstatSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BUNDLE } from "../files/kinds.js";
import { isOfKind } from "../files/output-file.js";
import { MANIFEST } from "./find.js";

/** In an installed library: the digest of each file, so that later work by anyone else is noticed. */
const RECEIPT = ".loft-jit-installed.json";
const RECEIPT_VERSION = 1;

interface Receipt {
  readonly version: number;
  readonly files: Readonly<Record<string, string>>;
}

/** The first release left no receipt, but it wrote every manifest anew, in just this form. */
const FIRST_MANIFEST =
  /^manifest-version = 1\n\n\[package\]\nname = ".*"\n(version = ".*"\n)?(loft = ".*"\n)?\n\[library\]\nentry = ".*"\n$/;
const NEVER_IN_FIRST = /^(\..*|target|tests|node_modules|loft\.lock)$/;

const FOREIGN = "was not installed by loft-jit";

/** Relative to `root`, with `/`. Symbolic links are not followed. */
function filesUnder(root: string, folder = ""): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesUnder(root, `${folder}${entry.name}/`) : folder + entry.name,
  );
}

function digestOf(path: string): string {
  const stats = lstatSync(path);
  if (stats.isSymbolicLink()) return `link to ${readlinkSync(path)}`;
  return stats.isFile() ? createHash("sha256").update(readFileSync(path)).digest("hex") : "not a file";
}

export function writeReceipt(directory: string): void {
  const files = Object.fromEntries(filesUnder(directory).map((file) => [file, digestOf(join(directory, file))]));
  const receipt: Receipt = { version: RECEIPT_VERSION, files };
  writeFileSync(join(directory, RECEIPT), `${JSON.stringify(receipt, null, 2)}\n`);
}

function readReceipt(directory: string): Partial<Receipt> {
  try {
    return JSON.parse(readFileSync(join(directory, RECEIPT), "utf8")) ?? {};
  } catch {
    return {};
  }
}

function isFromFirstRelease(directory: string): boolean {
  const manifest = join(directory, MANIFEST);
  return (
    existsSync(manifest) &&
    FIRST_MANIFEST.test(readFileSync(manifest, "utf8")) &&
    !readdirSync(directory).some((name) => NEVER_IN_FIRST.test(name))
  );
}

/** Why what stands at the place of a library must not be replaced or removed; undefined if it may. */
export function objectionToLibrary(path: string): string | undefined {
  if (!lstatSync(path).isDirectory()) return FOREIGN;
  if (!existsSync(join(path, RECEIPT))) return isFromFirstRelease(path) ? undefined : FOREIGN;
  const { version, files } = readReceipt(path);
  if (version !== RECEIPT_VERSION || !files) return `has a ${RECEIPT} that this loft-jit cannot read`;
  const changed = filesUnder(path).find((file) => file !== RECEIPT && files[file] !== digestOf(join(path, file)));
  return changed && `holds a ${changed} that loft-jit did not write`;
}

/** The same for the place of a program. */
export function objectionToProgram(path: string): string | undefined {
  return lstatSync(path).isFile() && isOfKind(path, BUNDLE) ? undefined : FOREIGN;
}
