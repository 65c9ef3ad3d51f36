import { effectOf } from "../ir/effects.js";
import { Profile, type Value } from "../ir/ir.js";
import { classify } from "../ir/observe.js";
import { operandName, Seen, templateOf } from "../ir/ops/op.js";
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

/** The statements that record what an instruction saw. */
function observationOf(value: Value): string {
  const op = opOf(value);
  const irregular = op.irregular?.(value);
  const flags = irregular ? [`(${irregular} ? ${Seen.irregular} : 0)`] : [];
  if (op.profiles && value.type.kind === "integer") flags.push("classify(result, NULL)");
  if (op.profiles && op.onIntegers) {
    flags.push(
      ...value.args.map(
        (_, index) => `classify(${operandName(index)}, NULL, ${index === 0 ? Seen.wideFirst : Seen.wideSecond})`,
      ),
    );
  }
  return flags.length > 0 ? `profile.seen |= ${flags.join(" | ")};` : "";
}

function factoryFor(value: Value, observes: boolean): StepFactory {
  const op = opOf(value);
  const template = templateOf(op, value);
  const names = value.args.map((_, index) => operandName(index));
  const loads = names.map((name) => `const ${name} = r[${name}At];`).join(" ");
  const locates = effectOf(value) === "read" ? "" : "r[0] = site;";
  const observation = observes ? observationOf(value) : "";
  const body = `return (r) => { ${loads} let t, u; ${locates} const result = ${template}; r[out] = result; ${observation} };`;
  let factory = factories.get(body);
  if (!factory) {
    const make = compileTemplate<StepFactory["make"]>(
      ["k", "site", "profile", "out", ...names.map((name) => `${name}At`)],
      body,
      SCOPE,
    );
    factory = { make, binds: namesIn(template).includes("k") };
    factories.set(body, factory);
  }
  return factory;
}

/** One instruction as a closure over its registers, made from the op's own template. */
export function makeStep(value: Value, linker: Linker, registerOf: (value: Value) => number, profiles: boolean): Step {
  const op = opOf(value);
  const observes = profiles && (op.profiles || op.irregular || op.fast) !== undefined;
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
