import type { Site } from "./sites.js";

export const WINDOW_SECONDS = 60;

/** Also when the clock was put back. */
export function isWindowOver(start: number, time: number): boolean {
  return Math.abs(time - start) >= WINDOW_SECONDS * 1000;
}

/** Lets so many messages a line through in a window that opens with the first, and counts the rest. */
export class RateLimit {
  readonly #full = new Set<Site>();
  readonly #report: (site: Site, time: number) => void;
  #perSite = 0;

  /** `report` tells of the messages that a site has dropped. */
  constructor(report: (site: Site, time: number) => void) {
    this.#report = report;
  }

  setLimit(perSite: number, time: number): void {
    if (perSite === this.#perSite) return;
    this.#perSite = perSite;
    for (const site of this.#full) this.#close(site, time);
  }

  admits(site: Site, level: number, time: number): boolean {
    if (this.#perSite === 0) return true;
    if (isWindowOver(site.windowStart, time)) {
      this.#close(site, time);
      site.windowStart = time;
    }
    const isAdmitted = site.written < this.#perSite;
    if (isAdmitted) site.written++;
    else site.drop(level);
    site.isFull = site.written >= this.#perSite;
    if (site.isFull) this.#full.add(site);
    return isAdmitted;
  }

  /** For what a worker's thread has dropped by itself. */
  countDropped(site: Site, level: number, count: number): void {
    site.drop(level, count);
    this.#full.add(site);
  }

  closeOldWindows(time: number): void {
    for (const site of this.#full) if (isWindowOver(site.windowStart, time)) this.#close(site, time);
  }

  reportAll(time: number): void {
    for (const site of this.#full) this.#reportDropped(site, time);
  }

  #reportDropped(site: Site, time: number): void {
    if (site.dropped > 0) this.#report(site, time);
    site.dropped = site.droppedLevel = 0;
  }

  #close(site: Site, time: number): void {
    this.#reportDropped(site, time);
    this.#full.delete(site);
    site.windowStart = Number.NEGATIVE_INFINITY;
    site.written = 0;
    site.isFull = false;
  }
}
