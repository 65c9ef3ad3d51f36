/** From a type as it is written to the type that it means. */
import type * as ast from "../../syntax/ast.js";
import type { Diagnostics } from "../../syntax/diagnostic.js";
import { didYouMean } from "../modules/suggest.js";
import type { World } from "../modules/world.js";
import type { AliasDef, Module } from "../types/definitions.js";
import * as types from "../types/types.js";
import { ERROR, type KeyedType, type Narrowing, type Type, typeName } from "../types/types.js";

const narrow = (
  alias: string,
  bytes: Narrowing["bytes"],
  lowest: number,
  range = [lowest, lowest + 2 ** (8 * bytes) - 1],
): [string, Type] => [
  alias,
  { kind: "integer", alias, narrow: { bytes, lowest }, range: { lowest: BigInt(range[0]), highest: BigInt(range[1]) } },
];

/** Each of the four-byte types keeps one value for null. */
const [, U32] = narrow("u32", 4, 0, [0, 2 ** 32 - 2]);

const BUILT_IN: ReadonlyMap<string, Type> = new Map([
  ["integer", types.INTEGER],
  ["float", types.FLOAT],
  ["single", types.SINGLE],
  ["boolean", types.BOOLEAN],
  ["character", types.CHARACTER],
  ["text", types.TEXT],
  ["u32", { kind: "integer", alias: "u32" }],
  narrow("u8", 1, 0),
  narrow("i8", 1, -128),
  narrow("u16", 2, 0),
  narrow("i16", 2, -32768),
  narrow("i32", 4, -(2 ** 31), [1 - 2 ** 31, 2 ** 31 - 1]),
]);

/** What other languages call our types. */
const FOREIGN: ReadonlyMap<string, string> = new Map(
  Object.entries({
    text: "string String str",
    integer: "int long i64 u64 usize",
    float: "double f64 number",
    single: "f32",
    boolean: "bool",
    character: "char",
    vector: "Vec array list",
  }).flatMap(([ours, theirs]) => theirs.split(" ").map((name) => [name, ours] as const)),
);

/** Today's default library has these, for reflection and for stores on disk. */
const UNBUILT_TYPES: ReadonlySet<string> = new Set("TypeInfo FieldInfo KeyInfo ValueInfo TypeKind Release".split(" "));

/** What a type expression can see. */
export class TypeScope {
  readonly world: World;
  readonly module: Module;
  readonly variable?: readonly [name: string, type: Type, vectorsHoldNull?: boolean];

  constructor(world: World, module: Module, variable?: TypeScope["variable"]) {
    this.world = world;
    this.module = module;
    this.variable = variable;
  }

  withVariable(name: string, type: Type): TypeScope {
    return new TypeScope(this.world, this.module, [name, type]);
  }

  /** The type of a parameter or field that gives only a default. */
  typeOfLiteral(value: ast.Expr | undefined, name: ast.Name): Type {
    const literal = value?.kind === "unary" ? value.operand : value;
    const type = literal && BUILT_IN.get(literal.kind);
    if (!type) this.world.diagnostics.error("type", name.span, `Attribute ${name.text} needs type or definition`);
    return type ?? ERROR;
  }
}

/** The type that a bare name stands for, if it is one. */
export function findType(scope: TypeScope, path: ast.Path): Type | undefined {
  const builtIn = path.text === scope.variable?.[0] ? scope.variable[1] : BUILT_IN.get(path.text);
  if (path.text === "u32" && !path.module && path.span.file.rules.narrowIntegersKeepTheirRange) return U32;
  if (builtIn && !path.module) return builtIn;
  if (path.text === "Element" && scope.module.isBuiltIn && scope.variable) return types.recordOf(scope.variable[1]);
  const def = scope.world.findName(scope.module, path);
  if (def?.kind === "alias") return resolveAlias(scope.world, def);
  if (def?.kind === "struct" && def.owner?.type.kind === "enum") return undefined;
  return def?.kind === "struct" || def?.kind === "enum" ? def.type : undefined;
}

