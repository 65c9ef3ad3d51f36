/**
 * Writes a whole function as it was lowered: no copy of it, no passes, no inlining and no guards. An op takes the shortcut
 * that its profile suggests, with the slow path in place. Blocks are counted, and a loop can be entered and left at its top.
 */
import type { CopyPlan } from "../../lib/analysis/storage/needless-copies.js";
import { effectOf } from "../../lib/ir/effects.js";
import { type Block, Facts, type Func, Profile, type Range, Value } from "../../lib/ir/ir.js";
import type { Loops } from "../../lib/ir/loops.js";
import { isObserved } from "../../lib/ir/observe.js";
import { type Fast, lacks, Seen, templateOf } from "../../lib/ir/ops/op.js";
import { opOf } from "../../lib/ir/ops/table.js";
import { INTEGER } from "../../lib/ir/shape.js";
import type { Frame } from "../../lib/ir/tiers.js";
import type { Expression, Identifier, Statement } from "../../lib/runtime/estree.js";
import * as js from "../../lib/runtime/estree.js";
import type { Routine } from "../../lib/runtime/routine.js";
import { restructure } from "../code/restructure.js";
import { FunctionWriter, mangle, type WriterOptions, type Written } from "../code/writer.js";
import { NO_WAIVERS, type Sparing, sparingBy } from "../sparing.js";
import { Lifetimes } from "./lifetimes.js";
import { LoopEntries } from "./loop-entries.js";
import type { SlowPaths } from "./slow-paths.js";

export interface QuickOptions extends WriterOptions {
  readonly routine: Routine;
  readonly loops: Loops;
  readonly plan: CopyPlan;
  readonly counts: Int32Array;
  readonly slowPaths: SlowPaths;
  /** The alarm of the entry has rung. Gives whether the routine now has other code, to which this call should go. */
  readonly isReplaced: () => boolean;
  /** The alarm of a loop has rung. Takes the id of its header, its live values, and the `this` of the call. */
  readonly leave: (header: number, values: unknown[], receiver: unknown) => unknown;
}

export interface QuickEmitted extends Written {
  /** By the id of each loop's header: what is live there, and the number by which it is entered. */
  readonly loops: ReadonlyMap<number, { readonly frame: Frame; readonly entry: number }>;
}

const LEAVING = "leaving";
const ZERO = js.literal(0);
const LARGE = Seen.pastInt32 | Seen.wide | Seen.null;

export function emitQuick(func: Func, options: QuickOptions): QuickEmitted {
  return new QuickEmitter(func, options).emit();
}

/** For an op without a shortcut: its general code, behind a test that lets the profile hear of anything unusual. */
function watchedForm(value: Value, seen: number): Fast | undefined {
  const op = opOf(value);
  const irregular = op.irregular?.(value);
  const general = templateOf(op, value);
  if (irregular) return { test: `!(${irregular})`, value: general, isGuess: true };
  if (!op.profiles || value.type.kind !== "integer" || !lacks(seen, LARGE)) return undefined;
  // Such an op only reads or computes, so the slow path may do it again.
  return { test: `typeof (u = ${general}) === "number" && (u | 0) === u`, value: "u", isGuess: true };
}

class QuickEmitter extends FunctionWriter {
  readonly #func: Func;
  readonly #options: QuickOptions;
  readonly #loops: Loops;
  readonly #lifetimes: Lifetimes;
  readonly #counts: Identifier;
  /** The function's own, and then its caller's waivers if it has a use for them. */
  readonly #params: readonly Value[];
  readonly #sparing: Sparing;
  readonly #frames = new Map<number, Frame>();
  readonly #headers = new Map<Statement, Block>();
  /** By id: what holds for a value whichever path gave it. */
  readonly #ranges: (Range | undefined)[] = [];
  readonly #facts = new Facts();
  /** How many values that live only in the current block have a variable. */
  #temporaries = 0;
  #inlinedCondition: Expression | undefined;

  constructor(func: Func, options: QuickOptions) {
    super(options);
    this.#func = func;
    this.#options = options;
    this.#loops = options.loops;
    this.#lifetimes = new Lifetimes(func, this.#loops);
    this.#counts = this.bind(options.counts, "counts");
    const waivers =
      options.plan.wanted && Object.assign(new Value("param", INTEGER), { id: func.valueCount, name: "waivers" });
    this.#params = waivers ? [...func.params, waivers] : func.params;
    this.#sparing = sparingBy(options.plan, waivers || NO_WAIVERS);
  }

