/** For the project commands, which work on manifests and packages and need none of the compiler. */

export { NodeFiles } from "../../host/node/files.js";
export { DEFAULT_EDITION, type Edition, isEdition, NEWEST_EDITION, RULES_OF } from "../../syntax/editions.js";
export type { Span } from "../../syntax/source.js";
export { KEYWORDS } from "../../syntax/token.js";
export { Catalog } from "../packages/catalog.js";
export { evidentEdition } from "../packages/editions.js";
export { MANIFEST_VERSION, type PackageManifest, readPackageManifest } from "../packages/manifest.js";
export { Problem } from "../packages/problem.js";
export { Search } from "../packages/search.js";
export { type Keys, TomlFile } from "../packages/toml.js";
export { isRequirement, satisfies } from "../packages/versions.js";
