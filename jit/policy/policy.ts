/**
 * When compiling pays. The future is taken to be as long as the past, so code is compiled once the time that this would have
 * saved reaches what it costs. Time is counted in instructions, so the choice does not depend on how busy the machine is.
 */
import type { Block } from "../../lib/ir/ir.js";
import { type Region, Regions } from "./regions.js";

export interface Thresholds {
  /** Calls or loop passes before code is optimised, in place of the estimate; 0 does so at the first call, without a profile. */
  readonly threshold?: number;
  /** The same for quick code. With only `threshold` given there is none, so that nothing is compiled before that. */
  readonly quickThreshold?: number;
}

/** Compiling one instruction is repaid after `price` have run. Each unit also costs as much as `overhead` more instructions. */
const QUICK = { price: 100, overhead: 30 };
/** Most of this price is V8's, which has to warm up and optimise the new code too. */
const OPTIMISED = { price: 200_000, overhead: 100 };
/** The price of the first three units, after which it rises steeply: see `#optimisingPrice`. */
const FIRST_PRICE = 25;
/** A program counts as having made one compilation for so many of its functions, before it has made any. */
const FUNCTIONS_PER_COMPILATION = 16;
/** Code around an optimised loop is not what takes the time, so it is no early bet. */
const LEAST_PRICE_AROUND_LOOPS = 2000;
/** New code for a function makes V8 optimise each of its callers again. This is that cost, as a size. */
const CALLER_SIZE = 100;
/** Going from quick code into an optimised loop and back, in instructions. */
const LOOP_ENTRY_COST = 300;
/** A loop that runs this many instructions each time gains nothing from the code around it, and V8 is quicker with it alone. */
const LONG_LOOP = 20_000;
/** No estimate is made before this many calls or passes. */
const FIRST_LOOK = 12;
/** An alarm was set by an earlier estimate, and to ring it again is not free. So this share of a new one is enough. */
const NEARLY = 0.75;
/** Code that has come round this often will probably do so again. */
const REGULAR = 3;
/** How often hot code waits for the code around it before it is optimised alone. */
const MOST_WAITS = 3;

export class Policy {
  readonly regions = new Regions();
  readonly #thresholds: Thresholds;
  readonly #isOptimised: (head: Block) => boolean;
  readonly #waits = new Map<Block, number>();
  /** These are due whatever their counts. */
  readonly #promoted = new Set<Block>();
  /** Those that have been made, and a share of those that the size of the program promises. */
  #compilations: number;

  constructor(thresholds: Thresholds, functions: number, isOptimised: (head: Block) => boolean) {
    this.#compilations = Math.floor(functions / FUNCTIONS_PER_COMPILATION);
    const { threshold, quickThreshold = threshold === undefined ? undefined : Number.POSITIVE_INFINITY } = thresholds;
    this.#thresholds = { threshold, quickThreshold };
    this.#isOptimised = isOptimised;
  }

  /** In either tier. */
  noteCompilation(): void {
    this.#compilations++;
  }

  /**
   * In a program with few warm functions, the one that runs now is likely to take most of the time, and a wrong bet is cheap.
   * A program that keeps compiling has shown that it is not of that kind.
   */
  get #optimisingPrice(): number {
    return Math.min(OPTIMISED.price, FIRST_PRICE * Math.max(1, this.#compilations - 1) ** 4);
  }

  /** The alarm of code that has not run yet. */
  get firstAlarm(): number {
    const { quickThreshold = FIRST_LOOK, threshold = Number.POSITIVE_INFINITY } = this.#thresholds;
    return Math.min(quickThreshold, threshold);
  }

  /** The count of `head` at which its whole function should be quick code. */
  quickAt({ func, head }: Region): number {
    const { quickThreshold } = this.#thresholds;
    if (quickThreshold !== undefined) return quickThreshold;
    let [work, size] = [0, 0];
    for (let id = 0; id < func.blocks.length; id++) {
      const { values, count } = func.blocks[id];
      work += (values.length + 1) * count;
      size += values.length + 1;
    }
    return (head.count * QUICK.price * (size + QUICK.overhead)) / Math.max(1, work);
  }

  /** The count of `head` at which the region should be optimised. */
  optimiseAt(region: Region): number {
    const { threshold } = this.#thresholds;
    const { func, head } = region;
    if (this.#promoted.has(head)) return 0;
    if (threshold !== undefined) return threshold;
    if (head.count === 0) return this.#optimisingPrice;
    const { work, size } = this.regions.weigh(region, this.#isOptimised);
    const { headers, outer } = this.regions.loopsOf(func);
    const entered = headers.filter((loop) => this.#isOptimised(loop) && (outer[loop.id] ?? func.blocks[0]) === head);
    const otherCallers = head.id === 0 ? Math.max(0, this.regions.callerCountOf(func) - 1) : 0;
    const price = Math.max(this.#optimisingPrice, entered.length > 0 ? LEAST_PRICE_AROUND_LOOPS : 0);
    const cost = price * (size + OPTIMISED.overhead + CALLER_SIZE * otherCallers);
    return cost / (work / head.count + LOOP_ENTRY_COST * entered.length);
  }

  /** Without a stated threshold or a promotion, nothing is optimised before it is due as quick code. */
  maySkipQuick({ head }: Region): boolean {
    return this.#thresholds.threshold !== undefined || this.#promoted.has(head);
  }

  isDue({ head }: Region, at: number): boolean {
    const isEstimate = this.#thresholds.quickThreshold === undefined;
    return head.count >= (isEstimate ? at * NEARLY : at);
  }

  promote(head: Block): void {
    this.#promoted.add(head);
  }

  /**
   * For a region that is due: the code around it, if it should wait for that. Optimising that one covers this one too,
   * where the other order compiles this one twice. So that one is due when it is halfway there.
   */
  waitsFor(region: Region): Region | undefined {
    const around = this.regions.around(region);
    const waits = this.#waits.get(region.head) ?? 0;
    if (!around || waits >= MOST_WAITS || around.head.count < REGULAR || this.#isOptimised(around.head))
      return undefined;
    const isLong = (): boolean => this.regions.weigh(region, this.#isOptimised).work > LONG_LOOP * around.head.count;
    if (region.head.id > 0 && isLong()) return undefined;
    this.#waits.set(region.head, waits + 1);
    if (this.#thresholds.threshold !== undefined || around.head.count * 2 >= this.optimiseAt(around))
      this.promote(around.head);
    return around;
  }

  /** A region whose code was given up is watched a little longer before the next attempt. */
  retryAt({ head }: Region): number {
    return head.count + (this.#thresholds.threshold ?? head.count) / 8;
  }
}
