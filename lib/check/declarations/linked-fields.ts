/** Which collection fields of a struct share their records. */
import { type FieldDef, type StructDef, storedFields } from "../types/definitions.js";
import { isKeyed, type KeyedType, type Type, vectorOf } from "../types/types.js";

/** Gives each collection field its followers: the fields that a record added to it also enters. */
export function linkCollections(def: StructDef): void {
  const sharesOneSet = def.span.file.rules.collectionsShareOneSet;
  for (const [element, fields] of collectionsByRecord(def)) {
    if (!fields.some(({ type }) => isKeyed(type))) continue;
    fields.forEach((field, position) => {
      const followers = sharesOneSet
        ? fields.filter((other) => other !== field)
        : fields.slice(position + 1).filter(({ type }) => isKeyed(type));
      field.followers.push(...followers);
      // The others hold on to this collection, so a null cannot take its place; it empties it.
      if (sharesOneSet && followers.length > 0) field.isNullable = false;
      if (followers.length > 0 && field.type.kind === "vector") element.isLinked = true;
    });
  }
}

function collectionsByRecord(def: StructDef): Map<StructDef, FieldDef[]> {
  const collections = new Map<StructDef, FieldDef[]>();
  for (const field of storedFields(def)) {
    const { type } = field;
    const element = type.kind === "vector" || isKeyed(type) ? type.element : undefined;
    if (element?.kind === "struct") collections.set(element.def, [...(collections.get(element.def) ?? []), field]);
  }
  return collections;
}

function isInOneSet(field: FieldDef): boolean {
  return field.followers.some(({ followers }) => followers.includes(field));
}

/** The fields of a set go by one name, since a change through one reaches the records of all. */
export function storageNameOf(field: FieldDef): string {
  return isInOneSet(field) ? [field, ...field.followers].map(({ name }) => name).sort()[0] : field.name;
}

/**
 * What a value becomes on its way into the field. Records enter a set in the order in which they were
 * written, and all of them, so a vector is not made a keyed collection first.
 */
export function incomingType(field: FieldDef, given: Type): Type {
  const { type } = field;
  return isInOneSet(field) && isKeyed(type) && given.kind === "vector" ? vectorOf(type.element) : type;
}

/** The edition of a record type decides for the collections of it, where no code that uses them can. */
export function keyRulesFor({ element }: KeyedType): { isUnique: boolean; nullFirst: boolean } {
  const { rules } = element.def.span.file;
  return { isUnique: rules.addingReplacesByKey, nullFirst: rules.floatsCompareExactly };
}
