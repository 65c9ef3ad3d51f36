/** Turns the items of a module into definitions. */
import type * as ast from "../../syntax/ast.js";
import { OPERATOR_SYMBOLS } from "../../syntax/operator-names.js";
import { startsUpperCase } from "../../syntax/parse-primary.js";
import { kindName, reportConflict } from "../modules/conflicts.js";
import type { World } from "../modules/world.js";
import {
  type Definition,
  type EnumDef,
  type FunctionDef,
  type InterfaceDef,
  isMethod,
  type Module,
  type ParameterDef,
  type StructDef,
} from "../types/definitions.js";
import { containsType, ERROR, type Type, typeKey, VOID } from "../types/types.js";
import { resolveType, type TypeScope } from "./resolve-type.js";

const RESERVED_FUNCTIONS: ReadonlySet<string> = new Set(["assert", "debug_assert", "panic", "sizeof"]);

type Mutable<T> = { -readonly [K in keyof T]: T[K] };
type Identity = Pick<StructDef, "name" | "span" | "module" | "isPublic" | "isValue">;

export function newStruct(
  world: World,
  identity: Identity,
  fields: readonly ast.FieldDeclaration[],
  owner?: EnumDef,
): StructDef {
  const type = { kind: "struct" } as Mutable<StructDef["type"]>;
  const tag = owner ? owner.variants.length + 1 : 0;
  const def: StructDef = {
    ...identity,
    kind: "struct",
    id: world.newId(),
    type,
    fields: new Map(),
    owner,
    tag,
    isLinked: false,
    isIndexed: false,
  };
  type.def = def;
  for (const syntax of fields) {
    const { text: name, span } = syntax.name;
    const earlier = def.fields.get(name);
    if (earlier) {
      world.diagnostics.error("name", span, `field \`${name}\` is already declared`, {
        related: [{ span: earlier.syntax.name.span, text: "first declared here" }],
      });
    } else
      def.fields.set(name, {
        name,
        syntax,
        owner: def,
        type: ERROR,
        notNull: false,
        isNullable: false,
        isPointer: false,
        followers: [],
        isKey: false,
      });
  }
  return def;
}

/** Enters the types and constants of a module, so that declarations may come in any order. Returns its structs. */
export function declareNames(world: World, module: Module, { declarations } = module.tree): StructDef[] {
  const structs: StructDef[] = [];
  const enums: EnumDef[] = [];
  for (const syntax of declarations) {
    if (syntax.kind === "function") continue;
    const identity = { name: syntax.name.text, span: syntax.name.span, module, isPublic: syntax.isPublic };
    let def: Definition;
    if (syntax.kind === "struct")
      structs.push((def = newStruct(world, { ...identity, isValue: syntax.isValue }, syntax.fields)));
    else if (syntax.kind === "enum") enums.push((def = newEnum(world, identity, syntax)));
    else if (syntax.kind === "alias") def = { ...identity, kind: "alias", syntax: syntax.type };
    else if (syntax.kind === "interface") def = { ...identity, kind: "interface", members: syntax.members };
    else def = { ...identity, kind: "constant", syntax };
    checkSpelling(world, def);
    const earlier = module.names.get(def.name);
    if (earlier) reportConflict(world, def, earlier);
    else module.names.set(def.name, def);
  }
  // Enums may share variant names: the expected type or `Enum.Variant` then tells them apart.
  for (const variant of enums.flatMap((def) => def.variants)) {
    structs.push(variant);
    if (!module.names.has(variant.name)) module.names.set(variant.name, variant);
  }
  return structs;
}

function newEnum(world: World, identity: Identity, syntax: ast.EnumDeclaration): EnumDef {
  const type = { kind: syntax.variants.some((variant) => variant.fields) ? "union" : "enum" } as Mutable<
    Type & { def: EnumDef }
  >;
  const def: EnumDef = { ...identity, kind: "enum", id: world.newId(), type, variants: [], variantsByName: new Map() };
  type.def = def;
  for (const { name, fields } of syntax.variants) {
    const variant = newStruct(world, { ...identity, name: name.text, span: name.span }, fields ?? [], def);
    const earlier = def.variantsByName.get(name.text);
    if (earlier) reportConflict(world, variant, earlier);
    if (!startsUpperCase(name.text))
      world.diagnostics.error("name", name.span, "Expect enum values to be in camel case style");
    def.variantsByName.set(name.text, variant);
    def.variants.push(variant);
  }
  return def;
}

function checkSpelling(world: World, def: Definition): void {
  const { name, span } = def;
  if (def.module.isBuiltIn) return;
  if (def.kind === "constant") {
    if (name === name.toUpperCase()) return;
    world.diagnostics.error("name", span, "Expect constants to be in upper case style", {
      hint: `Call it ${name.toUpperCase()}, or move the assignment into a function.`,
    });
  } else if (!startsUpperCase(name)) {
    world.diagnostics.error("name", span, `Expect ${kindName(def)} definitions to be in camel case style`);
  } else if (name === "T" && !span.file.rules.hasNullableSyntax) {
    world.diagnostics.error("name", span, "'T' is reserved as a generic type variable", {
      hint: "Choose a longer name.",
    });
  }
}

