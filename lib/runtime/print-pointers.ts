/**
 * A `reference<S>` field prints as a JSON Pointer, `{"$ref":"#/items/1"}`, to where its target stands in the printed
 * value. Targets that stand nowhere follow under `"$refs"`. So each record is printed once, and a cycle ends.
 */
import type { Collection } from "./keyed.js";
import type { Layout } from "./layout.js";
import type { Field, LoftRecord, Shape, Slot } from "./shape.js";
import { encodeText } from "./text.js";
import { Vector } from "./vector.js";

/** Leaves out functions, and each collection that would repeat the records of an earlier one. */
export function shownFields({ fields }: Shape["variants"][number]): Field[] {
  const repeats = (slot: Slot): boolean =>
    fields.some(({ slot: earlier }) => earlier.index < slot.index && earlier.followers.includes(slot));
  return fields.filter(({ slot }) => slot.shape.kind !== "function" && !repeats(slot));
}

type Target = readonly [Layout, LoftRecord];

export class Pointers {
  readonly #isPretty: boolean;
  /** The path of each record: by the record itself, or for a view by its vector and its place in that. */
  readonly #paths = new Map<object, Map<string, string>>();
  /** A list has no room for `"$refs"`, so it goes under `"$value"`. */
  #isWrapped = false;

  constructor(isPretty: boolean) {
    this.#isPretty = isPretty;
  }

  /** The whole printed value. The two functions may call `to`. */
  document(
    layout: Layout,
    value: unknown,
    printValue: () => string,
    printTarget: (...target: Target) => string,
  ): string {
    const targets: Target[] = [];
    const outside: Target[] = [];
    this.#locate(layout, value, "", targets);
    // Locating a target adds those that it points at.
    for (const target of targets) {
      if (this.#pathOf(...target) === undefined) this.#locate(...target, `/$refs/${outside.push(target) - 1}`, targets);
    }
    const { role } = layout.shape;
    this.#isWrapped = outside.length > 0 && role !== "struct" && role !== "union";
    const text = this.#withTargets(
      printValue(),
      outside.map((target) => printTarget(...target)),
    );
    this.#paths.clear();
    return text;
  }

  to(layout: Layout, target: LoftRecord): string {
    const path = this.#pathOf(layout, target);
    if (path === undefined) return "null";
    return `{"$ref":"#${this.#isWrapped && !path.startsWith("/$refs/") ? "/$value" : ""}${path}"}`;
  }

  #withTargets(value: string, targets: readonly string[]): string {
    if (targets.length === 0) return value;
    const [gap, indent, lineBreak] = this.#isPretty ? [" ", "\n  ", "\n"] : ["", "", ""];
    const member = `"$refs":${gap}[${targets.join(",")}]`;
    if (this.#isWrapped) return `{"$value":${gap}${value},${member}}`;
    return `${value.slice(0, -1).trimEnd()},${indent}${member}${lineBreak}}`;
  }

  #pathOf(layout: Layout, record: LoftRecord): string | undefined {
    const [owner, place] = identityOf(layout, record);
    return this.#paths.get(owner)?.get(place);
  }

  /** Notes where each record within `value` stands, and adds to `targets` what they point at. */
  #locate(layout: Layout, value: unknown, path: string, targets: Target[]): void {
    const { kind, role, slots } = layout.shape;
    if (kind === "vector" || kind === "keyed") {
      if (!["record", "vector", "keyed"].includes(layout.element.shape.kind)) return;
      const items = value instanceof Vector ? value.values() : (value as Collection).records();
      for (const [position, item] of items.entries())
        this.#locate(layout.element, item, `${path}/${position}`, targets);
    }
    if (kind !== "record" || value === layout.missing) return;
    const record = value as LoftRecord;
    const [owner, place] = identityOf(layout, record);
    const places = this.#paths.get(owner) ?? new Map<string, string>();
    if (!places.has(place)) this.#paths.set(owner, places.set(place, path));
    const variant = layout.variantOf(record);
    const items = role === "tuple" ? slots.map((slot) => ({ name: `_${slot.index}`, slot })) : [];
    for (const { name, slot } of variant ? shownFields(variant) : items) {
      const [part, content] = [layout.slots[slot.index], record[slot.property]];
      if (!slot.isPointer) this.#locate(part, content, `${path}/${encodeText(name)}`, targets);
      else if (content !== part.missing) targets.push([part, content as LoftRecord]);
    }
  }
}

function identityOf(layout: Layout, record: LoftRecord): [owner: object, place: string] {
  return record instanceof layout.View
    ? [record.vector, `${layout.shape.id} ${record.number} ${record.ref}`]
    : [record, ""];
}
