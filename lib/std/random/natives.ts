/** PCG-64 (O'Neill's XSL RR 128/64), seeded as Rust's `rand` crates do, so that a seed gives upstream's sequence. */
import { fromBigInt, type Integer, intCompare, NULL, saturated, toBigInt } from "../../runtime/integer.js";
import type { Vector } from "../../runtime/vector.js";
import type { Natives } from "../common/native.js";
import type { Runtime } from "../common/runtime.js";

const MULTIPLIER = 0x2360ed051fc65da44385df649fccf645n;

class Pcg64 {
  #state = 0n;
  #increment = 1n;

  /** Stretches the seed to 256 bits with PCG-32: the low half is the state, the high half the stream. */
  seed(seed: bigint): void {
    let small = BigInt.asUintN(64, seed);
    let bits = 0n;
    for (let word = 0n; word < 8n; word++) {
      small = BigInt.asUintN(64, small * 6364136223846793005n + 11634580027462260723n);
      bits |= rotateRight(BigInt.asUintN(32, ((small >> 18n) ^ small) >> 27n), small >> 59n, 32) << (32n * word);
    }
    this.#increment = (bits >> 128n) | 1n;
    this.#state = bits + this.#increment;
    this.next();
  }

  next(): bigint {
    const state = BigInt.asUintN(128, this.#state * MULTIPLIER + this.#increment);
    this.#state = state;
    return rotateRight(BigInt.asUintN(64, (state >> 64n) ^ state), state >> 122n, 64);
  }
}

function rotateRight(value: bigint, count: bigint, width: number): bigint {
  return BigInt.asUintN(width, (value >> count) | (value << (BigInt(width) - count)));
}

function newGenerator({ settings: { randomSeed } }: Runtime): Pcg64 {
  const generator = new Pcg64();
  generator.seed(BigInt(randomSeed ?? crypto.getRandomValues(new BigUint64Array(1))[0]));
  return generator;
}

export const NATIVES: Natives = {
  n_rand_seed:
    ({ runtime }) =>
    (seed: Integer) =>
      runtime.state(newGenerator).seed(toBigInt(seed)),
  n_rand: ({ runtime }) => {
    const generator = runtime.state(newGenerator);
    return (low: Integer, high: Integer) => {
      if (low === NULL || intCompare(low, high) > 0) return NULL;
      return fromBigInt(toBigInt(low) + (generator.next() % (toBigInt(high) - toBigInt(low) + 1n)));
    };
  },
  n_rand_below:
    ({ runtime }) =>
    (bound: Integer) => {
      const draw = runtime.state(newGenerator).next();
      return saturated(bound) < 1 ? 0 : fromBigInt(draw % toBigInt(bound));
    },
  n_rand_indices:
    ({ runtime, result }) =>
    (wanted: Integer) => {
      const generator = runtime.state(newGenerator);
      const count = Math.max(0, saturated(wanted));
      const order = result.create(count) as Vector;
      for (let index = 0; index < count; index++) order.push(index);
      for (let last = count - 1; last > 0; last--) {
        const other = Number(generator.next() % BigInt(last + 1));
        const moved = order.at(other);
        order.initialise(other, order.at(last));
        order.initialise(last, moved);
      }
      return order;
    },
};
