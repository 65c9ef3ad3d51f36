/** A small seeded source of choices: a Weyl sequence through a 32-bit mixer. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = seed;
    this.#state = this.#next();
  }

  #next(): number {
    let bits = (this.#state = (this.#state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return (bits ^ (bits >>> 15)) >>> 0;
  }

  fraction(): number {
    return this.#next() / 2 ** 32;
  }

  /** Both ends included. */
  between(low: number, high: number): number {
    return low + Math.floor(this.fraction() * (high - low + 1));
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<T>(options: readonly T[]): T {
    return options[this.between(0, options.length - 1)];
  }

  weighted<T>(options: readonly T[], weightOf: (option: T) => number): T {
    let left = this.fraction() * options.reduce((total, option) => total + weightOf(option), 0);
    return options.find((option) => (left -= weightOf(option)) < 0) ?? options[0];
  }

  several<T>(low: number, high: number, make: (index: number) => T): T[] {
    return Array.from({ length: this.between(low, high) }, (_, index) => make(index));
  }
}
