/**
 * Writes a unit as one JavaScript function. User text gets in only as literal nodes, and user names
 * only mangled.
 *
 * A failed guard breaks out to code after the whole body. V8 peels a loop, and so keeps its numbers
 * unboxed and its checks outside, only if nothing in it has never run; a slow path in place would
 * be such a thing.
 */

import { generate } from "astring";
import { effectOf } from "../lib/ir/effects.js";
import { isLoopHeader } from "../lib/ir/graph.js";
import type { Block, Edge, Func, Site, Value } from "../lib/ir/ir.js";
import { INT32, operandName, templateOf, within } from "../lib/ir/ops/op.js";
import { opOf } from "../lib/ir/ops/table.js";
import type { Linker } from "../lib/ir/template.js";
import type { Expression, Printer, Statement } from "../lib/runtime/estree.js";
import * as js from "../lib/runtime/estree.js";
import * as helpers from "../lib/runtime/helpers.js";
import { type BlockWriter, restructure } from "./restructure.js";
import { type Schedule, schedule } from "./schedule.js";
import { markSites } from "./sites.js";
import { splice } from "./splice.js";
import { loweredNativeOf } from "./unit.js";

export interface EmitOptions {
  readonly linker: Linker;
  /** Calls of this function may go straight to the code being written. */
  readonly self: Func | undefined;
  /** Takes the index of the guard that failed and the operands of its checkpoint; gives the unit's result. */
  readonly bail: (guard: number, values: unknown[]) => unknown;
  /** For testing: a guard also fails whenever this says so. */
  readonly forcesFailure?: () => boolean;
}

export interface Emitted {
  readonly source: string;
  readonly bindings: readonly unknown[];
  /** One for each site comment, in order; none for the code that bails out. */
  readonly sites: readonly (Site | undefined)[];
  readonly guards: readonly Value[];
}

const HELPERS: ReadonlyMap<string, unknown> = new Map(Object.entries(helpers));
const OPERANDS = new Map(Array.from({ length: 5 }, (_, index) => [operandName(index), index]));
const FAILED_GUARD = js.id("guard");

function mangle(name: string, suffix: string | number): string {
  return `${name.replace(/\W/g, "").replace(/^(?=\d|$)/, "v")}_${suffix}`;
}

export function emit(unit: Func, options: EmitOptions): Emitted {
  return new Emitter(unit, options).emit();
}

class Emitter implements BlockWriter {
  readonly #unit: Func;
  readonly #options: EmitOptions;
  readonly #schedule: Schedule;
  readonly #bindings = new Map<unknown, string>();
  readonly #locals = new Set(["t", "u", FAILED_GUARD.name]);
  readonly #guards: Value[] = [];
  readonly #name: string;
  readonly #siteOf = new Map<Statement, Site | undefined>();

  constructor(unit: Func, options: EmitOptions) {
    this.#unit = unit;
    this.#options = options;
    this.#schedule = schedule(unit);
    this.#name = mangle(unit.name, options.self ? "fn" : "loop");
  }

