/** Runs the IR, counts what runs, and asks the compiler when an alarm rings. */
import { forEachOperandList } from "../ir/graph.js";
import { type Block, type Edge, type Func, Profile, type Site, type Value } from "../ir/ir.js";
import { noteTarget } from "../ir/observe.js";
import type { Linker } from "../ir/template.js";
import { Bailout, type CompiledLoop, type Compiler, type Frame } from "../ir/tiers.js";
import type { Closure, Code } from "../runtime/routine.js";
import { makeStep, type Registers, type Step } from "./steps.js";

/** The name under which each interpreted call shows in a JavaScript stack. */
export const FRAME_MARKER = "loft-interpreter";

/** Where a call goes on, when it does not start at the beginning. */
interface Resumption {
  readonly bailout: Bailout;
  readonly frame: number;
  /** Where that frame's values start. */
  readonly offset: number;
}

type Run = (prepared: PreparedFunction, args: unknown[], resumption?: Resumption) => unknown;
const marked = new Function(
  "run",
  "prepared",
  "args",
  "resumption",
  `return run(prepared, args, resumption);\n//# sourceURL=${FRAME_MARKER}`,
) as (run: Run, ...rest: Parameters<Run>) => unknown;

/** An edge, with the registers that it copies. */
interface PreparedEdge {
  readonly target: PreparedBlock;
  readonly from: readonly number[];
  readonly to: readonly number[];
}

/** A block, made ready the first time that it runs. */
class PreparedBlock {
  readonly block: Block;
  steps: Step[] | undefined = undefined;
  /** The register of the branch condition or the returned value; -1 for none. */
  operand = -1;
  taken: PreparedEdge | undefined = undefined;
  otherwise: PreparedEdge | undefined = undefined;

  constructor(block: Block) {
    this.block = block;
  }
}

/** A function, with what the interpreter keeps between its calls. */
class PreparedFunction {
  readonly func: Func;
  readonly blocks: PreparedBlock[];
  /** What a new call's registers start as: constants are already in place. */
  readonly blank: Registers = [undefined];
  readonly #constants = new Map<Value, number>();

  constructor(func: Func, linker: Linker) {
    this.func = func;
    this.blocks = func.blocks.map((block) => new PreparedBlock(block));
    for (let register = 0; register < func.valueCount; register++) this.blank.push(undefined);
    const addConstants = (operands: readonly Value[]): void => {
      for (let index = 0; index < operands.length; index++) {
        const operand = operands[index];
        if (operand.op === "const" && !this.#constants.has(operand))
          this.#constants.set(operand, this.blank.push(linker.constantOf(operand)) - 1);
      }
    };
    for (const block of func.blocks) forEachOperandList(block, addConstants);
  }

  readonly registerOf = (value: Value): number => this.#constants.get(value) ?? value.id + 1;

  prepareEdge({ target, args }: Edge): PreparedEdge {
    return {
      target: this.blocks[target.id],
      from: args.map(this.registerOf),
      to: target.params.map(this.registerOf),
    };
  }
}

export class Interpreter {
  /** The registers of the calls in progress. A failure leaves them in place, to be reported. */
  readonly stack: Registers[] = [];
  #compiler: Compiler | undefined;
  readonly #linker: Linker;
  readonly #functions: readonly Func[];
  readonly #prepared = new Map<Func, PreparedFunction>();
  readonly #moving: unknown[] = [];
  #blocksRun = 0;

  constructor(functions: readonly Func[], linker: Linker) {
    this.#functions = functions;
    this.#linker = linker;
  }

  set compiler(compiler: Compiler) {
    this.#compiler = compiler;
    compiler.resume = (bailout) => this.#resume({ bailout, frame: 0, offset: 0 });
    compiler.blocksInterpreted = () => this.#blocksRun;
  }

