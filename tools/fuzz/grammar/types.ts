/** The grammar of types: any type may stand in any other, but for a tuple as a field, which loft-jit refuses. */
import {
  BOOLEAN,
  BYTE,
  type Field,
  FLOAT,
  functionOf,
  INTEGER,
  isCollection,
  isRecord,
  iteratorOf,
  type KeyedType,
  keyedOf,
  type RecordType,
  TEXT,
  type Type,
  tupleOf,
  type Variant,
  vectorOf,
} from "../tree/types.js";
import type { World } from "./world.js";

function declaredOf(world: World, kind: Type["kind"]): Type | undefined {
  const found = world.declared.filter((type) => type.kind === kind);
  return found.length > 0 ? world.random.pick(found) : undefined;
}

function keyedType(
  world: World,
  element = declaredOf(world, "struct") as RecordType | undefined,
): KeyedType | undefined {
  if (!element) return undefined;
  const { random } = world;
  const structure = random.pick(["hash", "sorted", "index"] as const);
  const candidates = element.variants[0].fields.filter(
    ({ type, isNullable }, at) =>
      (type === INTEGER || type === TEXT) && !isNullable && (at === 0 || random.chance(0.2)),
  );
  if (candidates.length === 0) return undefined;
  const keys = candidates.slice(random.chance(0.7) ? -1 : -2).map((field) => {
    field.isKey = true;
    return { field, isDescending: structure !== "hash" && random.chance(0.3) };
  });
  return keyedOf(structure, element, keys);
}

function vectorType(world: World, element: Type): Type {
  return vectorOf(element, world.is2026 && world.has("nulls") && element.kind === "struct" && world.random.chance(0.3));
}

export function someType(world: World, depth: number): Type {
  const { random } = world;
  const inner = (): Type => someType(world, depth - 1);
  const element = (): Type => (world.has("bytes") && random.chance(0.25) ? BYTE : inner());
  const tuple = (): Type => tupleOf(random.several(2, 3, inner));
  const nested = Number(depth > 0);
  return world.choose<Type>("type", [
    [3, () => INTEGER],
    [0.3, () => BOOLEAN],
    [world.on("floats", 1), () => FLOAT],
    [world.on("texts", 2), () => TEXT],
    [1, () => declaredOf(world, "enum")],
    [4, () => declaredOf(world, "struct")],
    [2, () => declaredOf(world, "union")],
    [world.pool.length > 0 && 3, () => random.pick(world.pool)],
    [world.on("vectors", 6 * nested), () => vectorType(world, element())],
    [world.on("keyed", 2.5), () => keyedType(world)],
    [world.on("tuples", 3 * nested), () => tuple()],
    [world.has("vectors") && world.on("tuples", 2 * nested), () => vectorOf(tuple())],
    [world.on("closures", 2 * nested), () => functionOf(random.several(0, 1, inner), inner())],
    [world.on("iterators", 2 * nested), () => iteratorOf(element())],
  ]) as Type;
}

function newField(world: World, type: Type, leader?: Field): Field {
  const mayBeNull = world.is2026 && world.has("nulls") && !leader && (isRecord(type) || type.kind === "vector");
  return { name: world.name("f"), type, isNullable: mayBeNull && world.random.chance(0.3), isKey: false, leader };
}

/** Several collections of one struct are linked, so they are only made on purpose. */
function addField(world: World, fields: Field[]): void {
  const type = world.has("bytes") && world.random.chance(0.15) ? BYTE : someType(world, world.random.pick([1, 1, 2]));
  const isTaken =
    isCollection(type) && fields.some((other) => isCollection(other.type) && other.type.element === type.element);
  if (type.kind !== "tuple" && !isTaken) fields.push(newField(world, type));
}

function linkedFields(world: World): Field[] {
  const keyed = keyedType(world);
  if (!keyed) return [];
  const { element } = keyed;
  element.isLinked = true;
  const type = world.random.chance(0.75) ? vectorOf(element) : keyed;
  const leader = { ...newField(world, type), isNullable: false };
  const later = world.random.several(1, 2, () => keyedType(world, element) ?? keyed);
  return [leader, ...later.map((each) => newField(world, each, leader))];
}

function declareStruct(world: World): void {
  const { random } = world;
  const name = world.name("Rec");
  const fields = [newField(world, INTEGER)];
  const type: RecordType = { kind: "struct", name, variants: [{ name, fields }], isLinked: false };
  if (world.has("linked") && random.chance(0.7)) fields.push(...linkedFields(world));
  random.several(1, 2, () => addField(world, fields));
  if (world.has("recursive") && random.chance(0.3)) {
    const isChild = world.is2026 && random.chance(0.5);
    fields.push({ ...newField(world, isChild ? type : vectorOf(type)), isNullable: isChild });
  }
  world.declared.push(type);
}

function declareUnion(world: World): void {
  const variants = world.random.several(2, 3, (): Variant => {
    const fields: Field[] = [];
    for (const count = world.random.between(1, 2); fields.length < count; ) addField(world, fields);
    return { name: world.name("Case"), fields };
  });
  world.declared.push({ kind: "union", name: world.name("Union"), variants, isLinked: false });
}

export function declareTypes(world: World): void {
  const { random, declared, pool } = world;
  if (world.has("enums"))
    declared.push({ kind: "enum", name: world.name("Enum"), variants: random.several(2, 3, () => world.name("Tag")) });
  declareStruct(world);
  if (world.has("unions")) declareUnion(world);
  random.several(world.has("linked") ? 1 : 0, 2, () => declareStruct(world));
  pool.push(declared[declared.length - 1]);
  for (let count = random.between(2, 5); count > 0; count--) {
    const type = someType(world, random.pick([1, 1, 2]));
    if (!pool.includes(type)) pool.push(type);
  }
}
