/** For a tool that works on manifests and packages, and needs none of the compiler. */
export { Catalog } from "./engine/packages/catalog.js";
export { evidentEdition } from "./engine/packages/editions.js";
export { MANIFEST_VERSION, type PackageManifest, readPackageManifest } from "./engine/packages/manifest.js";
export { Problem } from "./engine/packages/problem.js";
export { Search } from "./engine/packages/search.js";
export { type Keys, TomlFile } from "./engine/packages/toml.js";
export { isRequirement, satisfies } from "./engine/packages/versions.js";
export { NodeFiles } from "./host/node/files.js";
export { DEFAULT_EDITION, type Edition, RULES_OF } from "./syntax/editions.js";
