import { type Body, type FunctionDef, symbolOf, type Variable } from "../check/types/definitions.js";
import { type Literal, type LoopLabel, type Node, type NodeOf, viewOrCopy } from "../check/types/tree.js";
import { typeName } from "../check/types/types.js";
import { behaviourOf } from "../ir/effects.js";
import { type Block, constant, type Value } from "../ir/ir.js";
import { isOpName } from "../ir/ops/table.js";
import { BOOLEAN, CHARACTER, FLOAT, isReference, type Shape, VOID } from "../ir/shape.js";
import { constantOf, type Emitter, NOTHING } from "./emitter.js";
import type { ProgramLowering } from "./program.js";
import type { Resumption } from "./resumption.js";
import { lowerCopy, lowerStorage, takenFrom } from "./storage.js";
import { newRegister, type VariableStore } from "./variable-store.js";

/** Whether it gets at the records of a keyed collection, by a key or with a cursor. */
function takesRecords(value: Value): boolean {
  return isReference(value.type) && behaviourOf(value).operands[0]?.reads === "keys";
}

/** Turns the checked tree of one function into blocks. */
export class BodyLowering {
  readonly program: ProgramLowering;
  readonly code: Emitter;
  readonly #def: FunctionDef;
  readonly #variables: VariableStore;
  readonly #resumption?: Resumption;
  readonly #loops = new Map<LoopLabel, { readonly step: Block; readonly exit: Block }>();
  readonly #keepsTrace: boolean;

  constructor(
    program: ProgramLowering,
    def: FunctionDef,
    code: Emitter,
    variables: VariableStore,
    resumption?: Resumption,
  ) {
    this.program = program;
    this.code = code;
    this.#def = def;
    this.#variables = variables;
    this.#resumption = resumption;
    this.#keepsTrace = program.keepsTrace && code.func.origin === "user";
  }

  lowerBody(): void {
    const { node, parameters } = this.#def.body as Body;
    this.#trace("trace.enter", parameters);
    this.#return(node);
  }

  shapeOf(node: Node): Shape {
    return this.program.shapes.of(node.type);
  }

  /** Lowers the operands, then moves the source position to `node` for the instruction that uses them. */
  operands(node: Node, ...parts: readonly Node[]): Value[] {
    const values = parts.map((part) => this.lower(part));
    this.code.span = node.span;
    return values;
  }

  lower(node: Node): Value {
    const { code, program } = this;
    if (!code.current) return constant(null, this.shapeOf(node));
    code.span = node.span;
    switch (node.kind) {
      case "constant":
        return node.value === null
          ? code.nullOf(this.shapeOf(node))
          : constant(constantOf(node.value), this.shapeOf(node));
      case "local":
        return this.#variables.read(node.variable);
      case "cell":
        return this.#variables.storage(node.variable);
      case "bind": {
        const value = this.lower(node.value);
        if (value.type !== VOID) this.#variables.write(node.variable, value);
        return NOTHING;
      }
      case "primitive":
        return this.#primitive(node);
      case "fresh":
        return this.lower(node.value);
      case "view":
        return this.lower(viewOrCopy(node));
      case "linked":
        return this.lower(node.link.read);
      case "call":
        return this.#call(node);
      case "invoke": {
        const args = this.operands(node, node.callee, ...node.args);
        this.#trace("trace.call");
        return code.emit("invoke", this.shapeOf(node), args);
      }
      case "closure":
        return this.#closure(node);
      case "captured": {
        const environment = code.emit(
          "closure.environment",
          program.environmentOf(node.def),
          this.operands(node, node.closure),
        );
        const storage = code.get(environment, environment.type.slots[node.index]);
        return storage.type.role === "frame" ? code.get(storage, storage.type.slots[0]) : storage;
      }
      case "global":
        return code.emit("global", this.shapeOf(node), [], { callee: program.funcOf(node.def) });
      case "par": {
        const args = this.operands(node, node.input, node.threads, ...node.extras);
        return code.emit("par", this.shapeOf(node), args, {
          callee: program.funcOf(node.chunk),
          data: { mayWrite: node.mayWrite },
        });
      }
      case "block":
        return this.#block(node);
      case "if":
        return this.#if(node);
      case "loop":
        return this.#loop(node);
      case "jump": {
        const targets = this.#loops.get(node.label);
        if (targets) code.jump(node.continues ? targets.step : targets.exit);
        return NOTHING;
      }
      case "return":
        this.#return(node.value);
        return NOTHING;
      case "yield": {
        const value = this.lower(node.value);
        this.#trace("trace.leave", []);
        this.#resumption?.yield(value);
        return NOTHING;
      }
      case "invalid":
        throw new Error(`unchecked code reached the IR in ${this.#def.name}`);
      default:
        return lowerStorage(this, node);
    }
  }

