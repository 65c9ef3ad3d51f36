/** The options that the library reads. Plain data, so they also reach the threads of `par`. */
export interface LibrarySettings {
  readonly args?: readonly string[];
}

/** The program cannot start, for a reason that its user can put right. */
export class StartError extends Error {}
