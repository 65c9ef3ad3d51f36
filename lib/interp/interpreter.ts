/** Tier 0: runs the IR, counts what runs, and hands hot code to the compiler. */
import { isLoopHeader, loopBlocks } from "../ir/graph.js";
import { type Block, type Edge, type Func, Profile, type Site, type Value } from "../ir/ir.js";
import type { Linker } from "../ir/template.js";
import { Bailout, type CompiledLoop, type Compiler, type Frame } from "../ir/tiers.js";
import type { Closure, Code } from "../runtime/routine.js";
import { makeStep, type Registers, type Step } from "./steps.js";

/** The name under which each interpreted call shows in a JavaScript stack. */
export const FRAME_MARKER = "loft-interpreter";
const MAX_TARGETS = 4;
/** A loop with this many iterations has a profile good enough to be compiled early. */
const MIN_PROFILED_ITERATIONS = 16;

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
  /** For a loop header: the block count at which to think about compiling, and how often the loop was entered. */
  budget = Number.POSITIVE_INFINITY;
  entries = 0;
  wasDeferred = false;
  compiled: CompiledLoop | undefined = undefined;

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
  calls = 0;
  wasDeferred = false;
  budget: number;

  constructor(func: Func, linker: Linker, threshold: number) {
    this.func = func;
    this.budget = threshold;
    this.blocks = func.blocks.map((block) => new PreparedBlock(block));
    for (let register = 0; register < func.valueCount; register++) this.blank.push(undefined);
    const addConstants = (operands: readonly Value[]): void => {
      for (const operand of operands) {
        if (operand.op === "const" && !this.#constants.has(operand))
          this.#constants.set(operand, this.blank.push(linker.constantOf(operand)) - 1);
      }
    };
    for (const prepared of this.blocks) {
      const { values, end } = prepared.block;
      if (isLoopHeader(prepared.block)) prepared.budget = threshold;
      for (const { args } of [...values, ...end.edges, { args: end.values }]) addConstants(args);
    }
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
  /** The loop that the running call last went round. */
  #loop: PreparedBlock | undefined;
  #blocksRun = 0;

  constructor(functions: readonly Func[], linker: Linker) {
    this.#functions = functions;
    this.#linker = linker;
  }

  get compiler(): Compiler | undefined {
    return this.#compiler;
  }

  set compiler(compiler: Compiler) {
    this.#compiler = compiler;
    compiler.resume = (bailout) => this.#resume({ bailout, frame: 0, offset: 0 });
    compiler.blocksInterpreted = () => this.#blocksRun;
  }

  /** The code that interprets `func` until it is hot; `compiled` then gives the code that took its place. */
  entryOf(func: Func, compiled: () => Code): Code {
    let prepared: PreparedFunction | undefined;
    return (...args) => {
      if (this.compiler?.threshold === 0 && this.compiler.compileFunction(func)) return compiled()(...args);
      prepared ??= this.#preparedOf(func);
      if (++prepared.calls > prepared.budget) {
        // If the compiled code is given up, tier 0 watches a little longer before the next attempt.
        prepared.budget = prepared.calls + (this.compiler?.threshold ?? 0) / 8;
        if (this.#leaveToCaller(prepared)) return marked(this.#run, prepared, args);
        if (this.compiler?.compileFunction(func)) return compiled()(...args);
        prepared.budget = Number.POSITIVE_INFINITY;
      }
      return marked(this.#run, prepared, args);
    };
  }

  /** A function that one loop made hot is likely to be inlined into it, so that loop is compiled first. */
  #leaveToCaller(prepared: PreparedFunction): boolean {
    const loop = this.#loop;
    if (
      prepared.wasDeferred ||
      !loop ||
      loop.compiled ||
      loop.budget === Number.POSITIVE_INFINITY ||
      loop.block.count < MIN_PROFILED_ITERATIONS
    )
      return false;
    prepared.wasDeferred = true;
    loop.budget = 0;
    return true;
  }

  siteOf(registers: Registers): Site | undefined {
    return registers[0] as Site | undefined;
  }

  #preparedOf(func: Func): PreparedFunction {
    const prepared =
      this.#prepared.get(func) ??
      new PreparedFunction(func, this.#linker, this.compiler?.threshold || Number.POSITIVE_INFINITY);
    this.#prepared.set(func, prepared);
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
    const callersLoop = this.#loop;
    this.#loop = undefined;
    for (;;) {
      let edge: PreparedEdge | undefined;
      let first = 0;
      if (pending === undefined && ++current.block.count > current.budget) {
        const outcome = this.#runHotLoop(prepared, current, registers);
        if (outcome instanceof Bailout) pending = { bailout: outcome, frame: 0, offset: 0 };
        else edge = outcome;
      }
      if (pending !== undefined) {
        const { block, index } = this.#restore(pending, registers);
        current = prepared.blocks[block.id];
        first = index;
        pending = undefined;
      }
      if (edge === undefined) {
        const steps = current.steps ?? this.#prepareBlock(prepared, current);
        for (let index = first; index < steps.length; index++) steps[index](registers);
        edge = current.otherwise === undefined || registers[current.operand] ? current.taken : current.otherwise;
        if (edge === undefined) break;
      }
      if (edge.from.length === 1) registers[edge.to[0]] = registers[edge.from[0]];
      else if (edge.from.length > 1) this.#move(edge, registers);
      if (edge.target.block.id > current.block.id) edge.target.entries++;
      else this.#loop = edge.target;
      this.#blocksRun++;
      current = edge.target;
    }
    this.stack.pop();
    this.#loop = callersLoop;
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
    const profiles = this.compiler !== undefined;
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
    invoke.profile ??= new Profile();
    const { targets } = invoke.profile;
    return (registers) => {
      const target = this.#functions[(registers[register] as Closure).routine.id];
      if (target && targets.length < MAX_TARGETS && !targets.includes(target)) targets.push(target);
      step(registers);
    };
  }

  /** Runs the rest of the loop as compiled code, if it is or should be compiled. Gives the way out of it. */
  #runHotLoop(
    prepared: PreparedFunction,
    header: PreparedBlock,
    registers: Registers,
  ): PreparedEdge | Bailout | undefined {
    const { block } = header;
    const threshold = this.compiler?.threshold ?? 0;
    if (header.compiled?.isValid === false) {
      header.compiled = undefined;
      header.budget = block.count + threshold / 8;
      return undefined;
    }
    if (!header.compiled) {
      // A short loop that is entered often is better compiled with the code around it.
      if (!header.wasDeferred && header.entries > 2 && this.#promote(prepared, block)) {
        header.wasDeferred = true;
        header.budget = block.count + threshold;
        return undefined;
      }
      header.compiled = this.compiler?.compileLoop(prepared.func, block);
      if (!header.compiled) {
        header.budget = Number.POSITIVE_INFINITY;
        return undefined;
      }
    }
    const { inputs, run, exits } = header.compiled;
    const outcome = run(...inputs.map((input) => registers[input.id + 1]));
    if (outcome instanceof Bailout) return outcome;
    const [exit, ...values] = outcome;
    const { edge, outputs } = exits[exit as number];
    for (let index = 0; index < outputs.length; index++) registers[outputs[index].id + 1] = values[index];
    return prepared.prepareEdge(edge);
  }

  /** Makes the enclosing loop, or else the function, hot. False when neither is likely to come round again. */
  #promote(prepared: PreparedFunction, inner: Block): boolean {
    for (let id = inner.id - 1; id > 0; id--) {
      const outer = prepared.blocks[id];
      if (outer.budget === Number.POSITIVE_INFINITY || !loopBlocks(outer.block).has(inner)) continue;
      outer.budget = 0;
      return true;
    }
    if (prepared.calls > 1 && prepared.budget < Number.POSITIVE_INFINITY) prepared.budget = 0;
    return prepared.budget === 0;
  }
}
