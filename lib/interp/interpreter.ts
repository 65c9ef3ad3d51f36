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
/** A loop with this many passes has a profile good enough to be compiled early. */
const KNOWN_PASSES = 16;

/** Where a call goes on, when it does not start at the beginning. */
interface Resumption {
  readonly bailout: Bailout;
  readonly frame: number;
  /** Where that frame's values start. */
  readonly offset: number;
}

type Run = (procedure: Procedure, args: unknown[], resumption?: Resumption) => unknown;
const marked = new Function(
  "run",
  "procedure",
  "args",
  "resumption",
  `return run(procedure, args, resumption);\n//# sourceURL=${FRAME_MARKER}`,
) as (run: Run, ...rest: Parameters<Run>) => unknown;

/** An edge, with the registers that it copies. */
interface Route {
  readonly target: Stretch;
  readonly from: readonly number[];
  readonly to: readonly number[];
}

/** A block, made ready the first time that it runs. */
class Stretch {
  readonly block: Block;
  steps: Step[] | undefined = undefined;
  /** The register of the branch condition or the returned value; -1 for none. */
  operand = -1;
  taken: Route | undefined = undefined;
  otherwise: Route | undefined = undefined;
  /** For a loop header: the block count at which to think about compiling, and how often the loop was entered. */
  budget = Number.POSITIVE_INFINITY;
  entries = 0;
  wasPassedOver = false;
  compiled: CompiledLoop | undefined = undefined;

  constructor(block: Block) {
    this.block = block;
  }
}

class Procedure {
  readonly func: Func;
  readonly stretches: Stretch[];
  /** What a new call's registers start as: constants are already in place. */
  readonly blank: Registers = [undefined];
  readonly #constants = new Map<Value, number>();
  calls = 0;
  wasPassedOver = false;
  budget: number;

