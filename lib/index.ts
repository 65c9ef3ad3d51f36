/** The public API. It runs anywhere that has a `Host`; `loft-jit/node` provides Node's. */

export { PASS_NAMES, type PassName } from "../jit/pass-names.js";
export { Compilation, type CompileOptions, compile, type EntryPoint } from "./engine/compile.js";
export { DUMP_FORMS, type DumpForm, dump } from "./engine/dump.js";
export { type CallFrame, type RuntimeFailure, renderFailure } from "./engine/failures.js";
export { LOFT_VERSION } from "./engine/libraries.js";
export { Machine, type MachineOptions, type Outcome, type Settings, TIERS, type Tier } from "./engine/machine.js";
export { entriesToRun, isStartable, runEntries, startEntry } from "./engine/run.js";
export { renderStats } from "./engine/stats.js";
export type { FileSystem, Host } from "./host/host.js";
export { decodeText, encodeText } from "./runtime/text.js";
export * from "./std/settings.js";
export { sourceText } from "./syntax/decode.js";
export type { Diagnostic } from "./syntax/diagnostic.js";
export { describeLocation, renderReport } from "./syntax/render.js";
export { lineOf, type SourceFile, type Span } from "./syntax/source.js";
