/** The options that shape compilation and its reports. */

import { EDITIONS, PASS_NAMES, QUIET_WARNINGS } from "../../lib/engine/entries/main-thread.js";
import type { Edition, PassName, WarningGroup } from "../../lib/engine/entries/tools.js";
import { type Flag, oneOf, wholeNumber } from "./flag.js";

export const DIAGNOSTIC_FORMATS = ["default", "noColor", "json"] as const;

export interface CompilerOptions {
  diagnosticFormat?: (typeof DIAGNOSTIC_FORMATS)[number];
  edition?: Edition;
  /** Absent for the groups that are off by default. */
  hiddenWarnings?: readonly string[];
  /** The groups that `--warn-off` named. */
  allowedWarnings?: readonly string[];
  deniesWarnings?: boolean;
  errorLimit?: number;
  /** Switched off by `-O`, which a later `-O` undoes. */
  skippedPasses?: readonly string[];
  profileToSave?: string;
  profileToUse?: string;
  timesPhases?: boolean;
  /** Where the lcov file goes. */
  coverageFile?: string;
}

const WARNING_GROUPS = Object.keys({
  unused: true,
  "dead-assignment": true,
  unreachable: true,
  "missing-return": true,
  "constant-zero": true,
  needless: true,
  "missing-method": true,
  "missing-argument": true,
  "binary-width": true,
  "stray-brace": true,
  "view-copied": true,
  "loop-bound": true,
  "may-not-fit": true,
  "old-spelling": true,
} satisfies Record<WarningGroup, true>);

/** What `-O1` keeps: the passes that are quick, and neither copy nor move code. */
const CHEAP_PASSES: readonly PassName[] = ["fold", "numbering", "ranges", "sweep"];

function warnings(name: string, hides: boolean): Flag {
  return {
    value: "GROUP",
    apply(command, value) {
      const named = value.split(",").map((group) => oneOf(name, ["all", ...WARNING_GROUPS], group));
      const switched = (off: readonly string[]): string[] =>
        WARNING_GROUPS.filter((group) =>
          named.includes(group) || named.includes("all") ? hides : off.includes(group),
        );
      command.hiddenWarnings = switched(command.hiddenWarnings ?? QUIET_WARNINGS);
      command.allowedWarnings = switched(command.allowedWarnings ?? []);
    },
  };
}

function level(kept: readonly PassName[]): Flag {
  return { apply: (command) => (command.skippedPasses = PASS_NAMES.filter((name) => !kept.includes(name))) };
}

/** These touch no file, so a manifest may set them. */
export const MANIFEST_FLAGS: Readonly<Record<string, Flag>> = {
  "--int-overflow": {
    value: "throwing|wrapping|saturating",
    apply: ({ settings }, value) =>
      (settings.overflow = oneOf("--int-overflow", ["throwing", "wrapping", "saturating"], value)),
  },
  "--warn-off": warnings("--warn-off", true),
  "--warn-on": warnings("--warn-on", false),
  "-Woff": warnings("-Woff", true),
  "-Won": warnings("-Won", false),
  "--no-warnings": { apply: (command) => (command.hiddenWarnings = WARNING_GROUPS) },
  "--error-count-limit": {
    value: "N|all",
    apply: (command, value) => (command.errorLimit = value === "all" ? 0 : wholeNumber("--error-count-limit", value)),
  },
  "-O0": level([]),
  "-O1": level(CHEAP_PASSES),
  "-O2": level(PASS_NAMES),
};

export const COMPILER_FLAGS: Readonly<Record<string, Flag>> = {
  ...MANIFEST_FLAGS,
  "--edition": {
    value: EDITIONS.join("|"),
    apply: (command, value) => (command.edition = oneOf("--edition", EDITIONS, value)),
  },
  "--deny-warnings": { apply: (command) => (command.deniesWarnings = true) },
  "--diagnostic-format": {
    value: DIAGNOSTIC_FORMATS.join("|"),
    apply: (command, value) => (command.diagnosticFormat = oneOf("--diagnostic-format", DIAGNOSTIC_FORMATS, value)),
  },
  "--save-profile": { value: "FILE", apply: (command, value) => (command.profileToSave = value) },
  "--use-profile": { value: "FILE", apply: (command, value) => (command.profileToUse = value) },
  "--time-phases": { apply: (command) => (command.timesPhases = true) },
  "--coverage": { apply: (command) => (command.coverageFile ??= "lcov.info") },
  "--coverage-file": { value: "FILE", apply: (command, value) => (command.coverageFile = value) },
  "--disable-pass": {
    value: "NAME",
    apply({ settings }, value) {
      const names = value.split(",").map((name) => oneOf("--disable-pass", PASS_NAMES, name));
      settings.disabledPasses = [...(settings.disabledPasses ?? []), ...names];
    },
  },
};
