/** What a type alone tells of the storage that its values lead to. */
import { isReference, type Shape, type Slot } from "../../ir/shape.js";

/** Whether `holder` owns the `content` of its slot or element, so that nothing else leads there. */
export function owns(holder: Shape, slot: Slot | undefined, content: Shape): boolean {
  if (content.kind === "function" || content.kind === "opaque" || slot?.isPointer) return false;
  if (holder.kind === "record") return holder.role === "struct" || holder.role === "union";
  return holder.kind === "keyed" || (holder.kind === "vector" && !holder.isBorrowed);
}

const nested = new WeakMap<Shape, ReadonlySet<Shape>>();

/** The shape, and those of all that a copy of it makes anew. */
export function shapesWithin(root: Shape): ReadonlySet<Shape> {
  let found = nested.get(root);
  if (found) return found;
  const shapes = new Set([root]);
  for (const { kind, slots, element } of shapes) {
    for (const { shape, isPointer } of slots) if (isReference(shape) && !isPointer) shapes.add(shape);
    if (element && isReference(element) && kind !== "function") shapes.add(element);
  }
  found = shapes;
  nested.set(root, found);
  return found;
}

function anywhereWithin(test: (shape: Shape) => boolean): (root: Shape) => boolean {
  const answers = new WeakMap<Shape, boolean>();
  return (root) => {
    if (!answers.has(root)) answers.set(root, [...shapesWithin(root)].some(test));
    return answers.get(root) as boolean;
  };
}

function isSharedByCopies({ kind, slots }: Shape): boolean {
  return kind === "function" || kind === "opaque" || slots.some(({ isPointer }) => isPointer);
}

/** Whether a copy may still lead to what the original does, through a pointer or a function value. */
export const copiesMayShare = anywhereWithin(isSharedByCopies);

/** Whether a value may lead to storage that it does not own. */
export const mayBorrow = anywhereWithin(
  (shape) =>
    isSharedByCopies(shape) ||
    shape.isBorrowed ||
    shape.slots.some((slot) => isReference(slot.shape) && !owns(shape, slot, slot.shape)),
);
