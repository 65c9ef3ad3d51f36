import type { CheckedProgram } from "../check/program.js";
import type { FunctionDef, Variable } from "../check/types/definitions.js";
import { Block, Func, type Program, type Value } from "../ir/ir.js";
import { type Shape, VOID } from "../ir/shape.js";
import { Freshness } from "./freshness.js";
import { lowerFunction } from "./function.js";
import { ShapeTable } from "./shape-table.js";

/** What the lowering of one function shares with that of the others. */
export class ProgramLowering {
  readonly shapes = new ShapeTable();
  readonly freshness: Freshness;
  readonly provisionalCopies = new Map<Func, Value[]>();
  readonly functions: Func[] = [];
  readonly keepsTrace: boolean;
  readonly pending: [FunctionDef, Func][] = [];
  readonly #funcs = new Map<FunctionDef, Func>();
  readonly #environments = new Map<FunctionDef, Shape>();

  constructor({ modules, declared }: CheckedProgram) {
    this.keepsTrace = modules[0].functions.get("stack_trace")?.body !== undefined;
    this.freshness = new Freshness(declared);
  }

  addProvisionalCopy(func: Func, copy: Value): void {
    if (!this.provisionalCopies.get(func)?.push(copy)) this.provisionalCopies.set(func, [copy]);
  }

  newFunc(def: FunctionDef, result: Shape): Func {
    const func = new Func(this.functions.length, def.name, def.span, result, originOf(def));
    func.blocks.push(new Block());
    this.functions.push(func);
    return func;
  }

  funcOf(def: FunctionDef): Func {
    let func = this.#funcs.get(def);
    if (!func) {
      func = this.newFunc(def, def.result.kind === "error" ? VOID : this.shapes.of(def.result));
      this.#funcs.set(def, func);
      this.pending.push([def, func]);
    }
    return func;
  }

  /** What holds the variable: its value, or the cell that has its value. */
  storageOf(variable: Variable): Shape {
    const shape = this.shapes.of(variable.type);
    return variable.inCell ? this.shapes.cell(shape) : shape;
  }

  /** The record of a closure's copies of outer variables. */
  environmentOf(def: FunctionDef): Shape {
    const captures = def.body?.captures ?? [];
    const shape =
      this.#environments.get(def) ??
      this.shapes.frame(
        "environment",
        captures.map(({ inner }) => [inner.name, this.storageOf(inner)]),
      );
    this.#environments.set(def, shape);
    return shape;
  }
}

/** Lowers the entry functions and all that they can reach. The entries come first, in the order given. */
export function lowerProgram(checked: CheckedProgram, entries: readonly FunctionDef[]): Program {
  const lowering = new ProgramLowering(checked);
  for (const def of entries) lowering.funcOf(def);
  for (const [def, func] of lowering.pending) lowerFunction(lowering, def, func);
  const { functions, shapes, provisionalCopies } = lowering;
  return { functions, shapes: shapes.all, provisionalCopies, checksLocks: false };
}

function originOf(def: FunctionDef): Func["origin"] {
  if (def.module.isBuiltIn) return "builtIn";
  return def.isSynthetic ? "synthetic" : "user";
}
