/** Loft's types, and how they relate. */
import type { EnumDef, FieldDef, InterfaceDef, StructDef } from "./definitions.js";

/** How an integer is cut down when a field or element stores it. */
export interface Narrowing {
  readonly bytes: 1 | 2 | 4;
  readonly lowest: number;
  /** It is stored as any integer is, so that it has room for null. */
  readonly holdsNull?: boolean;
}

export interface IntegerRange {
  readonly lowest: bigint;
  readonly highest: bigint;
}

export interface IntegerType {
  readonly kind: "integer";
  readonly narrow?: Narrowing;
  /** The alias it was written as, for messages. */
  readonly alias?: string;
  readonly range?: IntegerRange;
  /** For a range that was written with a `?`: the same type without it. */
  readonly plain?: IntegerType;
}

export interface Key {
  readonly field: FieldDef;
  readonly descending: boolean;
}

export interface KeyedType {
  readonly kind: "sorted" | "index" | "hash";
  readonly element: StructType;
  /** Filled in once the fields of `element` are known, since records may hold collections of themselves. */
  readonly keys: Key[];
}

/** A struct, or one variant of a struct-enum. */
export interface StructType {
  readonly kind: "struct";
  readonly def: StructDef;
}

export interface VectorType {
  readonly kind: "vector";
  readonly element: Type;
  /** Never written by a user: a list of live records that belong to someone else. */
  readonly borrows?: boolean;
  /** Set only for elements that need other storage to hold a null: structs and vectors. */
  readonly holdsNull?: boolean;
}

export interface FunctionType {
  readonly kind: "function";
  readonly parameters: readonly Type[];
  readonly result: Type;
}

export type Type =
  | IntegerType
  | { readonly kind: "float" | "single" | "boolean" | "character" | "text" | "void" }
  /** `boolean?`. Every other type that may be written with a `?` can hold null without it. */
  | { readonly kind: "optionalBoolean" }
  /** The literal `null`; an expression that never finishes; a type still to be inferred; one that was wrong. */
  | { readonly kind: "null" | "never" | "unknown" | "error" }
  /** `enum` is a plain enum, `union` one whose variants have fields. */
  | { readonly kind: "enum" | "union"; readonly def: EnumDef }
  | StructType
  | VectorType
  | KeyedType
  | { readonly kind: "tuple"; readonly items: readonly Type[] }
  | FunctionType
  | { readonly kind: "iterator"; readonly element: Type }
  | {
      readonly kind: "variable";
      readonly name: string;
      readonly bounds: readonly InterfaceDef[];
      /** Set for the built-in bound `Keyed`: any sorted, index or hash, whose records are called `Element`. */
      readonly record?: Type;
    };

export const INTEGER: Type = { kind: "integer" };
export const FLOAT: Type = { kind: "float" };
export const SINGLE: Type = { kind: "single" };
export const BOOLEAN: Type = { kind: "boolean" };
export const OPTIONAL_BOOLEAN: Type = { kind: "optionalBoolean" };
export const CHARACTER: Type = { kind: "character" };
export const TEXT: Type = { kind: "text" };
export const VOID: Type = { kind: "void" };
export const NULL: Type = { kind: "null" };
export const NEVER: Type = { kind: "never" };
export const UNKNOWN: Type = { kind: "unknown" };
export const ERROR: Type = { kind: "error" };

export function vectorOf(element: Type): VectorType {
  return { kind: "vector", element };
}

export function isKeyed(type: Type): type is KeyedType {
  return type.kind === "sorted" || type.kind === "index" || type.kind === "hash";
}

export function isRecord(type: Type): boolean {
  return type.kind === "struct" || type.kind === "union";
}

/** Variables and parameters of these types can name storage that someone else owns. */
export function isShared(type: Type): boolean {
  return isRecord(type) || type.kind === "vector" || isKeyed(type);
}

/** A value of this type has parts that can change, so it matters whether it is copied. */
export function holdsStorage(type: Type): boolean {
  return isShared(type) || (type.kind === "tuple" && type.items.some(holdsStorage));
}

