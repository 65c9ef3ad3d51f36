/** `--deny-warnings`. */
import { ADVICE, type Diagnostic, type Host } from "../../lib/engine/entries/tools.js";
import type { CompilerOptions } from "../options/compiler-flags.js";

/** Those of the diagnostics that fail their file. Hiding a warning does not excuse it; switching its group off does. */
export function deniedWarnings(
  diagnostics: readonly Diagnostic[],
  { deniesWarnings, allowedWarnings = [] }: CompilerOptions,
  { environment }: Host,
): Diagnostic[] {
  const isDenied = deniesWarnings ?? !["", "0", "false"].includes(environment.LOFT_DENY_WARNINGS ?? "");
  const excused = [...ADVICE, ...allowedWarnings];
  return diagnostics.filter(({ severity, code }) => isDenied && severity === "warning" && !excused.includes(code));
}
