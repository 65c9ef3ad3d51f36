import { effectOf } from "../ir/effects.js";
import { Profile, type Value } from "../ir/ir.js";
import { classify, isObserved, observationOf } from "../ir/observe.js";
import { operandName, templateOf } from "../ir/ops/op.js";
import { opOf } from "../ir/ops/table.js";
import { compileTemplate, type Linker, namesIn } from "../ir/template.js";
import * as helpers from "../runtime/helpers.js";

/** The values of one call, by register. Register 0 holds the site of the last instruction that could fail. */
export type Registers = unknown[];
export type Step = (registers: Registers) => void;

interface StepFactory {
  readonly make: (k: unknown, site: unknown, profile: Profile | undefined, out: number, ...operands: number[]) => Step;
  readonly binds: boolean;
}

const SCOPE = { ...helpers, classify };
/** Templates hold no user text, so their code can serve every program. */
const factories = new Map<string, StepFactory>();

function factoryFor(value: Value, observes: boolean): StepFactory {
  const template = templateOf(opOf(value), value);
  const locates = effectOf(value) !== "read";
  // With the template, these decide the code. What is observed depends on the op, and on which values are integers.
  const kinds = observes ? `${value.type.kind} ${value.args[value.args.length - 1].type.kind}` : "";
  const key = `${value.op} ${value.args.length} ${locates} ${kinds} ${template}`;
  let factory = factories.get(key);
  if (!factory) {
    const names = value.args.map((_, index) => operandName(index));
    const loads = names.map((name) => `const ${name} = r[${name}At];`).join(" ");
    const work = `${locates ? "r[0] = site;" : ""} const result = ${template}; r[out] = result;`;
    const make = compileTemplate<StepFactory["make"]>(
      ["k", "site", "profile", "out", ...names.map((name) => `${name}At`)],
      `return (r) => { ${loads} let t, u; ${work} ${observes ? observationOf(value) : ""} };`,
      SCOPE,
    );
    factory = { make, binds: namesIn(template).includes("k") };
    factories.set(key, factory);
  }
  return factory;
}

/** One instruction as a closure over its registers, made from the op's own template. */
export function makeStep(value: Value, linker: Linker, registerOf: (value: Value) => number, profiles: boolean): Step {
  const observes = profiles && isObserved(opOf(value));
  if (observes) value.profile ??= new Profile();
  const { make, binds } = factoryFor(value, observes);
  return make(
    binds ? linker.bindingOf(value) : undefined,
    value.site,
    value.profile,
    registerOf(value),
    ...value.args.map(registerOf),
  );
}
