/**
 * The SSA form. A function is a list of blocks; a block takes parameters, computes values in order
 * and ends in a terminator whose edges carry the arguments of the next block. Constants float: they
 * belong to no block and may be used anywhere.
 */
import type { Behaviour } from "../storage/behaviour.js";
import type { Span } from "../syntax/source.js";
import type { Fast } from "./ops/op.js";
import type { OpName } from "./ops/table.js";
import type { Shape, Slot } from "./shape.js";

/** Where in the Loft source a value comes from. */
export interface Site {
  readonly span: Span;
  readonly func: Func;
  /** The call that this code was inlined into. */
  readonly caller?: Site;
}

/** An integer that is certainly a JavaScript number between these bounds, so neither wide nor null. */
export interface Range {
  readonly min: number;
  readonly max: number;
}

/** What the interpreter has seen at one instruction. Compiled copies share it with the original. */
export class Profile {
  /** `Seen` flags of the integer operands and result. */
  seen = 0;
  /** The functions that a function value turned out to be. */
  readonly targets: Func[] = [];
  #parts: Map<unknown, Profile> | undefined = undefined;

  /** For one of several guesses that a pass makes about the instruction. Only failed guards teach it. */
  part(key: unknown): Profile {
    this.#parts ??= new Map();
    if (!this.#parts.has(key)) this.#parts.set(key, new Profile());
    return this.#parts.get(key) as Profile;
  }
}

/** What guard placement has settled about a value, where it stands. The emitter writes the code from this. */
export class Facts {
  /** Of an integer result, and of each operand as it is known at this point. */
  range: Range | undefined = undefined;
  argRanges: readonly (Range | undefined)[] | undefined = undefined;
  /** The shortcut that compiled code takes. */
  fast: Fast | undefined = undefined;
  /** Where compiled code bails out to if the shortcut's test fails. Having one makes the instruction a guard. */
  checkpoint: Value | undefined = undefined;
}

/**
 * An integer is a number, or a bigint past 2^53; text is a string of UTF-8 bytes. `null` is the null
 * of the shape, and `undefined` fills a slot that is not in use.
 */
export type Constant = number | bigint | boolean | string | null | undefined;

export class Value {
  /** Dense within a function after `renumber`. */
  id = -1;
  op: OpName | "const" | "param";
  args: Value[];
  type: Shape;
  site: Site | undefined;
  block: Block | undefined = undefined;
  slot: Slot | undefined = undefined;
  callee: Func | undefined = undefined;
  /** A constant's value, or an op's immediate operand. `immediates.ts` gives its type for each op. */
  data: unknown = undefined;
  /** For a `native`: what that function declares. */
  declared: Behaviour | undefined = undefined;
  /** The Loft variable, for readable dumps. */
  name: string | undefined = undefined;
  /** For an object that is made only if compiled code bails out: the checkpoint that needs it. */
  materialisedAt: Value | undefined = undefined;
  /** Set while the graph is edited: every use is to become this value instead. */
  replacement: Value | undefined = undefined;
  /** The interpreter's notes. */
  profile: Profile | undefined = undefined;
  /** The compiler's notes. A pass whose notes the emitter does not need keeps them in a table of its own. */
  facts: Facts | undefined = undefined;

  constructor(op: Value["op"], type: Shape, args: Value[] = [], site?: Site) {
    this.op = op;
    this.args = args;
    this.type = type;
    this.site = site;
  }
}

export function constant(data: Constant, type: Shape): Value {
  const value = new Value("const", type);
  value.data = data;
  return value;
}

export interface Edge {
  target: Block;
  args: Value[];
}

/** `exit` leaves a loop that was compiled on its own: it hands `values` back to the interpreter. */
export type Terminator =
  | { readonly kind: "jump"; edges: [Edge]; values: [] }
  | { readonly kind: "branch"; edges: [Edge, Edge]; values: [Value] }
  | { readonly kind: "return"; edges: []; values: Value[] }
  | { readonly kind: "exit"; edges: []; values: Value[]; readonly exit: number };

export function jumpTo(target: Block, args: Value[] = []): Terminator {
  return { kind: "jump", edges: [{ target, args }], values: [] };
}

export function branchTo(condition: Value, yes: Block, no: Block): Terminator {
  return {
    kind: "branch",
    edges: [
      { target: yes, args: [] },
      { target: no, args: [] },
    ],
    values: [condition],
  };
}

export class Block {
  /** The position in reverse postorder, after `tidy`. */
  id = -1;
  params: Value[] = [];
  values: Value[] = [];
  end: Terminator = { kind: "return", edges: [], values: [] };
  predecessors: Block[] = [];
  /** Times that the interpreter, or quick code, has entered it. */
  count = 0;
  /** For a function's entry and a loop's header: the count past which the compiler wants to be asked. */
  alarm = Number.POSITIVE_INFINITY;
  /** For the header of a Loft loop: where that loop is. */
  loopSite: Site | undefined = undefined;

  addParam(type: Shape, name?: string): Value {
    const param = new Value("param", type);
    param.block = this;
    param.name = name;
    this.params.push(param);
    return param;
  }

  add(value: Value): Value {
    value.block = this;
    this.values.push(value);
    return value;
  }
}

export class Func {
  readonly id: number;
  readonly name: string;
  readonly span: Span;
  readonly result: Shape;
  /** Call stacks leave out `builtIn` code, and `synthetic` code unless the failure is in it. */
  readonly origin: "user" | "builtIn" | "synthetic";
  /** The entry comes first, and its parameters are the function's. */
  blocks: Block[] = [];
  valueCount = 0;
  /** A closure takes its environment as one last parameter. */
  takesEnvironment = false;

  constructor(id: number, name: string, span: Span, result: Shape, origin: Func["origin"]) {
    this.id = id;
    this.name = name;
    this.span = span;
    this.result = result;
    this.origin = origin;
  }

  get params(): Value[] {
    return this.blocks[0].params;
  }

  *instructions(): Generator<Value> {
    for (const block of this.blocks) yield* block.values;
  }
}

export interface Program {
  readonly functions: readonly Func[];
  readonly shapes: readonly Shape[];
  /** The copies that lowering holds to be needless. The analysis drops those for which it agrees. */
  readonly provisionalCopies: ReadonlyMap<Func, readonly Value[]>;
  /** Something may be written while it is locked, so every write checks. */
  checksLocks: boolean;
}
