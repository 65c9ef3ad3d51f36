/** What the runtime needs to know of a type. The compiler's shapes have this form and say what each field means. */
export interface Shape {
  readonly id: number;
  readonly kind: string;
  readonly name: string;
  readonly role?: string;
  readonly narrow?: Narrowing;
  readonly element?: Shape;
  readonly slots: readonly Slot[];
  readonly variants: readonly { readonly name: string; readonly fields: readonly Field[] }[];
  readonly keys: readonly { readonly slot: Slot; readonly descending: boolean }[];
  readonly keyRules?: { readonly isUnique: boolean; readonly nullFirst: boolean };
  readonly numbers: number;
  readonly refs: number;
  readonly isPacked: boolean;
  readonly holdsNull: boolean;
  readonly isKeyed: boolean;
  readonly isShared: boolean;
}

export interface Narrowing {
  readonly bytes: number;
  readonly lowest: number;
  readonly holdsNull?: boolean;
}

export interface Slot {
  readonly shape: Shape;
  readonly index: number;
  readonly property: string;
  readonly number: number;
  readonly ref: number;
  readonly isInline: boolean;
  readonly isOptional: boolean;
  readonly isNullable: boolean;
  readonly isPointer: boolean;
  readonly followers: readonly Slot[];
}

export interface Field {
  readonly name: string;
  readonly slot: Slot;
}

/** A record of its own, a view of an element, or the null record: all have the same properties. */
export type LoftRecord = Record<string, unknown>;

export function holdsPointers(root: Shape): boolean {
  const reached = new Set([root]);
  for (const { kind, slots, element } of reached) {
    if (slots.some(({ isPointer }) => isPointer)) return true;
    for (const slot of slots) reached.add(slot.shape);
    if (element && kind !== "function") reached.add(element);
  }
  return false;
}
