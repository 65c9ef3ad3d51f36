/** Decides when failing guards cost more than compiling again would. */
import type { Value } from "../lib/ir/ir.js";
import { Seen } from "../lib/ir/ops/op.js";

/** After every so many failed guards, code is given up if they have taken more than this share of the time. */
const [BURST, TOLERATED_SHARE] = [12, 0.2];
/** What leaving compiled code costs, and what one block in the interpreter does, in milliseconds. */
const [FAILURE_COST, BLOCK_COST] = [0.002, 0.0002];
/** Code whose failures are cheap but never end is given up too. */
const MAX_FAILURES = 50_000;

/** Watches the guards of one compilation. */
export class GuardWatch {
  /** Each guard that failed, with what its profile held at that time. */
  readonly failed = new Map<Value, number>();
  #count = 0;
  #burstStart = 0;
  #blocksAtStart = 0;

  /** Gives whether the code should now be given up. */
  note(guard: Value, blocksInterpreted: number): boolean {
    if (!this.failed.has(guard)) this.failed.set(guard, guard.profile?.seen ?? 0);
    if (this.#count++ % BURST === 0) [this.#burstStart, this.#blocksAtStart] = [performance.now(), blocksInterpreted];
    if (this.#count % BURST !== 0) return false;
    const cost = BURST * FAILURE_COST + (blocksInterpreted - this.#blocksAtStart) * BLOCK_COST;
    return this.#count >= MAX_FAILURES || cost > TOLERATED_SHARE * (performance.now() - this.#burstStart);
  }

  /** The interpreter has run the failed instructions again. Where that taught the profile nothing, the guess itself is barred. */
  teach(): void {
    for (const [{ op, profile }, seen] of this.failed) {
      if (profile?.seen !== seen) continue;
      const guessedInt32 = (op === "check.int32" || op === "element.get") && !(seen & Seen.pastInt32);
      profile.seen |= guessedInt32 ? Seen.pastInt32 : Seen.irregular;
    }
  }
}