/** The type as `T?`. A range that fills its bytes gives up one value to null. */
export function withNullAllowed(type: Type): Type {
  if (type.kind === "boolean") return OPTIONAL_BOOLEAN;
  if (type.kind !== "integer" || !type.range || type.plain) return type;
  const { narrow } = type;
  let { lowest, highest } = type.range;
  const isFull = narrow !== undefined && highest - lowest === (1n << BigInt(8 * narrow.bytes)) - 1n;
  if (isFull && lowest < 0n) lowest++;
  else if (isFull) highest--;
  return { ...type, narrow: narrow && { ...narrow, holdsNull: true }, range: { lowest, highest }, plain: type };
}

export function withoutNull(type: Type): Type {
  if (type.kind === "optionalBoolean") return BOOLEAN;
  return (type.kind === "integer" && type.plain) || type;
}

export function isNumeric(type: Type): boolean {
  return type.kind === "integer" || type.kind === "float" || type.kind === "single";
}

/** Nothing more should be reported about a value of this type. */
export function isSilent(type: Type): boolean {
  return type.kind === "error" || type.kind === "unknown" || type.kind === "never";
}

export function containsType(type: Type, test: (part: Type) => boolean): boolean {
  if (test(type)) return true;
  if (type.kind === "vector" || type.kind === "iterator") return containsType(type.element, test);
  if (type.kind === "tuple") return type.items.some((item) => containsType(item, test));
  return type.kind === "function" && [type.result, ...type.parameters].some((part) => containsType(part, test));
}

/** The type of `[]` or `null`, which a later statement has to complete. */
export function isIncomplete(type: Type): boolean {
  return containsType(type, isOpen);
}

function isOpen({ kind }: Type): boolean {
  return kind === "unknown" || kind === "null";
}

export function mapType(type: Type, replace: (part: Type) => Type | undefined): Type {
  const replaced = replace(type);
  if (replaced) return replaced;
  const inner = (part: Type): Type => mapType(part, replace);
  if (type.kind === "vector" || type.kind === "iterator") return { ...type, element: inner(type.element) };
  if (type.kind === "tuple") return { kind: "tuple", items: type.items.map(inner) };
  if (type.kind === "function")
    return { kind: "function", parameters: type.parameters.map(inner), result: inner(type.result) };
  return type;
}

/** What the name `Element` means when the type variable is `type`. */
export function recordOf(type: Type): Type | undefined {
  if (type.kind === "variable") return type.record;
  return isKeyed(type) ? type.element : undefined;
}

/** Puts `argument` in the place of a type variable. With `holdsNull`, a vector of it has room for null. */
export function substituted(type: Type, variable: Type, argument: Type, holdsNull = false): Type {
  return mapType(type, (part) => {
    if (part === variable) return argument;
    if (holdsNull && part.kind === "vector" && part.element === variable)
      return { ...part, element: argument, holdsNull };
    return part === recordOf(variable) ? (recordOf(argument) ?? argument) : undefined;
  });
}

/** The enum that a variant belongs to; any other type is itself. */
export function unionOf(type: Type): Type {
  return type.kind === "struct" && type.def.owner ? type.def.owner.type : type;
}

/** The element type that a list of such values gets. */
export function widened(type: Type): Type {
  return type.kind === "integer" ? INTEGER : unionOf(type);
}

/** Whether a value of type `from` can be used as `to` just as it is. */
export function fits(from: Type, to: Type): boolean {
  if (from === to || isSilent(from) || to.kind === "error" || to.kind === "unknown") return true;
  switch (to.kind) {
    case "union":
      return unionOf(from) === to;
    case "vector":
    case "iterator": {
      if (from.kind !== to.kind || !fits(from.element, to.element)) return false;
      if (from.kind === "vector" && to.kind === "vector" && !from.holdsNull !== !to.holdsNull && !isIncomplete(from))
        return false;
      return to.kind === "iterator" || sameStorage(from.element, to.element);
    }
    case "sorted":
    case "index":
    case "hash":
      return from.kind === to.kind && from.element === to.element && typeName(from) === typeName(to);
    case "tuple":
      return from.kind === "tuple" && allFit(from.items, to.items);
    case "function":
      return from.kind === "function" && allFit(to.parameters, from.parameters) && fits(from.result, to.result);
    case "struct":
    case "enum":
    case "variable":
      return false;
    default:
      return from.kind === to.kind;
  }
}

