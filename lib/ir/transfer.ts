/** A lowered program as data that can be posted, so that another thread runs it without a front end of its own. */
import type { Behaviour } from "../storage/behaviour.js";
import type { Edition } from "../syntax/editions.js";
import { SourceFile, type Span } from "../syntax/source.js";
import { tidy } from "./graph.js";
import { hasOp, type ParConstant, type ParPlan, planOf } from "./immediates.js";
import { Block, Func, type Program, type Site, type Terminator, Value } from "./ir.js";
import { BASIC_SHAPES, type Shape, type Slot } from "./shape.js";

// Lists are posted several times faster than objects, whose keys are written out each time.
type PlainSpan = readonly [file: number, start: number, end: number];
/** The id of a value, or a constant. */
type PlainOperand = number | readonly [type: Shape, data: unknown];
type PlainValue = readonly [
  op: Value["op"],
  type: Shape,
  args?: readonly PlainOperand[],
  site?: PlainSpan,
  data?: unknown,
  slot?: Slot,
  callee?: number,
];
type PlainBlock = readonly [
  values: readonly PlainValue[],
  edges: readonly (readonly [target: number, args: readonly PlainOperand[]])[],
  operands: readonly PlainOperand[],
  loopSite: PlainSpan | undefined,
];

interface PlainFunc extends Pick<Func, "name" | "result" | "origin" | "takesEnvironment"> {
  readonly span: PlainSpan;
  readonly blocks: readonly PlainBlock[];
}

interface PlainPlan extends Omit<ParPlan, "constants" | "statefulTargets"> {
  readonly constants: readonly (readonly [maker: number, ParConstant])[];
  readonly statefulTargets: readonly number[];
}

export interface PlainProgram extends Pick<Program, "shapes" | "checksLocks"> {
  readonly files: readonly (readonly [path: string, text: string, Edition])[];
  readonly functions: readonly PlainFunc[];
  /** Posting copies these too, but they are told by their identity. */
  readonly basicShapes: readonly Shape[];
}

/** By the number of edges. Only the compiler's own copies have other kinds. */
const TERMINATORS = ["return", "jump", "branch"] as const;

function plainPlan({ constants, statefulTargets, ...rest }: ParPlan): PlainPlan {
  return {
    ...rest,
    constants: Array.from(constants, ([{ id }, constant]) => [id, constant]),
    statefulTargets: Array.from(statefulTargets, ({ id }) => id),
  };
}

/** `files` are all that its spans lie in. What running has added, such as profiles, is left out. */
export function plainProgram({ functions, shapes, checksLocks }: Program, files: readonly SourceFile[]): PlainProgram {
  const positions = new Map(files.map((file, position) => [file, position]));
  const span = ({ file, start, end }: Span): PlainSpan => [positions.get(file) as number, start, end];
  const operand = ({ op, id, type, data }: Value): PlainOperand => (op === "const" ? [type, data] : id);
  const value = (each: Value): PlainValue => {
    const { op, type, args, site, slot, callee } = each;
    if (op === "param") return [op, type];
    const data = op === "par" ? plainPlan(planOf(each)) : each.data;
    return [op, type, args.map(operand), site && span(site.span), data, slot, callee?.id];
  };
  const block = ({ params, values, end, loopSite }: Block): PlainBlock => [
    params.concat(values).map(value),
    end.edges.map(({ target, args }) => [target.id, args.map(operand)]),
    end.values.map(operand),
    loopSite && span(loopSite.span),
  ];
  return {
    files: files.map(({ path, text, edition }) => [path, text, edition]),
    functions: functions.map((func) => {
      const { name, result, origin, takesEnvironment } = func;
      return { name, result, origin, takesEnvironment, span: span(func.span), blocks: func.blocks.map(block) };
    }),
    shapes,
    basicShapes: BASIC_SHAPES,
    checksLocks,
  };
}

/** Makes a program from one that was posted. Each is new, with no profile, but they share their shapes. */
export class ProgramReader {
  readonly files: SourceFile[];
  readonly program: Program;
  readonly #functions: readonly Func[];
  readonly #basicShapes: ReadonlyMap<Shape, Shape>;
  readonly #behaviourOfNative: (symbol: string) => Behaviour;

  constructor(plain: PlainProgram, behaviourOfNative: (symbol: string) => Behaviour) {
    this.#behaviourOfNative = behaviourOfNative;
    this.files = plain.files.map((file) => new SourceFile(...file));
    this.#basicShapes = new Map(plain.basicShapes.map((copy, index) => [copy, BASIC_SHAPES[index]]));
    const shapes = plain.shapes.map((shape) => this.#shape(shape));
    for (const shape of shapes) {
      shape.element &&= this.#shape(shape.element);
      for (const slot of shape.slots) Object.assign(slot, { shape: this.#shape(slot.shape) });
    }
    const functions = plain.functions.map(({ name, span, result, origin, takesEnvironment }, id) =>
      Object.assign(new Func(id, name, this.#span(span), this.#shape(result), origin), { takesEnvironment }),
    );
    this.#functions = functions;
    for (const func of functions) this.#fill(func, plain.functions[func.id].blocks);
    this.program = { functions, shapes, provisionalCopies: new Map(), checksLocks: plain.checksLocks };
  }

  #shape(posted: Shape): Shape {
    return this.#basicShapes.get(posted) ?? posted;
  }

  #span([file, start, end]: PlainSpan): Span {
    return { file: this.files[file], start, end };
  }

  #plan({ constants, statefulTargets, ...rest }: PlainPlan): ParPlan {
    return {
      ...rest,
      constants: new Map(constants.map(([id, constant]) => [this.#functions[id], constant])),
      statefulTargets: new Set(statefulTargets.map((id) => this.#functions[id])),
    };
  }

  /** Blocks come in reverse postorder, so each value is made before its uses. */
  #fill(func: Func, blocks: readonly PlainBlock[]): void {
    const byId: Value[] = [];
    const site = (span: PlainSpan | undefined): Site | undefined => span && { span: this.#span(span), func };
    const operand = (plain: PlainOperand): Value =>
      typeof plain === "number"
        ? byId[plain]
        : Object.assign(new Value("const", this.#shape(plain[0])), { data: plain[1] });
    func.blocks = blocks.map(() => new Block());
    blocks.forEach(([values, edges, operands, loopSite], id) => {
      const block = func.blocks[id];
      for (const [op, type, args = [], span, data, slot, callee] of values) {
        if (op === "param") {
          byId.push(block.addParam(this.#shape(type)));
          continue;
        }
        const value = block.add(new Value(op, this.#shape(type), args.map(operand), site(span)));
        value.data = op === "par" ? this.#plan(data as PlainPlan) : data;
        value.slot = slot;
        if (callee !== undefined) value.callee = this.#functions[callee];
        if (hasOp(value, "native")) value.declared = this.#behaviourOfNative(value.data);
        byId.push(value);
      }
      block.loopSite = site(loopSite);
      block.end = {
        kind: TERMINATORS[edges.length],
        edges: edges.map(([target, args]) => ({ target: func.blocks[target], args: args.map(operand) })),
        values: operands.map(operand),
      } as Terminator;
    });
    tidy(func);
  }
}