export function resolveAlias(world: World, def: AliasDef): Type {
  if (def.type === "resolving") {
    world.diagnostics.error("type", def.span, `Type '${def.name}' contains itself`);
    return ERROR;
  }
  if (!def.type) {
    def.type = "resolving";
    if (def.syntax.isNullable)
      world.diagnostics.unsupported(def.syntax.span, "a `?` in a type alias", "Write the `?` where the alias is used.");
    def.type = resolveType(new TypeScope(world, def.module), def.syntax);
  }
  return def.type;
}

export function resolveType(scope: TypeScope, syntax: ast.TypeExpr): Type {
  const type = resolvePlain(scope, syntax);
  if (!syntax.isNullable) return type;
  const { diagnostics } = scope.world;
  if (syntax.kind !== "named") diagnostics.error("type", syntax.span, `A ${syntax.kind} type cannot have a \`?\``);
  return types.withNullAllowed(type);
}

function resolvePlain(scope: TypeScope, syntax: ast.TypeExpr): Type {
  const resolve = (part: ast.TypeExpr): Type => resolveType(scope, part);
  if (syntax.kind === "tuple") return { kind: "tuple", items: syntax.items.map(resolve) };
  if (syntax.kind === "function") {
    return {
      kind: "function",
      parameters: syntax.parameters.map(resolve),
      result: syntax.result ? resolve(syntax.result) : types.VOID,
    };
  }
  if (syntax.argument) return resolveGeneric(scope, syntax, resolve(syntax.argument));
  const type = findType(scope, syntax.path) ?? reportUndefined(scope, syntax.path);
  return syntax.limit || syntax.size ? narrowed(scope, type, syntax) : type;
}

function reportUndefined({ world, module }: TypeScope, { text, span }: ast.Path): Type {
  if (world.isIncomplete) return ERROR;
  if (span.file.rules.builtInsTakeAnyType && UNBUILT_TYPES.has(text)) {
    world.diagnostics.unsupported(span, `the type ${text}`);
    return ERROR;
  }
  const foreign = FOREIGN.get(text);
  const candidates = (): string[] => [...BUILT_IN.keys(), ...world.visible(module, ({ names }) => names)];
  const hidden = world.findHidden(module, text);
  world.diagnostics.error(
    "name",
    span,
    `Undefined type ${text}${foreign ? ` — did you mean '${foreign}'?` : world.suggest(text, candidates)}`,
    {
      hint: text === "vector" ? "Say what it holds, as in `vector<integer>`." : undefined,
      related: hidden && [{ span: hidden.span, text: "this one is not imported: it needs `pub`" }],
    },
  );
  return ERROR;
}

function literalBound(scope: TypeScope, bound: ast.Expr, depth = 0): number | undefined {
  if (bound.kind === "integer") return Number(bound.value);
  if (bound.kind === "unary" && bound.operator === "-") {
    const magnitude = literalBound(scope, bound.operand, depth);
    return magnitude === undefined ? undefined : 0 - magnitude;
  }
  const def = bound.kind === "name" && depth < 8 ? scope.world.findName(scope.module, bound.path) : undefined;
  return def?.kind === "constant" ? literalBound(scope, def.syntax.value, depth + 1) : undefined;
}

function narrowed(scope: TypeScope, type: Type, { limit, size, span }: ast.TypeExpr & { kind: "named" }): Type {
  const [lowest, highest] = limit?.map((bound) => literalBound(scope, bound)) ?? [];
  if (type.kind !== "integer" || (limit && (lowest === undefined || highest === undefined || lowest > highest))) {
    if (type !== ERROR)
      scope.world.diagnostics.error(
        "type",
        span,
        "limit(low, high) takes an integer type and two ascending integer constants",
      );
    return ERROR;
  }
  const isLimited = lowest !== undefined && highest !== undefined;
  const range =
    isLimited && span.file.rules.narrowIntegersKeepTheirRange
      ? { lowest: BigInt(lowest), highest: BigInt(highest) }
      : undefined;
  if (isLimited && highest - lowest < 65536 && Math.abs(lowest) < 2 ** 30) {
    return { kind: "integer", narrow: { bytes: highest - lowest < 256 ? 1 : 2, lowest }, range };
  }
  if (size === 1 || size === 2 || size === 4) {
    const isUnsigned = range !== undefined && size === 4 && range.highest >= 2n ** 31n;
    return { kind: "integer", narrow: { bytes: size, lowest: isUnsigned ? 0 : -(2 ** (size * 8 - 1)) }, range };
  }
  return range ? { kind: "integer", range } : types.INTEGER;
}

