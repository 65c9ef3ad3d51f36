/** Looks at values as the runtime holds them, without the help of any op. */
import { toBigInt, Wide } from "../../../lib/runtime/integer.js";
import type { Layout } from "../../../lib/runtime/layout.js";
import { Vector } from "../../../lib/runtime/vector.js";

export interface Picture {
  /** All that a program could read, by path: `.2` is a slot or position, and `#length` a collection's length or its being null. */
  readonly cells: Map<string, string>;
  /** The objects and arrays that the value owns, each with its path. A view counts as its vector. */
  readonly objects: Map<unknown, string>;
  /** It has a null collection where a copy would have an empty one. */
  hasUncopiedNull: boolean;
}

export function isNullValue(value, { shape, missing }: Layout): boolean {
  return shape.kind === "vector" || shape.kind === "keyed" ? value.isNull : value === missing;
}

export function pictureOf(root: unknown, rootLayout: Layout): Picture {
  const picture: Picture = { cells: new Map(), objects: new Map(), hasUncopiedNull: false };
  const { cells, objects } = picture;
  const own = (object: unknown, path: string): unknown => objects.has(object) || objects.set(object, path);
  const visit = (value, layout: Layout, path: string, mayBeNull: boolean): void => {
    const { kind, slots, holdsNull } = layout.shape;
    if (value === null || value === undefined || value === layout.missing) cells.set(path, "null");
    else if (kind === "vector" || kind === "keyed") {
      own(value, path);
      if (value instanceof Vector)
        for (const array of [value.numbers, value.refs]) if (array.length > 0) own(array, path);
      cells.set(`${path}#length`, value.isNull ? "null" : `${value.length}`);
      picture.hasUncopiedNull ||= value.isNull && !mayBeNull;
      for (const [position, item] of value.records().entries())
        visit(item, layout.element, `${path}.${position}`, holdsNull);
    } else if (kind === "record") {
      own(value instanceof layout.View ? value.vector : value, path);
      for (const { property, index, isNullable, isPointer } of slots) {
        if (isPointer) cells.set(`${path}.${index}`, `${value[property] === layout.slots[index].missing}`);
        else visit(value[property], layout.slots[index], `${path}.${index}`, isNullable);
      }
    } else cells.set(path, describe(value, kind));
  };
  visit(root, rootLayout, "", true);
  return picture;
}

function describe(value, kind: string): string {
  if (kind === "function") return `${value.environment?.done_0}`;
  if (kind === "opaque") return kind;
  return `${value instanceof Wide ? toBigInt(value) : value}`;
}

export function changedPaths(before: Picture, after: Picture): string[] {
  const paths = new Set([...before.cells.keys(), ...after.cells.keys()]);
  return [...paths].filter((path) => before.cells.get(path) !== after.cells.get(path));
}

export function share(a: Picture, b: Picture): boolean {
  return [...a.objects.keys()].some((object) => b.objects.has(object));
}
