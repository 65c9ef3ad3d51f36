/** For a tool that shows messages about files of its own, and needs none of the engine. */
export { DEFAULT_EDITION, type Edition, isEdition, NEWEST_EDITION } from "../../syntax/editions.js";
export { renderReport } from "../../syntax/render.js";
export { SourceFile, type Span } from "../../syntax/source.js";
export { KEYWORDS } from "../../syntax/token.js";
