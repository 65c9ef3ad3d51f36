/** Quick code profiles for free: only a value that fails a shortcut's test has anything to teach, and that takes the slow path. */
import type { Func, Profile, Value } from "../../lib/ir/ir.js";
import { classify, noteTarget, observationOf } from "../../lib/ir/observe.js";
import { operandList, templateOf } from "../../lib/ir/ops/op.js";
import { opOf } from "../../lib/ir/ops/table.js";
import { compileTemplate, type Linker, namesIn } from "../../lib/ir/template.js";
import * as helpers from "../../lib/runtime/helpers.js";
import type { Closure } from "../../lib/runtime/routine.js";

type General = (a: unknown, b: unknown, c: unknown) => unknown;
type Factory = (k: unknown, profile: Profile | undefined) => General;

const SCOPE = { ...helpers, classify };
const factories = new Map<string, Factory>();

/** The op's general code, which also records what it saw. */
function generalFor(value: Value, linker: Linker): General {
  const template = templateOf(opOf(value), value);
  const body = `return (${operandList(value)}) => { let t, u; const result = ${template}; ${observationOf(value)} return result; };`;
  const factory = factories.get(body) ?? compileTemplate<Factory>(["k", "profile"], body, SCOPE);
  factories.set(body, factory);
  return factory(namesIn(template).includes("k") ? linker.bindingOf(value) : undefined, value.profile);
}

/** Those of one function. Most are never taken, so each is made when it first is. */
export class SlowPaths {
  readonly #values: Value[] = [];
  readonly #generals: General[] = [];
  readonly #linker: Linker;
  readonly #functions: readonly Func[];

  constructor(linker: Linker, functions: readonly Func[]) {
    this.#linker = linker;
    this.#functions = functions;
  }

  /** Gives the number by which quick code names the instruction. */
  add(value: Value): number {
    return this.#values.push(value) - 1;
  }

  /** No op with a shortcut has more than three operands. */
  readonly run = (index: number, a: unknown, b: unknown, c: unknown): unknown =>
    (this.#generals[index] ??= generalFor(this.#values[index], this.#linker))(a, b, c);

  /** Records what a function value turned out to be, and gives its routine. */
  readonly noteTarget = (index: number, { routine }: Closure): unknown => {
    noteTarget(this.#values[index].profile as Profile, this.#functions[routine.id]);
    return routine;
  };
}