function allFit(from: readonly Type[], to: readonly Type[]): boolean {
  return from.length === to.length && from.every((type, index) => fits(type, to[index]));
}

function sameStorage(a: Type, b: Type): boolean {
  // A vector of one variant must not be reachable as a vector that takes any.
  if (a.kind === "struct" && b.kind === "union") return false;
  if (a.kind !== "integer" || b.kind !== "integer") return true;
  return storageKey(a) === storageKey(b);
}

export function storageKey({ narrow }: IntegerType): string {
  return narrow ? `integer${narrow.bytes}@${narrow.lowest}${narrow.holdsNull ? "?" : ""}` : "integer";
}

/** The one type that values of both can take, if there is one. */
export function commonType(a: Type, b: Type): Type | undefined {
  if (a.kind === "error" || b.kind === "error") return ERROR;
  if (isSilent(a) || (a.kind === "null" && !isSilent(b))) return b;
  if (isSilent(b) || b.kind === "null") return a;
  if (isNumeric(a) && isNumeric(b) && a.kind !== b.kind)
    return a.kind === "float" || b.kind === "float" ? FLOAT : SINGLE;
  if (a.kind === "vector" && b.kind === "vector" && (isIncomplete(a) || isIncomplete(b))) {
    const element = commonType(a.element, b.element);
    return element && vectorOf(element);
  }
  if (a.kind === "tuple" && b.kind === "tuple" && a.items.length === b.items.length) {
    const items = a.items.map((item, index) => commonType(item, b.items[index]));
    return items.every((item) => item !== undefined) ? { kind: "tuple", items } : undefined;
  }
  if (a.kind !== b.kind && withoutNull(a) === BOOLEAN && withoutNull(b) === BOOLEAN) return OPTIONAL_BOOLEAN;
  if (fits(b, a)) return a.kind === "integer" && typeKey(a) !== typeKey(b) ? INTEGER : a;
  if (fits(a, b)) return b;
  return unionOf(a) === unionOf(b) ? unionOf(a) : undefined;
}

export function widensTo(from: Type, to: Type): boolean {
  return isNumeric(from) && isNumeric(to) && commonType(from, to)?.kind === to.kind;
}

export function typeName(type: Type): string {
  switch (type.kind) {
    case "integer":
      return "integer";
    case "enum":
    case "union":
    case "struct":
      return type.def.name;
    case "vector":
    case "iterator": {
      const { element } = type;
      const isNarrow = element.kind === "integer" && element.narrow !== undefined;
      const name = isNarrow ? (element.alias ?? "integer limit(..)") : typeName(element);
      const holdsNull = (type.kind === "vector" && type.holdsNull) || (isNarrow && element.plain);
      return `${type.kind}<${name}${holdsNull ? "?" : ""}>`;
    }
    case "optionalBoolean":
      return "boolean?";
    case "sorted":
    case "index":
    case "hash": {
      const keys = type.keys.map((key) => (key.descending ? "-" : "") + key.field.name);
      return `${type.kind}<${type.element.def.name}[${keys.join(", ")}]>`;
    }
    case "tuple":
      return `(${type.items.map(typeName).join(", ")})`;
    case "function": {
      const result = type.result.kind === "void" ? "" : ` -> ${typeName(type.result)}`;
      return `fn(${type.parameters.map(typeName).join(", ")})${result}`;
    }
    case "variable":
      return type.name;
    default:
      return type.kind;
  }
}

/** Equal for two types exactly when they are interchangeable, storage included. */
export function typeKey(type: Type): string {
  switch (type.kind) {
    case "integer":
      return storageKey(type) + (type.range && !type.alias ? `(${type.range.lowest},${type.range.highest})` : "");
    case "enum":
    case "union":
    case "struct":
      return `#${type.def.id}`;
    case "vector":
      return `${type.borrows ? "&" : ""}[${typeKey(type.element)}${type.holdsNull ? "?" : ""}]`;
    case "iterator":
      return `*${typeKey(type.element)}`;
    case "sorted":
    case "index":
    case "hash":
      return typeName(type) + typeKey(type.element);
    case "tuple":
      return `(${type.items.map(typeKey).join()})`;
    case "function":
      return `fn(${type.parameters.map(typeKey).join()})${typeKey(type.result)}`;
    default:
      return typeName(type);
  }
}
