/** The form of a row in the table of libraries. */
import type { Declaration } from "./behaviours.js";
import type { Natives } from "./native.js";
import type { Runtime } from "./runtime.js";
import type { LibrarySettings } from "./settings.js";

/** Natives that are loaded together, and only for a program that can call one of them. */
export interface NativeGroup {
  readonly symbols: RegExp;
  /** `start` runs before the program does, on each thread; it may throw a StartError. */
  readonly load: () => Promise<{ readonly NATIVES: Natives; readonly start?: (runtime: Runtime) => void }>;
  /** Settings that need the group even in a program that calls none of it. */
  readonly isAskedForBy?: (settings: LibrarySettings) => boolean;
}

export interface Library {
  /** Its `.loft` files, by the names that `use` knows. One that only serves a package of upstream's has none. */
  readonly modules: readonly string[];
  /** What each native does. This is known without loading them, and one that is left out may do anything. */
  readonly behaviours: readonly Declaration[];
  readonly natives: readonly NativeGroup[];
}
