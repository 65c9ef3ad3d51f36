/**
 * The engine, as the tools see it. It runs anywhere that has a `Host`; node-tools.ts provides Node's.
 * The package exports only the part in embedder.ts.
 */

export { PASS_NAMES, type PassName } from "../../../jit/pass-names.js";
export { formatSource } from "../../format/format.js";
export type { FileSystem, Host } from "../../host/host.js";
export { decodeText, encodeText } from "../../runtime/text.js";
export * from "../../std/common/settings.js";
export { sourceText } from "../../syntax/decode.js";
export type { Diagnostic, WarningGroup } from "../../syntax/diagnostic.js";
export { DEFAULT_EDITION, EDITIONS, type Edition, isEdition, NEWEST_EDITION } from "../../syntax/editions.js";
export { describeLocation, renderReport } from "../../syntax/render.js";
export { lineOf, type SourceFile, type Span } from "../../syntax/source.js";
export {
  Compilation,
  type CompileOptions,
  compile,
  type EntryPoint,
  recompile,
  type Sources,
} from "../compile.js";
export { Coverage } from "../coverage.js";
export { DUMP_FORMS, type DumpForm, dump } from "../dump.js";
export { plainDiagnostic, plainFailure } from "../embedding/plain.js";
export { type HostSource, Program, SILENT, type Streams } from "../embedding/program.js";
export * from "../embedding/types.js";
export { ADVICE, QUIET_WARNINGS } from "../embedding/warnings.js";
export { type CallFrame, type RuntimeFailure, renderFailure } from "../failures.js";
export { LOFT_VERSION } from "../libraries.js";
export {
  Machine,
  type MachineOptions,
  type Outcome,
  type Settings,
  type StartOptions,
  TIERS,
  type Tier,
} from "../machine.js";
export { Phases } from "../phases.js";
export { entriesToRun, isStartable, runEntries, startEntry } from "../run.js";
export { type HotSpot, renderStats, type SampleNode, type Stats, statsOf } from "../stats.js";