function resolveGeneric(
  { world, variable }: TypeScope,
  { path, keys, span, argument }: ast.TypeExpr & { kind: "named" },
  element: Type,
): Type {
  const { diagnostics } = world;
  const kind = path.text;
  if (kind === "spacial") {
    diagnostics.error("type", span, "spacial<T> is planned for 1.1+", { hint: "Use sorted<T[...]> or index<T[...]>." });
    return ERROR;
  }
  if (element === ERROR || kind === "reference") return element;
  if (span.file.rules.referenceFieldsPoint && argument?.kind === "named" && argument.path.text === "reference")
    diagnostics.unsupported(span, "a collection of references", "Hold each in a field of a struct.");
  const isNullableVariable = argument?.kind === "named" && argument.path.text === variable?.[0] && variable[2];
  const needsRoomForNull =
    (argument?.isNullable || isNullableVariable) &&
    (element.kind === "struct" || element.kind === "vector" || types.isKeyed(element));
  if (kind === "vector" && needsRoomForNull) return { kind, element, holdsNull: true };
  if (kind === "vector" || kind === "iterator") return { kind, element };
  if (element.kind !== "struct" || !keys?.length) {
    diagnostics.error("type", span, `${kind}<${typeName(element)}> needs a struct and its key fields`, {
      hint: `Write it as \`${kind}<Record[field]>\`.`,
    });
    return ERROR;
  }
  const type: KeyedType = { kind: kind as KeyedType["kind"], element, keys: [] };
  const known = keys.map((key) => resolveKey(diagnostics, type, key));
  if (known.includes(false)) return ERROR;
  const validate = (): void => validateKeys(diagnostics, type, keys);
  if (world.afterFields) world.afterFields.push(validate);
  else validate();
  return type;
}

function resolveKey(diagnostics: Diagnostics, type: KeyedType, { name, descending }: ast.KeyName): boolean {
  const { def } = type.element;
  const field = def.fields.get(name.text);
  if (!field || field.syntax.computed) {
    diagnostics.error(
      "name",
      name.span,
      `Unknown field name '${name.text}' in ${def.name}${didYouMean(name.text, def.fields.keys())}`,
    );
    return false;
  }
  if (descending && type.kind === "hash") {
    diagnostics.error("type", name.span, "Structure doesn't support descending fields", {
      hint: "A hash has no order; use sorted or index.",
    });
  }
  field.isKey = true;
  def.isIndexed ||= type.kind === "index";
  type.keys.push({ field, descending });
  return true;
}

const KEY_KINDS: ReadonlySet<Type["kind"]> = new Set([
  "integer",
  "float",
  "single",
  "text",
  "character",
  "boolean",
  "optionalBoolean",
  "enum",
  "error",
]);

function validateKeys(diagnostics: Diagnostics, type: KeyedType, names: readonly ast.KeyName[]): void {
  const { def } = type.element;
  type.keys.forEach(({ field }, index) => {
    if (!KEY_KINDS.has(field.type.kind))
      diagnostics.error("type", names[index].name.span, `A field of type ${typeName(field.type)} cannot be a key`);
  });
  const reserved = type.kind === "hash" && !names[0].name.span.file.rules.keyIsAnOrdinaryName && def.fields.get("key");
  if (reserved) {
    diagnostics.error(
      "name",
      reserved.syntax.name.span,
      `Struct '${def.name}' has a field named 'key' which is reserved for hash iteration`,
      {
        related: [{ span: names[0].name.span, text: "it is used in this hash" }],
        hint: "Rename the field.",
      },
    );
  }
}
