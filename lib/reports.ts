/** For a tool that shows messages about files of its own, and needs none of the engine. */
export { renderReport } from "./syntax/render.js";
export { SourceFile, type Span } from "./syntax/source.js";
export { KEYWORDS } from "./syntax/token.js";
