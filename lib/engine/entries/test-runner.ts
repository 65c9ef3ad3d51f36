/** What only the test runner needs besides tools.ts. */

export type { MainFile, ProgramPart } from "../compile.js";
export { compileTogether, namesUsedBy } from "../compile-together.js";
export { symbolsReachedFrom } from "../native-links.js";