  /** The code that interprets `func` until it is warm; `compiled` then gives the code that took its place. */
  entryOf(func: Func, compiled: () => Code): Code {
    const [entry] = func.blocks;
    let prepared: PreparedFunction | undefined;
    return (...args) => {
      if (!prepared) this.#compiler?.watch(func);
      if (entry.count >= entry.alarm && this.#compiler?.reconsider(func)) return compiled()(...args);
      prepared ??= this.#preparedOf(func);
      return marked(this.#run, prepared, args);
    };
  }

  siteOf(registers: Registers): Site | undefined {
    return registers[0] as Site | undefined;
  }

  #preparedOf(func: Func): PreparedFunction {
    let prepared = this.#prepared.get(func);
    if (!prepared) {
      prepared = new PreparedFunction(func, this.#linker);
      this.#prepared.set(func, prepared);
      this.#compiler?.watch(func);
    }
    return prepared;
  }

  #resume(resumption: Resumption): unknown {
    return marked(this.#run, this.#preparedOf(resumption.bailout.frames[resumption.frame].func), [], resumption);
  }

  readonly #run: Run = (prepared, args, resumption) => {
    const registers = prepared.blank.slice();
    const count = prepared.func.params.length;
    for (let index = 0; index < count; index++) registers[index + 1] = args[index];
    this.stack.push(registers);
    let current = prepared.blocks[0];
    let pending = resumption;
    for (;;) {
      let edge: PreparedEdge | undefined;
      let first = 0;
      let isCounted = false;
      if (pending !== undefined) {
        const { block, index } = this.#restore(pending, registers);
        current = prepared.blocks[block.id];
        first = index;
        isCounted = !pending.bailout.isAlarm;
        pending = undefined;
      }
      const { block } = current;
      const code =
        !isCounted && ++block.count > block.alarm && block.id > 0 && this.#compiler?.loopCode(prepared.func, block);
      if (code) {
        const isQuick = "finish" in code;
        const outcome = isQuick ? code.finish(registers) : this.#runLoop(prepared, code, registers);
        if (outcome instanceof Bailout) {
          pending = { bailout: outcome, frame: 0, offset: 0 };
          continue;
        }
        if (isQuick) {
          this.stack.pop();
          return outcome;
        }
        edge = outcome as PreparedEdge;
      }
      if (edge === undefined) {
        const steps = current.steps ?? this.#prepareBlock(prepared, current);
        for (let index = first; index < steps.length; index++) steps[index](registers);
        edge = current.otherwise === undefined || registers[current.operand] ? current.taken : current.otherwise;
        if (edge === undefined) break;
      }
      if (edge.from.length === 1) registers[edge.to[0]] = registers[edge.from[0]];
      else if (edge.from.length > 1) this.#move(edge, registers);
      this.#blocksRun++;
      current = edge.target;
    }
    this.stack.pop();
    return current.operand < 0 ? undefined : registers[current.operand];
  };

  /** Fills the registers from a frame of compiled code, and finishes any call that the frame is in. */
  #restore({ bailout, frame: position, offset }: Resumption, registers: Registers): Frame {
    const frame = bailout.frames[position];
    const { block, index, live } = frame;
    for (let at = 0; at < live.length; at++) registers[live[at].id + 1] = bailout.values[offset + at];
    if (position + 1 < bailout.frames.length) {
      const call = block.values[index - 1];
      registers[0] = call.site;
      registers[call.id + 1] = this.#resume({ bailout, frame: position + 1, offset: offset + live.length });
    }
    return frame;
  }

  /** All at once, since a parameter may be the source of another. */
  #move({ from, to }: PreparedEdge, registers: Registers): void {
    const moving = this.#moving;
    for (let index = 0; index < from.length; index++) moving[index] = registers[from[index]];
    for (let index = 0; index < from.length; index++) registers[to[index]] = moving[index];
  }

  #prepareBlock(prepared: PreparedFunction, current: PreparedBlock): Step[] {
    const { values, end } = current.block;
    const profiles = this.#compiler !== undefined;
    current.operand = end.values[0] ? prepared.registerOf(end.values[0]) : -1;
    [current.taken, current.otherwise] = end.edges.map((edge) => prepared.prepareEdge(edge));
    current.steps = values.map((value) => {
      const step = makeStep(value, this.#linker, prepared.registerOf, profiles);
      return profiles && value.op === "invoke"
        ? this.#watchingTargets(value, prepared.registerOf(value.args[0]), step)
        : step;
    });
    return current.steps;
  }

  #watchingTargets(invoke: Value, register: number, step: Step): Step {
    const profile = (invoke.profile ??= new Profile());
    return (registers) => {
      noteTarget(profile, this.#functions[(registers[register] as Closure).routine.id]);
      step(registers);
    };
  }

  /** Runs the rest of the loop as optimised code, and gives the way out of it. */
  #runLoop(prepared: PreparedFunction, loop: CompiledLoop, registers: Registers): PreparedEdge | Bailout {
    const { inputs, run, exits } = loop;
    const outcome = run(...inputs.map((input) => registers[input.id + 1]));
    if (outcome instanceof Bailout) return outcome;
    const [exit, ...values] = outcome;
    const { edge, outputs } = exits[exit as number];
    for (let index = 0; index < outputs.length; index++) registers[outputs[index].id + 1] = values[index];
    return prepared.prepareEdge(edge);
  }
}
