import type { Plan, Target } from "../campaign.js";

interface Row {
  /** Its inputs hold one byte a unit, and need not be UTF-8. */
  readonly isBytes: boolean;
  load(plan: Plan): Promise<Target<unknown>>;
}

/** Loaded on demand, so that the main thread can name them without loading the compiler. */
export const TARGETS: Readonly<Record<string, Row>> = {
  oracle: { isBytes: false, load: async (plan) => (await import("./oracle.js")).oracle(plan) },
  threads: { isBytes: false, load: async (plan) => (await import("./threads.js")).threads(plan) },
  programs: { isBytes: false, load: async (plan) => (await import("./programs.js")).programs(plan) },
  par: { isBytes: false, load: async (plan) => (await import("./parallel.js")).parallel(plan) },
  source: { isBytes: true, load: async () => (await import("./source.js")).source() },
  json: { isBytes: true, load: async () => (await import("./json.js")).json() },
  "log.conf": { isBytes: true, load: async () => (await import("./log-config.js")).logConfig() },
};
