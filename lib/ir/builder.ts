import { tidy } from "./graph.js";
import { Block, branchTo, type Func, jumpTo, type Terminator, type Value } from "./ir.js";
import type { Shape } from "./shape.js";

/** Anything that is assigned and read like a variable. */
export interface Register {
  readonly name?: string;
  readonly type: Shape;
  /** Its value where nothing has assigned it; any instruction that this needs goes into `entry`. */
  initial(entry: Block): Value;
}

/**
 * Builds SSA after Braun et al., "Simple and Efficient Construction of SSA Form", with one change: a
 * read that reaches a join gives that block a parameter at once, and its arguments are found only in
 * `finish`, from a work list. So no block needs sealing and nothing recurses.
 *
 * Call order: `newBlock`, `enter`, any `read`, `write` and additions, then one way to end the block.
 */
export class Builder {
  readonly func: Func;
  /** Undefined while the code being lowered cannot be reached. */
  current: Block | undefined;
  readonly #definitions = new Map<Block, Map<Register, Value>>();
  /** Blocks that may still get predecessors after they are entered. */
  readonly #open = new Set<Block>();
  readonly #unfilled: [Block, Register, number][] = [];

  constructor(func: Func) {
    this.func = func;
    this.current = func.blocks[0];
  }

  newBlock(isOpen = false): Block {
    const block = new Block();
    if (isOpen) this.#open.add(block);
    return block;
  }

  enter(block: Block): void {
    this.current = block.predecessors.length > 0 || this.#open.has(block) ? block : undefined;
  }

  end(terminator: Terminator): void {
    const { current } = this;
    if (!current) return;
    current.end = terminator;
    for (const { target } of terminator.edges)
      if (target.predecessors.at(-1) !== current) target.predecessors.push(current);
    this.current = undefined;
  }

  jump(target: Block): void {
    this.end(jumpTo(target));
  }

  branch(condition: Value, yes: Block, no: Block): void {
    if (condition.op === "const") this.jump(condition.data ? yes : no);
    else this.end(branchTo(condition, yes, no));
  }

  write(register: Register, value: Value): void {
    if (!this.current) return;
    if (value.block) value.name ??= register.name;
    this.#define(this.current, register, value);
  }

  read(register: Register): Value {
    return this.#find(register, this.current ?? this.func.blocks[0]);
  }

  finish(): void {
    for (const [block, register, index] of this.#unfilled) {
      for (const predecessor of block.predecessors) {
        const value = this.#find(register, predecessor);
        for (const edge of predecessor.end.edges) if (edge.target === block) edge.args[index] = value;
      }
    }
    tidy(this.func);
  }

  #define(block: Block, register: Register, value: Value): Value {
    const definitions = this.#definitions.get(block) ?? new Map<Register, Value>();
    this.#definitions.set(block, definitions.set(register, value));
    return value;
  }

  #find(register: Register, start: Block): Value {
    let block = start;
    let value = this.#definitions.get(block)?.get(register);
    while (!value) {
      if (block === this.func.blocks[0]) value = this.#define(block, register, register.initial(block));
      else if (block.predecessors.length === 1 && !this.#open.has(block)) {
        [block] = block.predecessors;
        value = this.#definitions.get(block)?.get(register);
      } else {
        this.#unfilled.push([block, register, block.params.length]);
        value = this.#define(block, register, block.addParam(register.type, register.name));
      }
    }
    return block === start ? value : this.#define(start, register, value);
  }
}
