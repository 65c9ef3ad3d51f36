/** Variables, and the fields and elements that can be reached from them. */
import { expression } from "./expressions.js";
import { signed } from "./literals.js";
import { elementOf, PAIR, type Scope, type Type, type Variable, widened } from "./scope.js";

export interface Place {
  readonly code: string;
  readonly type: Type;
  readonly root: Variable;
}

interface Route {
  readonly root: Variable;
  readonly type: Type;
  /** Field names with their dots; `[]` stands for an index or a key. */
  readonly steps: readonly string[];
  readonly isFixed: boolean;
}

const MAX_STEPS = 4;

export function isKeyed(type: Type): boolean {
  return /^(sorted|index|hash)</.test(type);
}

function partsOf(scope: Scope, type: Type): readonly Variable[] {
  const element = isKeyed(type) ? "Entry" : elementOf(type);
  if (element) return [{ name: "[]", type: element }];
  if (type !== PAIR) return scope.world.records.get(type) ?? [];
  return ["integer", "text"].map((member, index) => ({ name: `${index}`, type: member }));
}

function routesFrom(scope: Scope, route: Route, found: Route[]): void {
  found.push(route);
  if (route.steps.length >= MAX_STEPS) return;
  for (const { name, type, isFixed = false } of partsOf(scope, route.type)) {
    const steps = [...route.steps, name === "[]" ? name : `.${name}`];
    routesFrom(scope, { root: route.root, type, steps, isFixed: route.isFixed || isFixed }, found);
  }
}

/** Mostly in range, so that most accesses do something. */
export function indexInto(scope: Scope, vector?: string): string {
  const { random } = scope;
  const counter = scope.variable(({ isCounter }) => isCounter)?.name;
  if (scope.depth > 0 && random.chance(0.12)) return expression(scope.with({ depth: 1 }), "integer");
  if (!counter || random.chance(0.35)) return signed(random.pick([0, 0, 0, 1, 1, 2, 3, -1]));
  const wrapped = `(${counter} % ${vector ? `len(${vector})` : 3})`;
  return random.pick([counter, counter, wrapped, wrapped, `(${counter} - 1)`, `(${counter} + 1)`]);
}

/** `accepts` is given the stored type, so `u8` rather than `integer`. */
export function place(scope: Scope, accepts: (type: Type) => boolean, writes = false): Place | undefined {
  const routes: Route[] = [];
  for (const root of scope.variables)
    routesFrom(scope, { root, type: root.type, steps: [], isFixed: root.isFixed ?? false }, routes);
  const fitting = routes.filter(({ type, isFixed }) => accepts(type) && !(writes && isFixed));
  if (fitting.length === 0) return undefined;
  const { root, type, steps } = scope.random.weighted(fitting, (route) => 1 / (1 + route.steps.length));
  const indexing = scope.with({ depth: scope.depth - 1 });
  let code = root.name;
  for (const step of steps)
    code +=
      step === "[]" ? `[${indexInto(indexing, code === root.name && elementOf(root.type) ? code : undefined)}]` : step;
  return { code, type, root };
}

export function placeOf(scope: Scope, type: Type, writes = false): string | undefined {
  return place(scope, (stored) => widened(stored) === type, writes)?.code;
}

export function vectorPlace(scope: Scope, writes = false): (Place & { readonly element: Type }) | undefined {
  const found = place(scope, (type) => elementOf(type) !== undefined, writes);
  return found && { ...found, element: widened(elementOf(found.type) as Type) };
}
