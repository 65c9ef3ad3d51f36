import type { Limits } from "../../host/limits.js";

/** The options that the library reads. Plain data, so they also reach the threads of `par`. */
export interface LibrarySettings extends Limits {
  readonly args?: readonly string[];
  /** The path of the logging configuration, in place of the `log.conf` beside the program. */
  readonly logConfig?: string;
  /** A failed `assert` or a `panic` is logged, and the program goes on. */
  readonly isProduction?: boolean;
  /** Where a program is that no longer stands beside its main file, as in a bundle. */
  readonly programDirectory?: string;
  /** The working directory, as the program sees it, is where its relative paths start. Tests run so. */
  readonly worksAtItsBase?: boolean;
}

/** What holds for the whole program, though it follows from the editions of its files. The engine fills it in. */
export interface ProgramSettings {
  /**
   * Where relative paths start, if paths are portable: the same on every system, and free to lead anywhere.
   * Without this they are the system's own, and stay below the working directory.
   */
  readonly pathsStartAt?: "program" | "cwd";
  /** Where `rand` starts until the program seeds it; without this every run differs. */
  readonly randomSeed?: number;
  /** `base64_decode` refuses what it would otherwise skip or repair. */
  readonly hasStrictBase64?: boolean;
  /** All of the program knows `JInteger`, so the built-in libraries may hand it one. */
  readonly knowsJsonIntegers?: boolean;
}

/** The program cannot start, for a reason that its user can put right. */
export class StartError extends Error {}