  emit(): Emitted {
    let body = restructure(this.#unit, this);
    for (const checkpoint of new Set(this.#guards.map((guard) => guard.facts?.checkpoint as Value))) {
      body = [
        { type: "LabeledStatement", label: js.id(`bail${checkpoint.id}`), body: js.block(body) },
        ...this.#bailout(checkpoint),
      ];
    }
    const params = this.#unit.params.map((param) => this.#nameOf(param));
    const locals = [...this.#locals].filter((name) => !params.includes(name)).map((name) => [name] as const);
    const sites = markSites(body, this.#siteOf);
    const func = js.lambda(params, [js.declare("var", locals), ...body], this.#name);
    const source = js.printBody(generate as Printer, [...this.#bindings.values()], [js.give(func)]);
    return { source, bindings: [...this.#bindings.keys()], sites, guards: this.#guards };
  }

  #nameOf(value: Value): string {
    const name = value.name ? mangle(value.name, value.id) : `v${value.id}`;
    this.#locals.add(name);
    return name;
  }

  #bind(value: unknown, name?: string): Expression {
    if (!this.#bindings.has(value)) this.#bindings.set(value, name ?? `k${this.#bindings.size}`);
    return js.id(this.#bindings.get(value) as string);
  }

  #operand(value: Value): Expression {
    if (value.op !== "const")
      return this.#schedule.inlined.has(value) ? this.#expression(value) : js.id(this.#nameOf(value));
    const constant = this.#options.linker.constantOf(value);
    if (typeof constant !== "object" || constant === null)
      return js.literal(constant as number | string | boolean | null);
    return this.#bind(constant, constant === helpers.NULL ? "NULL" : undefined);
  }

  #splice(template: string, value: Value): Expression {
    let binding: Expression | undefined;
    return splice(template, (name) => {
      const index = OPERANDS.get(name) ?? (/^a\d+$/.test(name) ? Number(name.slice(1)) : undefined);
      if (index !== undefined) return this.#operand(value.args[index]);
      if (name !== "k") return HELPERS.has(name) ? this.#bind(HELPERS.get(name), name) : js.id(name);
      const { callee } = value;
      const { binds } = opOf(value);
      binding ??= this.#bind(
        this.#options.linker.bindingOf(binds === "native" ? loweredNativeOf(value) : value),
        callee && binds === "callee" ? mangle(callee.name, `routine${callee.id}`) : undefined,
      );
      return binding;
    });
  }

  #test(value: Value): Expression {
    const { forcesFailure } = this.#options;
    const test = this.#splice(value.facts?.fast?.test as string, value);
    return forcesFailure
      ? { type: "LogicalExpression", operator: "&&", left: js.not(js.call(this.#bind(forcesFailure))), right: test }
      : test;
  }

  /** The value of an instruction whose guard, if it has one, has passed. */
  #expression(value: Value): Expression {
    const fast = value.facts?.fast;
    if (value.op === "call" && value.callee === this.#options.self)
      return js.call(js.id(this.#name), ...value.args.map((arg) => this.#operand(arg)));
    const shortcut = fast && this.#splice(fast.value || "0", value);
    if (shortcut && (value.facts?.checkpoint || !fast.test)) return shortcut;
    const general = this.#splice(templateOf(opOf(value), value), value);
    return shortcut ? js.choose(this.#test(value), shortcut, general) : general;
  }

  #guard(value: Value): Statement {
    const leave: Statement = { type: "BreakStatement", label: js.id(`bail${value.facts?.checkpoint?.id}`) };
    const note = js.assign(FAILED_GUARD, js.literal(this.#guards.push(value) - 1));
    return { type: "IfStatement", test: js.not(this.#test(value)), consequent: js.block([note, leave]) };
  }

  #bailout(checkpoint: Value): Statement[] {
    const statements: Statement[] = [];
    const made = new Set<Value>();
    const make = (value: Value): void => {
      if (!this.#schedule.deferred.has(value) || made.has(value)) return;
      made.add(value);
      value.args.forEach(make);
      statements.push(js.assign(js.id(this.#nameOf(value)), this.#expression(value)));
    };
    checkpoint.args.forEach(make);
    statements.push(
      js.give(
        js.call(
          this.#bind(this.#options.bail, "bail"),
          FAILED_GUARD,
          js.array(checkpoint.args.map((arg) => this.#operand(arg))),
        ),
      ),
    );
    this.#siteOf.set(statements[0], undefined);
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
      const name = js.id(this.#nameOf(param));
      if (isDouble)
        statements.push(js.assign(name, { type: "UnaryExpression", operator: "+", prefix: true, argument: name }));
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
      const statement = uses[value.id] > 0 ? js.assign(js.id(this.#nameOf(value)), expression) : js.run(expression);
      if (value.site && !isSettled && (value.type.kind === "text" || (effect !== "pure" && effect !== "read")))
        this.#siteOf.set(statement, value.site);
      statements.push(statement);
    }
    return statements;
  }

  noteLoop(loop: Statement, header: Block): void {
    if (header.loopSite) this.#siteOf.set(loop, header.loopSite);
  }

  condition(block: Block): Expression {
    return this.#operand(block.end.values[0] as Value);
  }

  /** The arguments are assigned as if at once: a parameter that a later move still reads is saved first. */
  moves({ target, args }: Edge): Statement[] {
    const statements: Statement[] = [];
    const saved = new Map<Value, Expression>();
    const lastRead = new Map(args.map((arg, index) => [arg, index]));
    target.params.forEach((param, index) => {
      if (args[index] === param) return;
      if ((lastRead.get(param) ?? -1) > index) {
        const copy = js.id(`${this.#nameOf(param)}_old`);
        this.#locals.add(copy.name);
        saved.set(param, copy);
        statements.push(js.assign(copy, this.#operand(param)));
      }
      statements.push(js.assign(js.id(this.#nameOf(param)), saved.get(args[index]) ?? this.#operand(args[index])));
    });
    return statements;
  }

  leave({ end }: Block): Statement {
    const values = end.values.map((value) => this.#operand(value));
    return js.give(end.kind === "exit" ? js.array([js.literal(end.exit), ...values]) : values[0]);
  }
}
