/** The rules that a program cannot have per file, turned into plain settings for the library. */
import type { Host } from "../host/host.js";
import type { ProgramSettings } from "../std/common/settings.js";
import type { Compilation } from "./compile.js";

const FIXED_SEED = 12345;

function startOfPaths({ asksForWorkingDirectory }: Compilation, { environment }: Host): "program" | "cwd" {
  const stated = environment.LOFT_PATHS?.toLowerCase();
  if (stated === "program" || stated === "cwd") return stated;
  return asksForWorkingDirectory ? "cwd" : "program";
}

export function programSettings(compilation: Compilation, host: Host): ProgramSettings {
  const { rules } = compilation.file;
  const ownFiles = compilation.files.filter(({ path }) => !path.startsWith("<built-in>"));
  return {
    pathsStartAt: rules.pathsStartAtTheProgram ? startOfPaths(compilation, host) : undefined,
    randomSeed: rules.randomHasAFixedSeed ? FIXED_SEED : undefined,
    hasStrictBase64: rules.base64IsStrict,
    knowsJsonIntegers: ownFiles.every((file) => file.rules.jsonKeepsIntegers),
  };
}
