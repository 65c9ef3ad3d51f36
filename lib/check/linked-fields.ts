/** Which collection fields of a struct share their records. */
import { type StructDef, storedFields } from "./definitions.js";
import { isKeyed } from "./types.js";

/** A record added to a collection field also enters each later keyed field of the same record type. */
export function linkCollections(def: StructDef): void {
  const collections = storedFields(def).filter(({ type }) => type.kind === "vector" || isKeyed(type));
  collections.forEach((leader, position) => {
    const element = "element" in leader.type ? leader.type.element : undefined;
    if (element?.kind !== "struct") return;
    const followers = collections.slice(position + 1).filter(({ type }) => isKeyed(type) && type.element === element);
    leader.followers.push(...followers);
    if (followers.length > 0 && leader.type.kind === "vector") element.def.isLinked = true;
  });
}
