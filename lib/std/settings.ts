import type { Limits } from "../host/limits.js";

/** The options that the library reads. Plain data, so they also reach the threads of `par`. */
export interface LibrarySettings extends Limits {
  readonly args?: readonly string[];
  /** The path of the logging configuration, in place of the `log.conf` beside the program. */
  readonly logConfig?: string;
  /** A failed `assert` or a `panic` is logged, and the program goes on. */
  readonly isProduction?: boolean;
}

/** The program cannot start, for a reason that its user can put right. */
export class StartError extends Error {}
