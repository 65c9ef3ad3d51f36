/** Writes a unit as one JavaScript function. User text gets in only as literal nodes, and user names only mangled. */
import { generate } from "astring";
import { countUses } from "../lib/ir/graph.js";
import type { Block, Edge, Func, Site, Value } from "../lib/ir/ir.js";
import { operandName, Seen, templateOf } from "../lib/ir/ops/op.js";
import { opOf } from "../lib/ir/ops/table.js";
import type { Linker } from "../lib/ir/template.js";
import type { Expression, Printer, Statement } from "../lib/runtime/estree.js";
import * as js from "../lib/runtime/estree.js";
import * as helpers from "../lib/runtime/helpers.js";
import { type BlockWriter, restructure } from "./restructure.js";
import { splice } from "./splice.js";

export interface EmitOptions {
  readonly linker: Linker;
  /** Whether to believe the profile. */
  readonly guesses: boolean;
  /** Calls of this function may go straight to the code being written. */
  readonly self: Func | undefined;
  /** Takes the index of a failed guard, the result of the general path and the operands; gives back that result. */
  readonly onMiss: (guard: number, result: unknown, a?: unknown, b?: unknown) => unknown;
  /** For testing: a guard also fails whenever this says so. */
  readonly sabotage?: () => boolean;
}

export interface Emitted {
  readonly source: string;
  readonly bindings: readonly unknown[];
  /** One for each `// line` comment, in order. */
  readonly sites: readonly Site[];
  readonly guards: readonly Value[];
}

export const SITE_COMMENT = "// line ";
const HELPERS: ReadonlyMap<string, unknown> = new Map(Object.entries(helpers));
const OPERANDS = new Map(Array.from({ length: 5 }, (_, index) => [operandName(index), index]));

function mangle(name: string, suffix: string | number): string {
  return `${name.replace(/\W/g, "").replace(/^(?=\d|$)/, "v")}_${suffix}`;
}

export function emit(unit: Func, options: EmitOptions): Emitted {
  return new Emitter(unit, options).emit();
}

class Emitter implements BlockWriter {
  readonly #unit: Func;
  readonly #options: EmitOptions;
  readonly #uses: Int32Array;
  readonly #bindings = new Map<unknown, string>();
  readonly #locals = new Set(["t", "u"]);
  readonly #guards: Value[] = [];
  readonly #name: string;
  readonly #siteOf = new Map<Statement, Site>();

  constructor(unit: Func, options: EmitOptions) {
    this.#unit = unit;
    this.#options = options;
    this.#uses = countUses(unit);
    this.#name = mangle(unit.name, options.self ? "fn" : "loop");
  }

  emit(): Emitted {
    const body = restructure(this.#unit, this);
    const params = this.#unit.params.map((param) => this.#nameOf(param));
    const locals = [...this.#locals].filter((name) => !params.includes(name)).map((name) => [name] as const);
    const sites = this.#markSites(body);
    const func = js.lambda(params, [js.declare("var", locals), ...body], this.#name);
    const source = js.printBody(generate as Printer, [...this.#bindings.values()], [js.give(func)]);
    return { source, bindings: [...this.#bindings.keys()], sites, guards: this.#guards };
  }

  /** Puts a comment wherever the Loft location changes, which is how a line of the output is traced back. */
  #markSites(body: Statement[]): Site[] {
    const sites: Site[] = [];
    const pending = [...body].reverse();
    for (let statement = pending.pop(); statement; statement = pending.pop()) {
      const site = this.#siteOf.get(statement);
      const last = sites.at(-1);
      if (
        site &&
        (site.span.start !== last?.span.start ||
          site.span.end !== last.span.end ||
          site.caller !== last.caller ||
          site.func !== last.func)
      ) {
        Object.assign(statement, {
          comments: [{ type: "Line", value: `line ${site.span.file.lineAt(site.span.start)}` }],
        });
        sites.push(site);
      }
      if (statement.type === "BlockStatement")
        for (let index = statement.body.length - 1; index >= 0; index--) pending.push(statement.body[index]);
      else if (statement.type === "IfStatement")
        pending.push(...(statement.alternate ? [statement.alternate] : []), statement.consequent);
      else if (statement.type === "LabeledStatement" || statement.type === "ForStatement") pending.push(statement.body);
    }
    return sites;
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
    if (value.op !== "const") return js.id(this.#nameOf(value));
    const constant = this.#options.linker.constantOf(value);
    if (typeof constant !== "object" || constant === null)
      return js.literal(constant as number | string | boolean | null);
    return this.#bind(constant, constant === helpers.NULL ? "NULL" : undefined);
  }

  #expression(value: Value): Expression {
    const { linker, guesses, self, onMiss, sabotage } = this.#options;
    const op = opOf(value);
    if (value.op === "call" && value.callee === self)
      return js.call(js.id(this.#name), ...value.args.map((arg) => this.#operand(arg)));
    let binding: Expression | undefined;
    const resolve = (name: string): Expression => {
      const index = OPERANDS.get(name) ?? (/^a\d+$/.test(name) ? Number(name.slice(1)) : undefined);
      if (index !== undefined) return this.#operand(value.args[index]);
      if (name === "k")
        return (binding ??= this.#bind(
          linker.bindingOf(value),
          value.callee && op.binds === "callee" ? mangle(value.callee.name, `routine${value.callee.id}`) : undefined,
        ));
      return HELPERS.has(name) ? this.#bind(HELPERS.get(name), name) : js.id(name);
    };
    // Code that tier 0 never reached has no profile; with one, small integers are the best guess.
    const seen = guesses ? (value.profile?.seen ?? Seen.negative) : undefined;
    const fast = op.fast?.(value, seen);
    if (fast && !fast.test) return splice(fast.value, resolve);
    let general = splice(templateOf(op, value), resolve);
    if (!fast?.test) return general;
    if (fast.isGuess && guesses) {
      const operands = value.op.startsWith("int.") ? value.args.map((arg) => this.#operand(arg)) : [];
      general = js.call(this.#bind(onMiss, "miss"), js.literal(this.#guards.push(value) - 1), general, ...operands);
    }
    const test = splice(fast.test, resolve);
    return js.choose(
      sabotage
        ? { type: "LogicalExpression", operator: "&&", left: js.not(js.call(this.#bind(sabotage))), right: test }
        : test,
      splice(fast.value, resolve),
      general,
    );
  }

  /** A condition that only its branch needs is written inside the `if`. */
  #foldedCondition({ values, end }: Block): Value | undefined {
    const last = values.at(-1);
    const effect = last && opOf(last).effect;
    return end.kind === "branch" &&
      last === end.values[0] &&
      this.#uses[last.id] === 1 &&
      (effect === "pure" || effect === "read")
      ? last
      : undefined;
  }

  body(block: Block): Statement[] {
    const folded = this.#foldedCondition(block);
    return block.values.flatMap((value) => {
      if (value === folded) return [];
      const expression = this.#expression(value);
      const statement =
        this.#uses[value.id] > 0 ? js.assign(js.id(this.#nameOf(value)), expression) : js.run(expression);
      if (value.site && (value.type.kind === "text" || !["pure", "read"].includes(opOf(value).effect)))
        this.#siteOf.set(statement, value.site);
      return [statement];
    });
  }

  condition(block: Block): Expression {
    const folded = this.#foldedCondition(block);
    return folded ? this.#expression(folded) : this.#operand(block.end.values[0] as Value);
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
