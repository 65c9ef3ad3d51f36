/** Values as the bytes of a binary file: fields and elements in order, with no padding. */
import { fromBits, highBits, type Integer, lowBits, narrowed } from "../../runtime/integer.js";
import type { Layout } from "../../runtime/layout.js";
import type { LoftRecord } from "../../runtime/shape.js";
import { bytesToText } from "../../runtime/text.js";
import type { Vector } from "../../runtime/vector.js";

/** Zero for text and vectors, which take whatever there is. */
export function widthOf({ shape, slots }: Layout): number {
  if (shape.kind === "record") return slots.reduce((total, slot) => total + widthOf(slot), 0);
  const widths: Readonly<Record<string, number>> = {
    integer: shape.narrow?.bytes ?? 8,
    float: 8,
    single: 4,
    character: 4,
    boolean: 1,
    enum: 1,
  };
  return widths[shape.kind] ?? 0;
}

/** How a `boolean?` is stored. */
const [OPTIONAL_FALSE, OPTIONAL_TRUE] = [1, 2];

const scratch = new DataView(new ArrayBuffer(8));
const scratchBytes = new Uint8Array(scratch.buffer);

export function encodeBinary(value: unknown, layout: Layout, isLittleEndian: boolean): string {
  const { kind, role, slots } = layout.shape;
  if (kind === "text") return value as string;
  if (kind === "vector")
    return (value as Vector)
      .values()
      .map((item) => encodeBinary(item, layout.element, isLittleEndian))
      .join("");
  if (kind === "record")
    return slots
      .map(({ property, index }) => encodeBinary((value as LoftRecord)[property], layout.slots[index], isLittleEndian))
      .join("");
  if (kind === "float") scratch.setFloat64(0, value as number, true);
  else if (kind === "single") scratch.setFloat32(0, value as number, true);
  else {
    const isBoolean = kind === "boolean" || role === "boolean";
    const integer = (isBoolean ? Number(value === true || value === OPTIONAL_TRUE) : value) as Integer;
    scratch.setInt32(0, lowBits(integer), true);
    scratch.setInt32(4, highBits(integer), true);
  }
  const bytes = scratchBytes.subarray(0, widthOf(layout));
  return bytesToText(isLittleEndian ? bytes : bytes.reverse());
}

export function decodeBinary(bytes: Uint8Array, layout: Layout, isLittleEndian: boolean): unknown {
  const { kind, role, narrow } = layout.shape;
  if (kind === "text") return bytesToText(bytes);
  if (kind === "vector") {
    const width = widthOf(layout.element) || bytes.length || 1;
    const vector = layout.create(Math.floor(bytes.length / width)) as Vector;
    for (let at = 0; at + width <= bytes.length; at += width)
      vector.push(decodeBinary(bytes.subarray(at, at + width), layout.element, isLittleEndian));
    return vector;
  }
  if (kind === "record") {
    let end = 0;
    return layout.build(0, (_, field) => {
      end += widthOf(field);
      return decodeBinary(bytes.subarray(end - widthOf(field), end), field, isLittleEndian);
    });
  }
  const width = Math.min(widthOf(layout), bytes.length);
  if (width === 0 || (kind !== "integer" && width < widthOf(layout))) return layout.nullValue();
  scratchBytes.fill(0).set(bytes.subarray(0, width));
  if (!isLittleEndian) scratchBytes.subarray(0, width).reverse();
  if (kind === "float") return scratch.getFloat64(0, true);
  if (kind === "single") return scratch.getFloat32(0, true);
  const low = scratch.getInt32(0, true);
  if (kind === "boolean") return low !== 0;
  if (role === "boolean") return low === 0 ? OPTIONAL_FALSE : OPTIONAL_TRUE;
  if (kind === "enum") return low <= layout.shape.variants.length ? low : 0;
  if (kind === "character") return low > 0 && low <= 0x10ffff ? low : 0;
  return narrow ? narrowed(low, narrow) : fromBits(scratch.getInt32(4, true), low);
}
