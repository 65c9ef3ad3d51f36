/** The lines of `par` workers, from the call until the program's thread writes them in the order of the elements. */
import type { Effect, Runtime } from "../common/runtime.js";
import type { Entry } from "./line.js";
import { isWindowOver } from "./rate-limit.js";
import { policyOf, type Site } from "./sites.js";

export interface LogEffect extends Entry {
  readonly kind: "log";
  readonly file: string;
  readonly line: number;
  /** A failed assertion or a panic in production mode. */
  readonly isFailure?: boolean;
  /** It is no line, but stands for this many that the rate limit dropped. */
  dropped?: number;
  /** Of one that was held: its thread, and its place among that thread's. */
  ticket?: readonly [thread: number, serial: number];
}

interface Window {
  readonly start: number;
  count: number;
  /** The count of dropped lines that is still growing, and the batch of held effects that it is in. */
  tally?: LogEffect;
  batch?: Effect[];
}

/** Of finished elements; most of these have long been written. */
const KEPT_LINES = 50_000;

export class HeldLines {
  readonly #runtime: Runtime;
  readonly #thread = Math.random();
  readonly #windows = new Map<Site, Window>();
  #serial = 0;
  #batch: Effect[] | undefined;
  #kept: LogEffect[] = [];

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    runtime.host.onStop?.({ held: () => this.#kept });
  }

  /** One thread's share of the rate limit is at most all of it, so a hot loop in a worker holds only a count. */
  admits(site: Site, level: number): boolean {
    const runtime = this.#runtime;
    const perSite = policyOf(runtime)?.perSite;
    if (!perSite) return true;
    const time = runtime.host.now();
    let window = this.#windows.get(site);
    if (!window || isWindowOver(window.start, time)) {
      window = { start: time, count: 0 };
      this.#windows.set(site, window);
    }
    if (window.count++ < perSite) return true;
    if (!window.tally || window.batch !== runtime.heldEffects) {
      window.tally = { kind: "log", time, level, message: "", file: site.file, line: site.line, dropped: 0 };
      window.batch = runtime.heldEffects;
      this.hold(window.tally);
    }
    (window.tally.dropped as number)++;
    return false;
  }

  /** A copy stays here, for when the program is stopped before the line's turn has come. */
  hold(effect: LogEffect): void {
    const { heldEffects } = this.#runtime;
    if (heldEffects !== this.#batch && this.#kept.length > 2 * KEPT_LINES) this.#kept = this.#kept.slice(-KEPT_LINES);
    this.#batch = heldEffects;
    effect.ticket = [this.#thread, ++this.#serial];
    this.#kept.push(effect);
    this.#runtime.perform(effect);
  }
}

export function newHeldLines(runtime: Runtime): HeldLines {
  return new HeldLines(runtime);
}
