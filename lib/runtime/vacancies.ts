/**
 * A vector keeps records with equal keys, and a keyed field beside it may hold only one of them.
 * When a change through a vector frees that key, another of them has to be found to take it.
 */
import { HashCollection } from "./hash.js";
import type { Collection } from "./keyed.js";
import type { LoftRecord } from "./shape.js";
import type { Vector } from "./vector.js";

/** A key that a collection may have lost. */
export interface Vacancy {
  readonly collection: Collection;
  readonly key: unknown;
}

export function vacanciesOf(record: LoftRecord, collections: readonly Collection[]): Vacancy[] {
  return collections.map((collection) => ({ collection, key: collection.layout.keyOf(record) }));
}

/** Finds the records of some vectors by key. It is only a cache, made when it is first asked. */
export class Candidates {
  readonly #vectors: readonly Vector[];
  #tables: Map<Collection, HashCollection> | undefined = undefined;

  constructor(vectors: readonly Vector[]) {
    this.#vectors = vectors;
  }

  /** In the order of the vectors, so that a copy of the struct chooses as its original would. */
  for({ collection, key }: Vacancy): LoftRecord[] {
    const found = this.#tableFor(collection).withKey(key);
    if (found.length < 2) return found;
    const wanted = new Set(found);
    return this.#vectors.flatMap((vector) => vector.records().filter((record) => wanted.has(record)));
  }

  add(record: LoftRecord): void {
    if (this.#tables) for (const table of this.#tables.values()) table.insert(record);
  }

  /** Call while the record still has its keys. True if it has to be added again once they have changed. */
  delete(record: LoftRecord): boolean {
    let wasKnown = false;
    if (this.#tables) for (const table of this.#tables.values()) wasKnown = table.delete(record);
    return wasKnown;
  }

  forget(): void {
    this.#tables = undefined;
  }

  #tableFor(collection: Collection): HashCollection {
    this.#tables ??= new Map();
    const known = this.#tables.get(collection);
    if (known) return known;
    const table = new HashCollection(collection.layout);
    const { missing } = collection.layout.element;
    for (const vector of this.#vectors)
      for (const record of vector.records()) if (record !== missing) table.insert(record);
    this.#tables.set(collection, table);
    return table;
  }
}
