/** Instructions to try: at least one for each op, and for each native that takes or gives storage. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { checkProgram } from "../../../lib/check/program.js";
import { symbolOf } from "../../../lib/check/types/definitions.js";
import { DECLARED } from "../../../lib/engine/declarations.js";
import { type Compilation, compile, type Edition, Machine } from "../../../lib/engine/entries/tools.js";
import { replay } from "../../../lib/engine/sources.js";
import { constant, Value } from "../../../lib/ir/ir.js";
import type { Op } from "../../../lib/ir/ops/op.js";
import { OPS, type OpName } from "../../../lib/ir/ops/table.js";
import * as shapes from "../../../lib/ir/shape.js";
import { ShapeTable } from "../../../lib/lower/shape-table.js";
import { LIBRARIES } from "../../../lib/std/libraries.js";
import { loadNatives } from "../../../lib/std/registry.js";
import { Diagnostics } from "../../../lib/syntax/diagnostic.js";
import { SealedHost } from "../../../tools/fuzz/host.js";
import { ROOT } from "../../support/paths.js";

export interface Sample {
  readonly value: Value;
  readonly machine: Machine;
  /** Gives the `k` of the op's template. */
  readonly bind: () => unknown;
}

/** By op, or by `native SYMBOL`. */
export const SAMPLES = new Map<string, Sample[]>();

function add(
  machine: Machine,
  value: Value,
  bind = (): unknown => OPS[value.op].binds && machine.bindingOf(value),
): void {
  const name = value.op === "native" ? `native ${value.data}` : value.op;
  const signature = ({ args, type, slot, data }: Value): string =>
    [type.name, slot?.property, data, ...args.map((arg) => arg.type.name)].join();
  const known = SAMPLES.get(name) ?? [];
  if (!known.some((sample) => signature(sample.value) === signature(value)))
    SAMPLES.set(name, [...known, { value, machine, bind }]);
}

const operand = (shape: shapes.Shape): Value => new Value("param", shape);

async function start(source: string, edition: Edition): Promise<Machine> {
  const host = new SealedHost();
  const compilation = compile("samples.loft", source, { host, edition });
  const errors = compilation.diagnostics.filter(({ severity }) => severity === "error");
  if (errors.length > 0)
    throw new Error(errors.map(({ message, span }) => `${span.file.lineAt(span.start)}: ${message}`).join("\n"));
  return Machine.start(compilation, compilation.entryPoints, { host, tier: "interp" });
}

/** Every instruction of the two sample programs. */
async function addLowered(edition: Edition): Promise<Machine> {
  const read = (name: string): string => readFileSync(join(ROOT, "spec/ir/behaviour", `${name}.loft`), "utf8");
  const machine = await start(read("samples") + read(`samples-${edition}`), edition);
  for (const func of machine.program.functions) for (const value of func.instructions()) add(machine, value);
  return machine;
}

/** Every native that a built-in library declares for fixed types. */
async function addDeclaredNatives(edition: Edition): Promise<void> {
  const modules = Object.values(LIBRARIES).flatMap((library) => library.modules);
  const uses = modules.filter((name) => !name.startsWith("prelude")).map((name) => `use ${name};\n`);
  const machine = await start(`${uses.join("")}struct Any {}\nfn main(_any: Any) {}`, edition);
  const { file, sources } = machine.origin as Compilation;
  const table = new ShapeTable();
  const natives = checkProgram(file, replay(sources), DECLARED, new Diagnostics())
    .modules.flatMap(({ ownFunctions }) => ownFunctions)
    .filter(({ syntax, generic }) => syntax?.annotations.has("native") && !generic);
  const bySymbol = await loadNatives(machine.runtime, new Set(natives.map(symbolOf)));
  for (const def of natives) {
    const value = new Value(
      "native",
      table.of(def.result),
      def.parameters.map(({ type }) => operand(table.of(type))),
    );
    value.data = symbolOf(def);
    value.declared = DECLARED.ofNative(symbolOf(def));
    const site = { runtime: machine.runtime, data: undefined, routine: undefined, file: "", line: 0, functionName: "" };
    const layoutOf = ({ type }: Value) => machine.layouts.of(type);
    add(machine, value, () =>
      bySymbol.get(symbolOf(def))({ ...site, parameters: value.args.map(layoutOf), result: layoutOf(value) }),
    );
  }
}

const SHAPES: Partial<Record<Op["result"], shapes.Shape>> = {
  void: shapes.VOID,
  boolean: shapes.BOOLEAN,
  integer: shapes.INTEGER,
  float: shapes.FLOAT,
  single: shapes.SINGLE,
  real: shapes.FLOAT,
  character: shapes.CHARACTER,
  code: shapes.CHARACTER,
  text: shapes.TEXT,
  opaque: shapes.OPAQUE,
  enum: shapes.newShape("enum", "Choice", { variants: [{ name: "a", fields: [] }] }),
};

/** An op whose kinds say all about its types needs no program. */
function addPlainOps(machine: Machine): void {
  for (const [name, { args, result, binds }] of Object.entries(OPS)) {
    const [type, ...operands] = [result, ...args].map((kind) => SHAPES[kind]);
    if (type && operands.every(Boolean) && binds !== "native")
      add(machine, new Value(name as OpName, type, (operands as shapes.Shape[]).map(operand)));
  }
}

/** Only passes make these, or the analysis puts others in their place. */
function addPassOps(machine: Machine): void {
  const [{ value: required }] = SAMPLES.get("record.require") as Sample[];
  add(machine, new Value("element.require", shapes.VOID, [constant(null, required.type), operand(shapes.INTEGER)]));
  const [{ value: extended }] = SAMPLES.get("vector.extend") as Sample[];
  const counts = Array.from({ length: 3 }, () => operand(shapes.INTEGER));
  add(machine, new Value("vector.expect", shapes.VOID, [extended.args[0], ...counts]));
  for (const { value: copy, machine: its } of SAMPLES.get("copy") as Sample[])
    add(
      its,
      Object.assign(new Value("copy.unless", copy.type, [...copy.args, ...counts.slice(1)]), { data: copy.data }),
    );
  const [{ value: held, bind }] = SAMPLES.get("lock.hold") as Sample[];
  add(machine, new Value("lock.const", shapes.VOID, held.args), bind);
}

const released = await addLowered("0.8.4");
await addLowered("2026");
await addDeclaredNatives("0.8.4");
await addDeclaredNatives("2026");
addPlainOps(released);
addPassOps(released);
