/**
 * What both tiers need to write a function as JavaScript: names, bindings, templates and moves. User text gets in
 * only as literal nodes, and user names only mangled.
 */
import type { Block, Edge, Site, Value } from "../../lib/ir/ir.js";
import { operandName } from "../../lib/ir/ops/op.js";
import { opOf } from "../../lib/ir/ops/table.js";
import type { Linker } from "../../lib/ir/template.js";
import type { Expression, Identifier, Statement } from "../../lib/runtime/estree.js";
import * as js from "../../lib/runtime/estree.js";
import * as helpers from "../../lib/runtime/helpers.js";
import type { BlockWriter } from "./restructure.js";
import { markSites } from "./sites.js";
import { printerFor, splice } from "./splice.js";

export interface WriterOptions {
  readonly linker: Linker;
  /** A person will read the code, so it is indented. */
  readonly isForReading?: boolean;
}

export interface Written {
  readonly source: string;
  readonly bindings: readonly unknown[];
  /** One for each site comment, in order; none for the code that goes back to the interpreter. */
  readonly sites: readonly (Site | undefined)[];
}

const HELPERS: ReadonlyMap<string, unknown> = new Map(Object.entries(helpers));
const OPERANDS = new Map(Array.from({ length: 5 }, (_, index) => [operandName(index), index]));

export function mangle(name: string, suffix: string | number): string {
  return `${name.replace(/\W/g, "").replace(/^(?=\d|$)/, "v")}_${suffix}`;
}

export abstract class FunctionWriter implements BlockWriter {
  protected readonly siteOf = new Map<Statement, Site | undefined>();
  readonly #options: WriterOptions;
  readonly #bindings = new Map<unknown, Identifier>();
  readonly #locals = new Set(["t", "u"]);
  /** By the value's id. */
  readonly #variables: Identifier[] = [];

  constructor(options: WriterOptions) {
    this.#options = options;
  }

  abstract body(block: Block): Statement[];
  abstract leave(block: Block): Statement;
  /** The expression for a value that is not a constant. */
  protected abstract read(value: Value): Expression;

  /** The instruction by which the linker knows this one. */
  protected linked(value: Value): Value {
    return value;
  }

  protected nameOf(value: Value): string {
    return value.name ? mangle(value.name, value.id) : `v${value.id}`;
  }

  protected local(name: string): Identifier {
    this.#locals.add(name);
    return js.id(name);
  }

  protected variable(value: Value): Identifier {
    return (this.#variables[value.id] ??= this.local(this.nameOf(value)));
  }

  protected bind(value: unknown, name?: string): Identifier {
    let binding = this.#bindings.get(value);
    if (!binding) {
      binding = js.id(name ?? `k${this.#bindings.size}`);
      this.#bindings.set(value, binding);
    }
    return binding;
  }

  protected operand(value: Value): Expression {
    if (value.op !== "const") return this.read(value);
    const constant = this.#options.linker.constantOf(value);
    if (typeof constant !== "object" || constant === null)
      return js.literal(constant as number | string | boolean | null);
    return this.bind(constant, constant === helpers.NULL ? "NULL" : undefined);
  }

  protected splice(template: string, value: Value): Expression {
    let binding: Expression | undefined;
    return splice(template, (name) => {
      const index = OPERANDS.get(name);
      if (index !== undefined) return this.operand(value.args[index]);
      if (name === "k") return (binding ??= this.#bindingOf(value));
      if (HELPERS.has(name)) return this.bind(HELPERS.get(name), name);
      return name.length > 1 && /^a\d+$/.test(name) ? this.operand(value.args[Number(name.slice(1))]) : js.id(name);
    });
  }

  #bindingOf(value: Value): Expression {
    const bound = this.#options.linker.bindingOf(this.linked(value));
    const { callee } = value;
    const isNamed = callee && opOf(value).binds === "callee" && !this.#bindings.has(bound);
    return this.bind(bound, isNamed ? mangle(callee.name, `routine${callee.id}`) : undefined);
  }

  noteLoop(loop: Statement, header: Block): void {
    if (header.loopSite) this.siteOf.set(loop, header.loopSite);
  }

  condition(block: Block): Expression {
    return this.operand(block.end.values[0] as Value);
  }

  /** The arguments are assigned as if at once: a parameter that a later move still reads is saved first. */
  moves({ target, args }: Edge): Statement[] {
    const statements: Statement[] = [];
    let saved: Map<Value, Expression> | undefined;
    for (let index = 0; index < args.length; index++) {
      const param = target.params[index];
      if (args[index] === param) continue;
      if (args.includes(param, index + 1)) {
        const copy = this.local(`${this.variable(param).name}_old`);
        saved = (saved ?? new Map()).set(param, copy);
        statements.push(js.assign(copy, this.operand(param)));
      }
      statements.push(js.assign(this.variable(param), saved?.get(args[index]) ?? this.operand(args[index])));
    }
    return statements;
  }

  protected finish(name: string, params: readonly Identifier[], body: readonly Statement[]): Written {
    for (const param of params) this.#locals.delete(param.name);
    const locals = Array.from(this.#locals, (local) => [local] as const);
    const sites = markSites(body, this.siteOf);
    const nameOf = (identifier: Identifier): string => identifier.name;
    const func = js.lambda(params.map(nameOf), [js.declare("var", locals), ...body], name);
    const print = printerFor(this.#options.isForReading ?? false);
    const source = js.printBody(print, Array.from(this.#bindings.values(), nameOf), [js.give(func)]);
    return { source, bindings: [...this.#bindings.keys()], sites };
  }
}
