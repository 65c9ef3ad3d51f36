import type { Vector } from "../../runtime/vector.js";
import type { CallSite } from "../common/native.js";
import { type Field, fieldReader } from "./fields.js";
import type { Attributes } from "./protocol.js";

/** An integer that a double cannot hold goes as text; a null is left out. */
function attributesOf(fields: readonly Field[]): Attributes {
  return fields.flatMap(([key, kind, value]): Attributes => {
    if (kind === "null") return [];
    if (kind === "boolean") return [[key, value === "true"]];
    const isExact = kind === "number" && (/[.e]/.test(value) || Number.isSafeInteger(Number(value)));
    return [[key, isExact ? Number(value) : value]];
  });
}

/** Reads the `fields` parameter, which is always the last. */
export function attributeReader({ parameters }: CallSite): (fields: Vector) => Attributes {
  const read = fieldReader(parameters[parameters.length - 1]);
  return (fields) => attributesOf(read(fields));
}
