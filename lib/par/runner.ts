/** `par` on the program's thread. It always works itself, so a short loop never waits for a lane. */
import { type Integer, saturated } from "../runtime/integer.js";
import type { Vector } from "../runtime/vector.js";
import { nextChunkSize } from "./control.js";
import type { ParEngine, ParLoop } from "./loop.js";
import { savingOf } from "./packing-costs.js";
import { IS_READY, type LanePool } from "./pool.js";
import { Publisher } from "./publisher.js";
import type { ParStats } from "./stats.js";

/** Work that is over sooner than this is not worth telling a lane about. */
const WORTH_SHARING_MILLISECONDS = 0.3;
/** With so few elements a thread, one may be much of the work, so the job is offered before the first. */
const FEW_ELEMENTS = 64;

export class ParRunner {
  readonly stats: ParStats = { loops: 0, sharedLoops: 0, elements: 0, laneElements: 0, sharedBytes: 0, copiedBytes: 0 };
  readonly #engine: ParEngine;
  readonly #pool: LanePool | undefined;
  readonly #publisher: Publisher;
  /** Milliseconds an element, the last time that each loop ran. */
  readonly #costs = new Map<ParLoop, number>();
  #isBusy = false;

  /** `program` is what a lane needs to compile the same code; `adopt` turns a lane's failure into one to throw here. */
  constructor(engine: ParEngine, pool: LanePool | undefined, program: unknown, adopt: (failure: unknown) => unknown) {
    this.#engine = engine;
    this.#pool = pool;
    this.#publisher = new Publisher(engine, program, adopt, this.stats);
  }

  run(loop: ParLoop, input: Vector, requested: Integer, extras: readonly unknown[]): Vector {
    const count = input.length;
    const results = loop.results.create(count) as Vector;
    results.length = count;
    this.stats.loops++;
    this.stats.elements += count;
    const wanted = this.#isBusy ? 1 : Math.min(saturated(requested), count);
    const threads = wanted > 1 && this.#pool ? Math.min(wanted, this.#pool.cores) : 1;
    const wasBusy = this.#isBusy;
    this.#isBusy = true;
    try {
      if (threads > 1) this.#runWithLanes(loop, input, results, extras, threads);
      else loop.chunk.code(input, results, 0, count, ...extras);
    } finally {
      this.#isBusy = wasBusy;
    }
    return results;
  }

  #runWithLanes(loop: ParLoop, input: Vector, results: Vector, extras: readonly unknown[], threads: number): void {
    const engine = this.#engine;
    const { packingCosts } = this.#publisher;
    const count = results.length;
    const cost = this.#costs.get(loop);
    let isLong = cost === undefined ? count <= FEW_ELEMENTS * threads : cost * count > WORTH_SHARING_MILLISECONDS;
    let size = cost === undefined || isLong ? 1 : Math.ceil(count / threads);
    // A job that is handed back because a constant has yet to be made is worth offering again.
    let offersLeft = 1 + loop.constants.length;
    // `worked` is the time of the elements that this thread did alone.
    let [next, worked] = [0, 0];
    while (next < count) {
      let to = Math.min(count, next + size);
      const saving = savingOf(threads, cost, worked > WORTH_SHARING_MILLISECONDS ? worked / next : undefined);
      if (isLong && offersLeft > 0 && count - next > 1 && packingCosts.isRepaidBy(loop, saving)) {
        const lanes = this.#publisher.prepare(this.#pool as LanePool, threads - 1);
        const isWanted =
          count - next <= FEW_ELEMENTS * threads ||
          lanes.some(({ doorbell }) => Atomics.load(doorbell, IS_READY) === 1);
        const offer = { loop, input, results, extras, next, saving };
        const job = isWanted ? this.#publisher.publish(offer, lanes) : undefined;
        if (job === "unsendable") offersLeft = 0;
        else if (job) {
          const { milliseconds, handedBack } = job.work(size);
          this.#costs.set(loop, milliseconds);
          if (!handedBack) return;
          offersLeft--;
          // Lanes that have not yet noticed the stop may still write results.
          results.numbers = results.numbers.slice();
          worked += milliseconds * (handedBack.from - next);
          [next, to] = [handedBack.from, handedBack.to];
        }
      }
      const before = engine.elapsed();
      loop.chunk.code(input, results, next, to, ...extras);
      const took = engine.elapsed() - before;
      size = Math.max(nextChunkSize(to - next, took), isLong ? 1 : size);
      [next, worked] = [to, worked + took];
      isLong ||= worked > WORTH_SHARING_MILLISECONDS;
    }
    this.#costs.set(loop, worked / count);
    packingCosts.fade(loop);
  }
}
