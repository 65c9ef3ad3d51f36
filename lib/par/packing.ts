/** Values as bytes, for what cannot be shared as it is: text, keyed collections, records on their own, small vectors. */

import type { ArrayKind } from "../runtime/array-kind.js";
import type { Layout } from "../runtime/layout.js";
import type { Routine } from "../runtime/routine.js";
import type { Slot } from "../runtime/shape.js";

/** How functions and layouts are named across threads. */
export interface Functions {
  routine(id: number): Routine;
  environmentOf(id: number): Layout | undefined;
  indexOf(layout: Layout): number;
  layoutAt(index: number): Layout;
}

export interface PackingRules {
  /** The slots worth sending; absent means all. */
  readonly reads?: ReadonlySet<Slot>;
  /** Whatever is reached twice must arrive as one: the work compares records, or the data may have cycles. */
  readonly keepsIdentity: boolean;
  readonly canSend?: (routine: number) => boolean;
}

/** Thrown for a value that has to stay on the program's thread. */
export class Unsendable extends Error {}

/** Data that is nested more deeply than the stack allows cannot be sent. */
export function withinDepth<T>(pack: () => T): T {
  try {
    return pack();
  } catch (error) {
    throw error instanceof RangeError ? new Unsendable() : error;
  }
}

/** Where an array lies: in which buffer of the job, or -1 for nowhere. Buffer 1 is the packed bytes. */
export type Place = readonly [buffer: number, offset: number];
export const PACKED = 1;

/** What a packed reference starts with. From `FIRST_SEEN` on, it names something that was packed before. */
export const [ABSENT, MISSING, NEW, VIEW, ORIGINAL, FIRST_SEEN] = [0, 1, 2, 3, 4, 5];
export const WORDS: ArrayKind["Typed"] = Int32Array as unknown as ArrayKind["Typed"];

function refSlots({ shape, slots }: Layout): Slot[] {
  const isRef = ({ kind }: Slot["shape"]): boolean => ["text", "vector", "keyed", "record", "function"].includes(kind);
  return shape.slots.flatMap((slot) => {
    if (slot.isInline) return refSlots(slots[slot.index]);
    return isRef(slot.shape) ? [slot] : [];
  });
}

/** Knows which references of a vector's elements travel. */
export abstract class Codec {
  protected readonly rules: PackingRules;
  protected readonly functions: Functions;
  readonly #columns = new Map<Layout, (readonly [number, Layout])[]>();

  constructor(rules: PackingRules, functions: Functions) {
    this.rules = rules;
    this.functions = functions;
  }

  columnsOf(vector: Layout): (readonly [column: number, Layout])[] {
    let columns = this.#columns.get(vector);
    if (!columns) {
      const { shape, element } = vector;
      const slots = shape.isPacked ? refSlots(element) : undefined;
      const all = shape.refs === 0 ? [] : vector.refColumns.owners.map((layout, column) => [column, layout] as const);
      columns = all.filter(([column]) => !slots || this.isSent(slots[column]));
      this.#columns.set(vector, columns);
    }
    return columns;
  }

  protected isSent(slot: Slot): boolean {
    return slot.isInline || (this.rules.reads?.has(slot) ?? true);
  }

  /** Records that linked collections share must stay one record. */
  protected remembers({ shape }: Layout, isOutermost: boolean): boolean {
    return this.rules.keepsIdentity || shape.isKeyed || (isOutermost && shape.kind === "vector");
  }
}