  #block(node: NodeOf<"block">): Value {
    for (const statement of node.statements) this.lower(statement);
    const value = node.result ? this.lower(node.result) : NOTHING;
    return value.type.kind === "single" && node.type.kind === "float"
      ? this.code.emit("single.to.float", FLOAT, [value])
      : value;
  }

  #primitive(node: NodeOf<"primitive">): Value {
    const { code } = this;
    const { op, data } = node;
    const args = this.operands(node, ...node.args);
    const type = this.shapeOf(node);
    const tagOf = (record: Value): Value => code.get(record, record.type.slots[0]);
    if (!code.current) return constant(null, type);
    if (op === "record.tag") return tagOf(args[0]);
    if (op === "isNull" && args[0].type.role === "union")
      return code.emit("code.eq", BOOLEAN, [tagOf(args[0]), constant(0, CHARACTER)]);
    if (op === "closure.made") return code.emit(op, type, args, { callee: this.program.funcOf(data as FunctionDef) });
    if (op === "vector.table") return code.emit(op, type, args, { data: (data as Literal[]).map(constantOf) });
    if (!isOpName(op)) throw new Error(`unknown op ${op}`);
    const value = code.emit(op, type, args, { data });
    if (!takesRecords(value)) return value;
    return takenFrom(this, args[0], value, node.type.kind === "iterator" ? node.type.element : node.type);
  }

  #call(node: NodeOf<"call">): Value {
    const { callee } = node;
    const args = this.operands(node, ...node.args);
    const type = this.program.shapes.of(callee.result);
    if (!callee.body) {
      const declared = callee.parameters.map((parameter) => this.program.shapes.of(parameter.type));
      const exact = args.map((arg, index) =>
        arg.type.kind === "integer" && arg.type !== declared[index]
          ? this.code.emit("int.as", declared[index], [arg])
          : arg,
      );
      return this.code.emit("native", type, exact, {
        data: symbolOf(callee),
      });
    }
    this.#trace("trace.call");
    return this.code.emit("call", type, args, { callee: this.program.funcOf(callee) });
  }

  #closure(node: NodeOf<"closure">): Value {
    const { code, program } = this;
    const { def } = node;
    const captures = this.operands(node, ...node.captures).map((value, index) =>
      node.captures[index].kind === "cell"
        ? value
        : this.#variables.wrap((def.body as Body).captures[index].inner, value),
    );
    const environment = captures.length > 0 ? [code.emit("record.new", program.environmentOf(def), captures)] : [];
    return code.emit("closure.new", this.shapeOf(node), environment, { callee: program.funcOf(def) });
  }

  /** Branches on a condition without making a value of its `&&`, `||` and `!`. */
  #branch(node: Node, yes: Block, no: Block): void {
    const { code } = this;
    if (node.kind === "primitive" && node.op === "not") this.#branch(node.args[0], no, yes);
    else if (node.kind === "block" && node.result) {
      for (const statement of node.statements) this.lower(statement);
      this.#branch(node.result, yes, no);
    } else if (node.kind === "if") {
      const arms = [node.yes, node.no];
      // An arm that is `true` or `false` needs no block of its own.
      const targets = arms.map((arm) => {
        if (arm.kind !== "constant") return code.newBlock();
        return arm.value ? yes : no;
      });
      this.#branch(node.condition, targets[0], targets[1]);
      arms.forEach((arm, index) => {
        if (arm.kind === "constant") return;
        code.enter(targets[index]);
        this.#branch(arm, yes, no);
      });
    } else code.branch(this.lower(node), yes, no);
  }

  /** An `else if` chain shares one join, and is walked in a loop however long it is. */
  #arms(node: NodeOf<"if">, finish: (arm: Node) => void): void {
    const { code } = this;
    let rest: Node = node;
    while (rest.kind === "if" && code.current) {
      const [yes, no] = [code.newBlock(), code.newBlock()];
      this.#branch(rest.condition, yes, no);
      code.enter(yes);
      finish(rest.yes);
      code.enter(no);
      rest = rest.no;
    }
    finish(rest);
  }

  #if(node: NodeOf<"if">): Value {
    const { code } = this;
    const type = this.shapeOf(node);
    const result = newRegister(type);
    const join = code.newBlock();
    this.#arms(node, (arm) => {
      const value = this.lower(arm);
      if (type !== VOID)
        code.write(
          result,
          value.type.kind === "single" && type === FLOAT ? code.emit("single.to.float", FLOAT, [value]) : value,
        );
      code.jump(join);
    });
    code.enter(join);
    return type === VOID || !code.current ? NOTHING : code.read(result);
  }

  #loop(node: NodeOf<"loop">): Value {
    const { code } = this;
    const [header, step, exit] = [code.newBlock(true), code.newBlock(), code.newBlock()];
    header.loopSite = { span: node.span, func: code.func };
    this.#loops.set(node.label, { step, exit });
    code.jump(header);
    code.enter(header);
    this.#resumption?.enterLoop();
    this.lower(node.body);
    code.jump(step);
    code.enter(step);
    this.lower(node.step);
    code.jump(header);
    this.#resumption?.leaveLoop();
    code.enter(exit);
    return NOTHING;
  }

  #return(node: Node | undefined): void {
    const { code } = this;
    if (!code.current) return;
    const wantsValue = code.func.result !== VOID && !this.#resumption;
    if (node?.kind === "if" && wantsValue && this.shapeOf(node) === code.func.result && node.type.kind !== "float")
      return this.#arms(node, (arm) => this.#return(arm));
    // A local that owns its record dies here, so returning it needs no copy.
    const value = node?.kind === "copy" && node.keepsNull ? lowerCopy(this, node, this.#def) : node && this.lower(node);
    this.#trace("trace.leave", []);
    if (this.#resumption) this.#resumption.stop();
    else if (wantsValue) code.return(value && value.type !== VOID ? value : code.nullOf(code.func.result));
    else code.return();
  }

  #trace(op: "trace.enter" | "trace.call" | "trace.leave", shown?: readonly Variable[]): void {
    if (!this.#keepsTrace || this.#resumption) return;
    const { span } = this.code;
    const isVisible = ({ role, span: at, type }: Variable): boolean =>
      role !== "hidden" && role !== "binding" && at.start < span.start && type.kind !== "void";
    const variables = shown ?? (this.#def.body as Body).variables.filter(isVisible);
    const data = variables.map(({ name, type }) => ({ name, typeName: typeName(type) }));
    this.code.emit(
      op,
      VOID,
      variables.map((variable) => this.#variables.read(variable)),
      { data },
    );
  }
}
