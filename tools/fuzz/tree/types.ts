/** The types of generated programs. Two types are the same when their names, which are Loft source, are. */
export type Edition = "0.8.4" | "2026";

export interface Field {
  readonly name: string;
  readonly type: Type;
  /** Written with a `?`. */
  readonly isNullable: boolean;
  isKey: boolean;
  /** The earlier collection field whose records this one shares. */
  readonly leader?: Field;
}

export interface Variant {
  readonly name: string;
  readonly fields: Field[];
}

/** A `union` is an enum with fields. A struct has one variant, of its own name. */
export interface RecordType {
  readonly kind: "struct" | "union";
  readonly name: string;
  readonly variants: readonly Variant[];
  /** Some struct has several collections that share such records. */
  isLinked: boolean;
}

export interface EnumType {
  readonly kind: "enum";
  readonly name: string;
  readonly variants: readonly string[];
}

export interface VectorType {
  readonly kind: "vector";
  readonly name: string;
  readonly element: Type;
  readonly holdsNull: boolean;
}

export interface Key {
  readonly field: Field;
  readonly isDescending: boolean;
}

export interface KeyedType {
  readonly kind: "keyed";
  readonly name: string;
  readonly structure: "hash" | "sorted" | "index";
  readonly element: RecordType;
  readonly keys: readonly Key[];
}

export interface FunctionType {
  readonly kind: "function";
  readonly name: string;
  readonly parameters: readonly Type[];
  readonly result: Type;
}

export type CollectionType = VectorType | KeyedType;

export type Type =
  | { readonly kind: "integer" | "float" | "boolean" | "text"; readonly name: string }
  | { readonly kind: "tuple"; readonly name: string; readonly members: readonly Type[] }
  | { readonly kind: "iterator"; readonly name: string; readonly element: Type }
  | EnumType
  | RecordType
  | CollectionType
  | FunctionType;

export const INTEGER: Type = { kind: "integer", name: "integer" };
export const BYTE: Type = { kind: "integer", name: "u8" };
export const FLOAT: Type = { kind: "float", name: "float" };
export const BOOLEAN: Type = { kind: "boolean", name: "boolean" };
export const TEXT: Type = { kind: "text", name: "text" };

const listed = (types: readonly Type[]): string => types.map(({ name }) => name).join(", ");

export function vectorOf(element: Type, holdsNull = false): VectorType {
  return { kind: "vector", name: `vector<${element.name}${holdsNull ? "?" : ""}>`, element, holdsNull };
}

export function keyedOf(structure: KeyedType["structure"], element: RecordType, keys: readonly Key[]): KeyedType {
  const names = keys.map(({ field, isDescending }) => (isDescending ? "-" : "") + field.name).join(", ");
  return { kind: "keyed", name: `${structure}<${element.name}[${names}]>`, structure, element, keys };
}

export function tupleOf(members: readonly Type[]): Type {
  return { kind: "tuple", name: `(${listed(members)})`, members };
}

export function iteratorOf(element: Type): Type {
  return { kind: "iterator", name: `iterator<${element.name}>`, element };
}

export function functionOf(parameters: readonly Type[], result: Type): FunctionType {
  return { kind: "function", name: `fn(${listed(parameters)}) -> ${result.name}`, parameters, result };
}

export function isRecord(type: Type): type is RecordType {
  return type.kind === "struct" || type.kind === "union";
}

export function isCollection(type: Type): type is CollectionType {
  return type.kind === "vector" || type.kind === "keyed";
}

/** Whether a variable of this type can be a view. */
export function isStorage(type: Type): type is RecordType | CollectionType {
  return isRecord(type) || isCollection(type);
}

export function isCode({ kind }: Type): boolean {
  return kind === "function" || kind === "iterator";
}

export function isPlain({ kind }: Type): boolean {
  return kind === "integer" || kind === "float" || kind === "boolean" || kind === "text" || kind === "enum";
}

/** The type of a variable that takes such a value: only fields, elements and iterators are narrow. */
export function widened(type: Type): Type {
  return type === BYTE ? INTEGER : type;
}

export function fits(given: Type, wanted: Type): boolean {
  if (given.kind === "iterator" && wanted.kind === "iterator" && given.element === BYTE)
    return wanted.element.kind === "integer";
  return widened(given).name === widened(wanted).name;
}

/** The types that lie directly in a value of this one. What a function or an iterator keeps is not part of it. */
export function partTypes(type: Type): readonly Type[] {
  if (isRecord(type)) return type.variants.flatMap(({ fields }) => fields.map((field) => field.type));
  if (isCollection(type)) return [type.element];
  return type.kind === "tuple" ? type.members : [];
}

/** Whether the type, or one that lies in it at any depth, passes the test. */
export function contains(type: Type, test: (part: Type) => boolean): boolean {
  const reached = new Set([type]);
  for (const each of reached) {
    if (test(each)) return true;
    for (const part of partTypes(each)) reached.add(part);
  }
  return false;
}

export function holdsCode(type: Type): boolean {
  return contains(type, isCode);
}