export function resolveParameters(scope: TypeScope, parameters: readonly ast.Parameter[]): ParameterDef[] {
  return parameters.map(({ name, type, byReference, isConst, fallback }) => ({
    name: name.text,
    span: name.span,
    type: type ? resolveType(scope, type) : scope.typeOfLiteral(fallback, name),
    byReference,
    isConst,
    fallback,
    isNullable: type?.isNullable,
  }));
}

export function declareFunction(outer: TypeScope, syntax: ast.FunctionDeclaration): FunctionDef {
  const { world, module } = outer;
  const { text: name, span } = syntax.name;
  let generic: FunctionDef["generic"];
  if (syntax.generic) {
    const bounds = syntax.generic.bounds.flatMap((path) => resolveBound(outer, path));
    const isKeyedOnly = module.isBuiltIn && bounds.some((bound) => bound.name === "Keyed");
    const record: Type | undefined = isKeyedOnly ? { kind: "variable", name: "Element", bounds: [] } : undefined;
    generic = { variable: { kind: "variable", name: syntax.generic.name.text, bounds, record }, depth: 0 };
  }
  const scope = generic ? outer.withVariable(generic.variable.name, generic.variable) : outer;
  const parameters = resolveParameters(scope, syntax.parameters);
  const result = syntax.result ? resolveType(scope, syntax.result) : VOID;
  const isGenerator =
    result.kind === "iterator" &&
    syntax.body !== undefined &&
    (syntax.body.yields || syntax.body.statements.length === 0);
  const def: FunctionDef = {
    kind: "function",
    name,
    span,
    module,
    isPublic: syntax.isPublic,
    syntax,
    parameters,
    result,
    generic,
    isGenerator,
  };
  if (!module.isBuiltIn) checkSignature(world, def);
  if (span.file.rules.functionsDriveOperators) checkSpecialName(world, def);
  module.ownFunctions.push(def);

  if (isMethod(def)) {
    const methods = world.methodsFor(name, parameters[0].type);
    const receiver = typeKey(parameters[0].type);
    const isRival = (other: FunctionDef): boolean =>
      other.module === module &&
      typeKey(other.parameters[0].type) === receiver &&
      !(syntax.isOperator && other.syntax?.isOperator && isOverload(def, other));
    const earlier = methods.find(isRival);
    if (earlier && parameters[0].type !== ERROR) reportRedefinition(world, def, earlier);
    world.addMethod(def);
  } else {
    const earlier = module.functions.get(name);
    if (earlier) reportRedefinition(world, def, earlier);
    else module.functions.set(name, def);
  }
  return def;
}

function isOverload(def: FunctionDef, other: FunctionDef): boolean {
  const [own, others] = [def, other].map(({ parameters }) => parameters.map(({ type }) => typeKey(type)).join());
  return own !== others;
}

function reportRedefinition(world: World, def: FunctionDef, earlier: FunctionDef): void {
  if (def.span.file.rules.hasNullableSyntax && isOverload(def, earlier))
    world.diagnostics.unsupported(
      def.span,
      "several functions of one name",
      `Give this '${def.name}' a name of its own.`,
    );
  else reportConflict(world, def, earlier);
}

/** Names that mean something to today's Loft, or did until lately. */
function checkSpecialName({ diagnostics }: World, { name, span, syntax, parameters }: FunctionDef): void {
  if (name === "OpDrop" || name === "OpCopy")
    diagnostics.unsupported(span, `\`${name}\``, "Call a method of your own where the value ends.");
  else if (name === "OpEq" || name === "OpNe") {
    diagnostics.warn("needless", span, `'${name}' is an ordinary function: \`==\` always compares the fields`, {
      hint: "Call it by its name where you need it.",
    });
  } else if (
    syntax?.isOperator &&
    (parameters[0]?.name !== "self" || !(OPERATOR_SYMBOLS.has(name) || name === "next" || name.startsWith("to_")))
  ) {
    diagnostics.error("name", span, `'${name}' is no operator`, {
      hint: `An operator takes \`self\` first, and is one of ${[...OPERATOR_SYMBOLS.keys()].join(", ")}, next, to_text or to_TYPE.`,
    });
  }
}

function resolveBound({ world, module }: TypeScope, path: ast.Path): InterfaceDef[] {
  const def = world.findName(module, path);
  if (def?.kind === "interface") return [def];
  world.diagnostics.error("name", path.span, `'${path.text}' is not ${def ? "an" : "a known"} interface`);
  return [];
}

function checkSignature({ diagnostics }: World, { name, span, generic, parameters }: FunctionDef): void {
  if (RESERVED_FUNCTIONS.has(name))
    diagnostics.error("name", span, `Expect name in function definition: '${name}' is reserved`);
  if (startsUpperCase(name) && !name.startsWith("Op"))
    diagnostics.error("name", span, "Expect function names to be in lower case style");
  if (
    generic &&
    !parameters.some(({ type }) => containsType(type, (part) => part === generic.variable || part === ERROR))
  ) {
    diagnostics.error(
      "type",
      span,
      `Generic function must have at least one parameter of type ${generic.variable.name}`,
    );
  }
  const seen = new Map<string, ParameterDef>();
  for (const parameter of parameters) {
    const earlier = seen.get(parameter.name);
    if (earlier && parameter.name !== "_") {
      diagnostics.error("name", parameter.span, `Double attribute '${name}.${parameter.name}'`, {
        related: [{ span: earlier.span, text: "this parameter has the same name" }],
      });
    }
    seen.set(parameter.name, parameter);
  }
}