  constructor(func: Func, linker: Linker, threshold: number) {
    this.func = func;
    this.budget = threshold;
    this.stretches = func.blocks.map((block) => new Stretch(block));
    for (let register = 0; register < func.valueCount; register++) this.blank.push(undefined);
    const addConstants = (operands: readonly Value[]): void => {
      for (const operand of operands) {
        if (operand.op === "const" && !this.#constants.has(operand))
          this.#constants.set(operand, this.blank.push(linker.constantOf(operand)) - 1);
      }
    };
    for (const stretch of this.stretches) {
      const { values, end } = stretch.block;
      if (isLoopHeader(stretch.block)) stretch.budget = threshold;
      for (const { args } of [...values, ...end.edges, { args: end.values }]) addConstants(args);
    }
  }

  readonly registerOf = (value: Value): number => this.#constants.get(value) ?? value.id + 1;

  route({ target, args }: Edge): Route {
    return {
      target: this.stretches[target.id],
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
  readonly #procedures = new Map<Func, Procedure>();
  readonly #moving: unknown[] = [];
  /** The loop that the running call last went round. */
  #loop: Stretch | undefined;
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
    let procedure: Procedure | undefined;
    return (...args) => {
      if (this.compiler?.threshold === 0 && this.compiler.compileFunction(func)) return compiled()(...args);
      procedure ??= this.#procedureOf(func);
      if (++procedure.calls > procedure.budget) {
        // If the compiled code is given up, tier 0 watches a little longer before the next attempt.
        procedure.budget = procedure.calls + (this.compiler?.threshold ?? 0) / 8;
        if (this.#leaveToCaller(procedure)) return marked(this.#run, procedure, args);
        if (this.compiler?.compileFunction(func)) return compiled()(...args);
        procedure.budget = Number.POSITIVE_INFINITY;
      }
      return marked(this.#run, procedure, args);
    };
  }

  /** A function that one loop made hot is likely to be inlined into it, so that loop is compiled first. */
  #leaveToCaller(procedure: Procedure): boolean {
    const loop = this.#loop;
    if (
      procedure.wasPassedOver ||
      !loop ||
      loop.compiled ||
      loop.budget === Number.POSITIVE_INFINITY ||
      loop.block.count < KNOWN_PASSES
    )
      return false;
    procedure.wasPassedOver = true;
    loop.budget = 0;
    return true;
  }

  siteOf(registers: Registers): Site | undefined {
    return registers[0] as Site | undefined;
  }

  #procedureOf(func: Func): Procedure {
    const procedure =
      this.#procedures.get(func) ??
      new Procedure(func, this.#linker, this.compiler?.threshold || Number.POSITIVE_INFINITY);
    this.#procedures.set(func, procedure);
    return procedure;
  }

  #resume(resumption: Resumption): unknown {
    return marked(this.#run, this.#procedureOf(resumption.bailout.frames[resumption.frame].func), [], resumption);
  }

  readonly #run: Run = (procedure, args, resumption) => {
    const registers = procedure.blank.slice();
    const count = procedure.func.params.length;
    for (let index = 0; index < count; index++) registers[index + 1] = args[index];
    this.stack.push(registers);
    let stretch = procedure.stretches[0];
    let pending = resumption;
    const callersLoop = this.#loop;
    this.#loop = undefined;
    for (;;) {
      let route: Route | undefined;
      let first = 0;
      if (pending === undefined && ++stretch.block.count > stretch.budget) {
        const outcome = this.#runHotLoop(procedure, stretch, registers);
        if (outcome instanceof Bailout) pending = { bailout: outcome, frame: 0, offset: 0 };
        else route = outcome;
      }
      if (pending !== undefined) {
        const { block, index } = this.#restore(pending, registers);
        stretch = procedure.stretches[block.id];
        first = index;
        pending = undefined;
      }
      if (route === undefined) {
        const steps = stretch.steps ?? this.#prepare(procedure, stretch);
        for (let index = first; index < steps.length; index++) steps[index](registers);
        route = stretch.otherwise === undefined || registers[stretch.operand] ? stretch.taken : stretch.otherwise;
        if (route === undefined) break;
      }
      if (route.from.length === 1) registers[route.to[0]] = registers[route.from[0]];
      else if (route.from.length > 1) this.#move(route, registers);
      if (route.target.block.id > stretch.block.id) route.target.entries++;
      else this.#loop = route.target;
      this.#blocksRun++;
      stretch = route.target;
    }
    this.stack.pop();
    this.#loop = callersLoop;
    return stretch.operand < 0 ? undefined : registers[stretch.operand];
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
  #move({ from, to }: Route, registers: Registers): void {
    const moving = this.#moving;
    for (let index = 0; index < from.length; index++) moving[index] = registers[from[index]];
    for (let index = 0; index < from.length; index++) registers[to[index]] = moving[index];
  }

  #prepare(procedure: Procedure, stretch: Stretch): Step[] {
    const { values, end } = stretch.block;
    const profiles = this.compiler !== undefined;
    stretch.operand = end.values[0] ? procedure.registerOf(end.values[0]) : -1;
    [stretch.taken, stretch.otherwise] = end.edges.map((edge) => procedure.route(edge));
    stretch.steps = values.map((value) => {
      const step = makeStep(value, this.#linker, procedure.registerOf, profiles);
      return profiles && value.op === "invoke"
        ? this.#watchingTargets(value, procedure.registerOf(value.args[0]), step)
        : step;
    });
    return stretch.steps;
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
  #runHotLoop(procedure: Procedure, header: Stretch, registers: Registers): Route | Bailout | undefined {
    const { block } = header;
    const threshold = this.compiler?.threshold ?? 0;
    if (header.compiled?.isValid === false) {
      header.compiled = undefined;
      header.budget = block.count + threshold / 8;
      return undefined;
    }
    if (!header.compiled) {
      // A short loop that is entered often is better compiled with the code around it.
      if (!header.wasPassedOver && header.entries > 2 && this.#promote(procedure, block)) {
        header.wasPassedOver = true;
        header.budget = block.count + threshold;
        return undefined;
      }
      header.compiled = this.compiler?.compileLoop(procedure.func, block);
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
    return procedure.route(edge);
  }

  /** Makes the enclosing loop, or else the function, hot. False when neither is likely to come round again. */
  #promote(procedure: Procedure, inner: Block): boolean {
    for (let id = inner.id - 1; id > 0; id--) {
      const outer = procedure.stretches[id];
      if (outer.budget === Number.POSITIVE_INFINITY || !loopBlocks(outer.block).has(inner)) continue;
      outer.budget = 0;
      return true;
    }
    if (procedure.calls > 1 && procedure.budget < Number.POSITIVE_INFINITY) procedure.budget = 0;
    return procedure.budget === 0;
  }
}
