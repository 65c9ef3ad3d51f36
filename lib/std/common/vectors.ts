import type { Layout } from "../../runtime/layout.js";
import type { Vector } from "../../runtime/vector.js";

export function vectorFrom(layout: Layout, values: readonly unknown[]): Vector {
  const vector = layout.create(values.length) as Vector;
  for (const value of values) vector.push(value);
  return vector;
}
