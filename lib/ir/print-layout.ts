import type { Shape } from "./shape.js";

/** Where each field of a struct lies in the arrays of a vector. */
export function printLayout(shape: Shape): string {
  const lines = [
    `${shape.role === "union" ? "enum" : "struct"} ${shape.name}: ${shape.numbers} numbers and ${shape.refs} references an element`,
  ];
  if (shape.isLinked) lines.push("  shared with keyed collections, so a vector holds it by reference");
  if (shape.role === "union") lines.push("  (variant): numbers[0]");
  for (const variant of shape.variants) {
    for (const { name, slot } of variant.fields) {
      const next = shape.slots[slot.index + 1] ?? { number: shape.numbers, ref: shape.refs };
      const cells = (array: string, from: number, to: number): string[] =>
        to > from ? [`${array}[${to > from + 1 ? `${from}..${to}` : from}]`] : [];
      const places = [...cells("numbers", slot.number, next.number), ...cells("refs", slot.ref, next.ref)];
      lines.push(
        `  ${shape.role === "union" ? `${variant.name}.` : ""}${name}: ${slot.shape.name} at ${places.join(" and ")}`,
      );
    }
  }
  return `${lines.join("\n")}\n`;
}
