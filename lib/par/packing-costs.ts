/** Weighs the packing of a loop's data, which only the program's thread can do, against what other threads would save. */

/** Each run that stays on one thread lowers the noted cost, so that one slow measurement does not decide for ever. */
const FADING = 0.95;

/** All times are milliseconds for one element. */
export class PackingCosts<Loop> {
  readonly #costs = new Map<Loop, number>();

  note(loop: Loop, milliseconds: number): void {
    this.#costs.set(loop, milliseconds);
  }

  isRepaidBy(loop: Loop, saving: number): boolean {
    return saving >= (this.#costs.get(loop) ?? 0);
  }

  fade(loop: Loop): void {
    const cost = this.#costs.get(loop);
    if (cost !== undefined) this.#costs.set(loop, cost * FADING);
  }
}

/** What sharing saves on an element, by the dearer of the loop's last run and this one so far. With neither, it is worth a try. */
export function savingOf(threads: number, lastRun: number | undefined, thisRun: number | undefined): number {
  if (lastRun === undefined && thisRun === undefined) return Number.POSITIVE_INFINITY;
  return Math.max(lastRun ?? 0, thisRun ?? 0) * (1 - 1 / threads);
}