  emit(): QuickEmitted {
    const name = mangle(this.#func.name, "quick");
    const params = this.#params.map((param) => this.variable(param));
    const body = restructure(this.#func, this, this.#loops);
    const loops: Map<number, { frame: Frame; entry: number }> = new Map();
    if (this.#frames.size === 0) return { ...this.finish(name, params, body), loops };

    // A call that enters at a loop gives that loop's number and the interpreter's registers as `this`.
    const at = this.local("at");
    const entries = new LoopEntries(at);
    const opened = entries.open(body);
    entries.loops.forEach((loop, index) => {
      const { id } = this.#headers.get(loop) as Block;
      loops.set(id, { frame: this.#frames.get(id) as Frame, entry: index + 1 });
    });
    const live = new Set([...this.#frames.values()].flatMap((frame) => frame.live));
    const [number, registers] = [0, 1].map((index) => js.indexed(js.THIS, js.literal(index)));
    const register = (index: number): Expression => js.indexed(registers, js.literal(index));
    const loads = Array.from(live, (value) => js.assign(this.variable(value), register(value.id + 1)));
    const isEntering = js.call(js.member(js.id("Array"), "isArray"), js.THIS);
    const leave = js.give(js.call(this.bind(this.#options.leave, "leave"), at, this.local("live"), js.THIS));
    this.siteOf.set(leave, undefined);
    const whole = [
      js.assign(at, ZERO),
      js.when(isEntering, [js.assign(at, number), ...loads]),
      js.labelled(LEAVING, js.block(opened)),
      leave,
    ];
    return { ...this.finish(name, params, whole), loops };
  }

  /** Values that end with their block share variables, since V8 clears every variable at each call. */
  protected override nameOf(value: Value): string {
    const isTemporary = value.op !== "param" && !this.#lifetimes.outlivesItsBlock(value);
    return isTemporary ? `t${this.#temporaries++}` : super.nameOf(value);
  }

  protected read(value: Value): Expression {
    return this.variable(value);
  }

  override noteLoop(loop: Statement, header: Block): void {
    super.noteLoop(loop, header);
    this.#headers.set(loop.type === "LabeledStatement" ? loop.body : loop, header);
  }

  override condition(block: Block): Expression {
    return this.#inlinedCondition ?? super.condition(block);
  }

  leave({ end }: Block): Statement {
    return js.give(end.values[0] && this.operand(end.values[0]));
  }

  #counting(block: Block): Statement {
    const count = js.increment(js.indexed(this.#counts, js.literal(block.id)));
    const isLoop = this.#loops.innermost[block.id] === block;
    if (block.id > 0 && !isLoop) return js.run(count);
    const hasRung = js.binary(count, ">", ZERO);
    if (!isLoop) {
      const { routine, isReplaced } = this.#options;
      const args = this.#params.map((param) => this.variable(param));
      const again = js.give(js.call(js.member(this.bind(routine), "code"), ...args));
      this.siteOf.set(again, undefined);
      return js.when(js.logical(hasRung, "&&", js.call(this.bind(isReplaced, "isReplaced"))), [again]);
    }
    const live = this.#lifetimes.liveAt(block);
    this.#frames.set(block.id, { func: this.#func, block, index: 0, live });
    return js.when(hasRung, [
      js.assign(this.local("at"), js.literal(block.id)),
      js.assign(this.local("live"), js.array(live.map((value) => this.variable(value)))),
      js.breakTo(LEAVING),
    ]);
  }

  body(block: Block): Statement[] {
    const { values, params, end } = block;
    const { uses } = this.#lifetimes;
    const statements = [this.#counting(block)];
    this.#temporaries = 0;
    this.#inlinedCondition = undefined;
    if (this.#loops.innermost[block.id] === block)
      for (const param of params) if (param.type.kind === "float") statements.push(js.unboxed(this.variable(param)));
    for (let index = 0; index < values.length; index++) {
      const value = values[index];
      const effect = effectOf(value);
      const hasSite = value.type.kind === "text" || (effect !== "pure" && effect !== "read");
      if (value.op === "invoke") statements.push(...this.#watchingTargets(value));
      const expression = this.#expression(value);
      const isCondition = index === values.length - 1 && end.kind === "branch" && end.values[0] === value;
      if (isCondition && !hasSite && uses[value.id] === 1) {
        this.#inlinedCondition = expression;
        break;
      }
      const statement = uses[value.id] > 0 ? js.assign(this.variable(value), expression) : js.run(expression);
      if (hasSite && value.site) this.siteOf.set(statement, value.site);
      statements.push(statement);
    }
    return statements;
  }

  readonly #rangeOf = ({ op, data, type, id }: Value): Range | undefined => {
    if (op !== "const") return this.#ranges[id];
    return typeof data === "number" && type.kind === "integer" ? { min: data, max: data } : undefined;
  };

  #shortcutOf(value: Value, seen: number): Fast | undefined {
    const { fast } = opOf(value);
    if (!fast) return watchedForm(value, seen);
    // The row asks the instruction for its facts. This one is the interpreter's too, so it only borrows them.
    this.#facts.argRanges = value.args.map(this.#rangeOf);
    value.facts = this.#facts;
    const shortcut = fast(value, seen);
    value.facts = undefined;
    return shortcut;
  }

  #expression(value: Value): Expression {
    const spared = this.#sparing(value, value.args);
    if (spared)
      return spared === value.args[0] ? this.operand(spared) : this.splice(templateOf(opOf(spared), spared), spared);
    const op = opOf(value);
    const seen = isObserved(op) ? (value.profile ??= new Profile()).seen : undefined;
    const fast = seen === undefined ? undefined : this.#shortcutOf(value, seen);
    if (value.type.kind === "integer") this.#ranges[value.id] = op.range ?? (fast?.test ? undefined : fast?.range);
    if (!fast) return this.splice(templateOf(op, value), value);
    const shortcut = this.splice(fast.value, value);
    if (!fast.test) return shortcut;
    const { slowPaths } = this.#options;
    const otherwise =
      fast.isGuess && lacks(seen, Seen.irregular)
        ? js.call(
            this.bind(slowPaths.run, "slow"),
            js.literal(slowPaths.add(value)),
            ...value.args.map((arg) => this.operand(arg)),
          )
        : this.splice(templateOf(op, value), value);
    return js.choose(this.splice(fast.test, value), shortcut, otherwise);
  }

  /** The optimiser asks only whether there is one target, so a second ends the watch. */
  #watchingTargets(invoke: Value): Statement[] {
    if ((invoke.profile ??= new Profile()).targets.length > 1) return [];
    const { slowPaths } = this.#options;
    const closure = this.operand(invoke.args[0]);
    const last = js.member(this.bind({ routine: undefined }), "routine");
    const note = js.call(this.bind(slowPaths.noteTarget, "noteTarget"), js.literal(slowPaths.add(invoke)), closure);
    return [js.when(js.binary(js.member(closure, "routine"), "!==", last), [js.assign(last, note)])];
  }
}
