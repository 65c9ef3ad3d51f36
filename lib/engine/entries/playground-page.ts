/** For the playground's page, which edits source and leaves compiling to its worker. */
export { DEFAULT_EDITION, type Edition, isEdition, NEWEST_EDITION } from "../../syntax/editions.js";
export { renderReport } from "../../syntax/render.js";
export { SourceFile, type Span } from "../../syntax/source.js";
export { KEYWORDS } from "../../syntax/token.js";
