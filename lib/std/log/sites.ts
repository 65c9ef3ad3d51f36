/** The lines of a program that log, and which levels each lets through. Every thread has its own. */
import type { Runtime } from "../common/runtime.js";
import { OFF } from "./options.js";
import { levelOfFile, shownPath } from "./paths.js";

/** What a call must know before it builds its message. Lanes get it with the context of each job. */
export interface LogPolicy {
  /** Tells one policy from another after it has been copied to a lane. */
  readonly serial: number;
  readonly level: number;
  readonly levels: readonly (readonly [string, number])[];
  readonly perSite: number;
  readonly isProduction: boolean;
}

export class Site {
  readonly file: string;
  readonly line: number;
  readonly shown: string;
  /** The lowest level that is written. */
  least = OFF;
  /** The rate limit's window: when it began, what it let through, and the count and highest level of the rest. */
  windowStart = Number.NEGATIVE_INFINITY;
  written = 0;
  isFull = false;
  dropped = 0;
  droppedLevel = 0;

  constructor(file: string, line: number, shown: string) {
    this.file = file;
    this.line = line;
    this.shown = shown;
  }

  drop(level: number, count = 1): void {
    this.dropped += count;
    if (level > this.droppedLevel) this.droppedLevel = level;
  }
}

export function policyOf(runtime: Runtime): LogPolicy | undefined {
  return runtime.context.log as LogPolicy | undefined;
}

export class Sites {
  readonly #runtime: Runtime;
  readonly #files = new Map<string, Map<number, Site>>();
  #serial: number | undefined;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  at(file: string, line: number): Site {
    const lines = this.#files.get(file) ?? new Map<number, Site>();
    let site = lines.get(line);
    if (site) return site;
    const [neighbour] = lines.values();
    site = new Site(file, line, neighbour?.shown ?? shownPath(this.#runtime, file));
    site.least = neighbour?.least ?? this.#leastOf(file);
    this.#files.set(file, lines.set(line, site));
    return site;
  }

  followPolicy(): void {
    const serial = policyOf(this.#runtime)?.serial;
    if (serial === this.#serial) return;
    this.#serial = serial;
    for (const [file, lines] of this.#files) {
      const least = this.#leastOf(file);
      for (const site of lines.values()) site.least = least;
    }
  }

  #leastOf(file: string): number {
    const policy = policyOf(this.#runtime);
    return policy ? (levelOfFile(this.#runtime, policy.levels, file) ?? policy.level) : OFF;
  }
}

export function newSites(runtime: Runtime): Sites {
  return new Sites(runtime);
}
