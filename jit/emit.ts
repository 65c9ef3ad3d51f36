/**
 * Writes an optimised unit as one JavaScript function.
 *
 * A failed guard breaks out to code after the whole body. V8 peels a loop, and so keeps its numbers
 * unboxed and its checks outside, only if nothing in it has never run; a slow path in place would
 * be such a thing.
 */

import { effectOf } from "../lib/ir/effects.js";
import { isLoopHeader } from "../lib/ir/graph.js";
import { waiversOf } from "../lib/ir/immediates.js";
import type { Block, Func, Value } from "../lib/ir/ir.js";
import { INT32, templateOf, within } from "../lib/ir/ops/op.js";
import { opOf } from "../lib/ir/ops/table.js";
import type { Expression, Statement } from "../lib/runtime/estree.js";
import * as js from "../lib/runtime/estree.js";
import { restructure } from "./code/restructure.js";
import { FunctionWriter, mangle, type WriterOptions, type Written } from "./code/writer.js";
import { type Schedule, schedule } from "./schedule.js";
import { loweredNativeOf } from "./unit.js";

export interface EmitOptions extends WriterOptions {
  /** Calls of this function may go straight to the code being written. */
  readonly self: Func | undefined;
  /** Takes the index of the guard that failed and the operands of its checkpoint; gives the unit's result. */
  readonly bail: (guard: number, values: unknown[]) => unknown;
  /** For testing: a guard also fails whenever this says so. */
  readonly forcesFailure?: () => boolean;
}

export interface Emitted extends Written {
  readonly guards: readonly Value[];
}

export function emit(unit: Func, options: EmitOptions): Emitted {
  return new Emitter(unit, options).emit();
}

class Emitter extends FunctionWriter {
  readonly #unit: Func;
  readonly #options: EmitOptions;
  readonly #schedule: Schedule;
  readonly #guards: Value[] = [];
  readonly #failedGuard = this.local("guard");
  readonly #name: string;

  constructor(unit: Func, options: EmitOptions) {
    super(options);
    this.#unit = unit;
    this.#options = options;
    this.#schedule = schedule(unit);
    this.#name = mangle(unit.name, options.self ? "fn" : "loop");
  }

  emit(): Emitted {
    let body = restructure(this.#unit, this);
    for (const checkpoint of new Set(this.#guards.map((guard) => guard.facts?.checkpoint as Value)))
      body = [js.labelled(`bail${checkpoint.id}`, js.block(body)), ...this.#bailout(checkpoint)];
    const params = this.#unit.params.map((param) => this.variable(param));
    return { ...this.finish(this.#name, params, body), guards: this.#guards };
  }

  protected read(value: Value): Expression {
    return this.#schedule.inlined.has(value) ? this.#expression(value) : this.variable(value);
  }

  protected override linked(value: Value): Value {
    return opOf(value).binds === "native" ? loweredNativeOf(value) : value;
  }

  #test(value: Value): Expression {
    const { forcesFailure } = this.#options;
    const test = this.splice(value.facts?.fast?.test as string, value);
    return forcesFailure ? js.logical(js.not(js.call(this.bind(forcesFailure))), "&&", test) : test;
  }

  /** The value of an instruction whose guard, if it has one, has passed. */
  #expression(value: Value): Expression {
    const fast = value.facts?.fast;
    if (value.op === "call" && value.callee === this.#options.self && !waiversOf(value))
      return js.call(js.id(this.#name), ...value.args.map((arg) => this.operand(arg)));
    const shortcut = fast && this.splice(fast.value || "0", value);
    if (shortcut && (value.facts?.checkpoint || !fast.test)) return shortcut;
    const general = this.splice(templateOf(opOf(value), value), value);
    return shortcut ? js.choose(this.#test(value), shortcut, general) : general;
  }

  #guard(value: Value): Statement {
    const note = js.assign(this.#failedGuard, js.literal(this.#guards.push(value) - 1));
    return js.when(js.not(this.#test(value)), [note, js.breakTo(`bail${value.facts?.checkpoint?.id}`)]);
  }

  #bailout(checkpoint: Value): Statement[] {
    const statements: Statement[] = [];
    const made = new Set<Value>();
    const make = (value: Value): void => {
      if (!this.#schedule.deferred.has(value) || made.has(value)) return;
      made.add(value);
      value.args.forEach(make);
      statements.push(js.assign(this.variable(value), this.#expression(value)));
    };
    checkpoint.args.forEach(make);
    const live = js.array(checkpoint.args.map((arg) => this.operand(arg)));
    statements.push(js.give(js.call(this.bind(this.#options.bail, "bail"), this.#failedGuard, live)));
    this.siteOf.set(statements[0], undefined);
    return statements;
  }

  body(block: Block): Statement[] {
    const { deferred, inlined, uses } = this.#schedule;
    const statements: Statement[] = [];
    // V8 enters a running loop with boxed values. Unboxing at the top keeps it from boxing them again in every iteration.
    for (const param of isLoopHeader(block) ? block.params : []) {
      const range = param.facts?.range;
      const isDouble =
        param.type.kind === "float" || param.type.kind === "single" || (range && !within(range, INT32.min, INT32.max));
      if (isDouble) statements.push(js.unboxed(this.variable(param)));
    }
    for (const value of block.values) {
      if (value.op === "checkpoint" || deferred.has(value)) continue;
      const fast = value.facts?.fast;
      const isGuard = value.facts?.checkpoint !== undefined;
      if (isGuard) statements.push(this.#guard(value));
      const effect = effectOf(value);
      const isSettled = fast !== undefined && (isGuard || !fast.test) && effect !== "write";
      if (inlined.has(value) || (uses[value.id] === 0 && isSettled)) continue;
      const expression = this.#expression(value);
      const statement = uses[value.id] > 0 ? js.assign(this.variable(value), expression) : js.run(expression);
      if (value.site && !isSettled && (value.type.kind === "text" || (effect !== "pure" && effect !== "read")))
        this.siteOf.set(statement, value.site);
      statements.push(statement);
    }
    return statements;
  }

  leave({ end }: Block): Statement {
    const values = end.values.map((value) => this.operand(value));
    return js.give(end.kind === "exit" ? js.array([js.literal(end.exit), ...values]) : values[0]);
  }
}
