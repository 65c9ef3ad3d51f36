/** Which package a file belongs to. Each manifest is read once. */
import type { FileSystem } from "../../host/host.js";
import { decidesNothing, MANIFEST, type PackageManifest, readPackageManifest } from "./manifest.js";
import { ancestorsOf, isFile, shortened } from "./paths.js";

export class Catalog {
  readonly files: FileSystem;
  readonly #manifests = new Map<string, PackageManifest | undefined>();
  /** Folders that `use` has found as packages, though they have only `src/NAME.loft`. */
  readonly #bare = new Set<string>();

  constructor(files: FileSystem) {
    this.files = files;
  }

  hasManifest(directory: string): boolean {
    return isFile(this.files, `${directory}/${MANIFEST}`);
  }

  manifestIn(path: string): PackageManifest | undefined {
    const { files } = this;
    const directory = files.absolute(path);
    if (!this.#manifests.has(directory)) {
      const file = shortened(files, `${directory}/${MANIFEST}`);
      this.#manifests.set(
        directory,
        this.hasManifest(directory) ? readPackageManifest(files, directory, file, decidesNothing) : undefined,
      );
    }
    return this.#manifests.get(directory);
  }

  /** The nearest one above a file. */
  manifestAbove(path: string): PackageManifest | undefined {
    const directory = ancestorsOf(this.files.absolute(path)).find((each) => this.manifestIn(each));
    return directory === undefined ? undefined : this.manifestIn(directory);
  }

  /** The folder of the file's package; undefined for a file that stands alone. */
  rootOf(path: string): string | undefined {
    return ancestorsOf(this.files.absolute(path)).find((each) => this.#bare.has(each) || this.manifestIn(each));
  }

  /** That of the file's package. Unlike `manifestAbove`, it does not look past a package that has none. */
  manifestOf(path: string): PackageManifest | undefined {
    const root = this.rootOf(path);
    return root === undefined ? undefined : this.manifestIn(root);
  }

  /** The library of the package in `directory`; undefined if it has none. */
  entryOf(directory: string, name: string): string | undefined {
    const manifest = this.manifestIn(directory);
    const entry = this.files.absolute(`${directory}/${manifest?.entry ?? `src/${name}.loft`}`);
    if (!isFile(this.files, entry)) return undefined;
    if (!manifest) this.#bare.add(this.files.absolute(directory));
    return entry;
  }
}
