/** Runs one instruction on planned operands, and holds what happened against a behaviour. */
import { deepStrictEqual, ok } from "node:assert";
import fc from "fast-check";
import type { Value } from "../../../lib/ir/ir.js";
import { operandName, templateOf } from "../../../lib/ir/ops/op.js";
import { opOf } from "../../../lib/ir/ops/table.js";
import { isReference } from "../../../lib/ir/shape.js";
import { compileTemplate } from "../../../lib/ir/template.js";
import { Failure } from "../../../lib/runtime/failure.js";
import * as helpers from "../../../lib/runtime/helpers.js";
import type { Layout } from "../../../lib/runtime/layout.js";
import { type Behaviour, type Change, type Source, useOf } from "../../../lib/storage/behaviour.js";
import { changedPaths, isNullValue, type Picture, pictureOf, share } from "./inspect.js";
import { build, type CollectionPlan, extremePlans, type Plan, plansOf, variedBeyond } from "./plans.js";
import type { Sample } from "./samples.js";

/** Their second operand is a position that `vector.locate` gave. */
const TAKE_POSITIONS = /^(element\.(get|set|view)|vector\.replaceLinked|lock\.checkElement)$/;
/** Their integers are halves, log levels, or counts that an earlier op gave. */
const TAKE_COUNTS = /^(builder\.|half\.|log\.|lock\.release)/;

interface Run {
  readonly operands: readonly unknown[];
  /** Of each operand; for a cursor, of its collection. */
  readonly before: readonly Picture[];
  readonly after: readonly Picture[];
  readonly result?: unknown;
  readonly failure?: string;
  readonly hasWritten: boolean;
}

export class Trial {
  readonly #sample: Sample;
  readonly #value: Value;
  readonly #behaviour: Behaviour;
  readonly #layouts: Layout[];
  readonly #result: Layout;
  readonly #code: (...operands: unknown[]) => unknown;

  constructor(sample: Sample, behaviour: Behaviour) {
    const { value, machine } = sample;
    this.#sample = sample;
    this.#value = value;
    this.#behaviour = behaviour;
    this.#layouts = value.args.map((arg) => machine.layouts.of((collectionWalkedBy(arg) ?? arg).type));
    this.#result = machine.layouts.of(value.type);
    const names = ["k", ...value.args.map((_, index) => operandName(index))];
    this.#code = compileTemplate(names, `let t, u; return ${templateOf(opOf(value), value)};`, helpers);
  }

  operands(): fc.Arbitrary<Plan[]> {
    const { op, args, type, data } = this.#value;
    const isOnNumbers =
      op !== "native" && !opOf(this.#value).binds && ![type, ...args.map((arg) => arg.type)].some(isReference);
    // `record.require` comes before a record is stored, and a view is initialised only where it exists.
    const isRequired = (index: number): boolean => {
      const { keptIn, writes } = useOf(opOf(this.#value).behaviour, index);
      return args[index].type.kind === "record" && (keptIn === "first" || keptIn === "result" || writes === "blank");
    };
    const plans = this.#layouts.map(({ shape }, index) => {
      if (TAKE_COUNTS.test(op) && shape.kind === "integer") return fc.bigInt({ min: 0n, max: 4n });
      return isOnNumbers ? extremePlans(shape as never) : plansOf(shape as never, !isRequired(index));
    });
    // Chance alone would hardly ever make two operands equal.
    const hasTwins = args.length === 2 && args[0].type === args[1].type && !args.some((_, index) => isRequired(index));
    const drawn = hasTwins
      ? fc.oneof(
          fc.tuple(...plans),
          plans[0].map((plan) => [plan, plan]),
        )
      : fc.tuple(...plans);
    if (TAKE_POSITIONS.test(op)) return drawn.map(withValidPosition);
    if (data !== "vector.rotate") return drawn;
    return drawn.filter(([vector, index]) => numberIn(index) >= 0 && numberIn(index) < lengthOf(vector));
  }

  check(plans: readonly Plan[], others: readonly Plan[]): void {
    const run = this.#run(plans);
    const { fails, state } = this.#behaviour;
    ok(fails || run.failure === undefined, `it fails: ${run.failure}`);
    ok(!run.hasWritten || state === "output" || state === "thread", "it has output");
    this.#checkWrites(run, plans);
    this.#checkKeeping(run);
    if (run.failure === undefined && isReference(this.#value.type)) this.#checkResult(run);
    if (state !== "outside" && state !== "output" && state !== "thread") this.#checkReads(run, plans, others);
  }

  #run(plans: readonly Plan[]): Run {
    const { args, op } = this.#value;
    const { machine, bind } = this.#sample;
    const subjects = plans.map((plan, index) => build(plan, this.#layouts[index]));
    // It replaces a record that `keyed.find` gave.
    if (op === "keyed.replace") subjects[1] = subjects[0].records()[0] ?? this.#layouts[1].missing;
    const operands = subjects.map((subject, index) => (collectionWalkedBy(args[index]) ? cursorOn(subject) : subject));
    const pictures = (): Picture[] => subjects.map((subject, index) => pictureOf(subject, this.#layouts[index]));
    const { host } = machine.runtime;
    const [before, written] = [pictures(), host.output];
    const outcome = attempt(() => this.#code(bind(), ...operands));
    // A new element has no value to look at.
    if (op === "vector.extend") subjects[0].initialise(outcome.result, build(null, this.#layouts[0].element));
    machine.runtime.locks.release(0);
    return { operands, before, after: pictures(), ...outcome, hasWritten: host.output !== written };
  }

  #checkWrites({ before, after }: Run, plans: readonly Plan[]): void {
    const [first] = before;
    before.forEach((picture, index) => {
      const { writes, keptIn } = useOf(this.#behaviour, index);
      // What was moved into the first operand, or lies in it, changes with that.
      if (index > 0 && !writes && (keptIn === "first" || share(first, picture))) return;
      const length = Number(picture.cells.get("#length")) || 0;
      const next = numberIn(plans[index + 1]);
      const named = this.#value.slot?.index ?? (next < 0 && writes === "tail" ? next + length : next);
      const isKeyed = this.#layouts[index].shape.kind === "keyed";
      for (const path of changedPaths(picture, after[index]))
        ok(allows(writes, path, { named, length, isKeyed }), `it writes ${operandName(index)}${path}`);
    });
  }

  #checkKeeping({ before, after }: Run): void {
    after.forEach((holder, target) => {
      before.forEach((kept, index) => {
        const isDeclared = target === 0 && useOf(this.#behaviour, index).keptIn === "first";
        const isMoved =
          useOf(this.#behaviour, target).keptIn === "first" || (share(before[target], before[0]) && target > 0);
        if (index !== target && !isDeclared && !isMoved && !share(before[target], kept))
          ok(!share(holder, kept), `${operandName(target)} keeps ${operandName(index)}`);
      });
    });
  }

  #checkResult({ operands, before, after, result }: Run): void {
    const { from, nulls } = this.#behaviour.result;
    const picture = pictureOf(result, this.#result);
    const isKept = (index: number): boolean => useOf(this.#behaviour, index).keptIn === "result";
    const isNull = isNullValue(result, this.#result);
    const explains = (source: Source): boolean => {
      if (source === "fresh")
        return [before, after].every((all) => all.every((each, index) => isKept(index) || !share(each, picture)));
      if (source === "second") return result === operands[1];
      // A function value or cursor only stands for its operand.
      if (this.#value.type.kind === "function" || this.#value.args[0]?.type.kind === "function") return true;
      if (source === "part") return isNull || this.#value.slot?.isPointer || share(before[0], picture);
      return result === operands[0];
    };
    ok(from.some(explains), `its result is not ${from.join(" or ")}`);
    ok(nulls !== "never" || !isNull, "its result is null");
    if (nulls && from.join() === "fresh" && !operands.some((_, index) => isKept(index)))
      ok(!picture.hasUncopiedNull, "its result holds a null collection");
  }

  /** Operands that differ only beyond what it reads give the same outcome. */
  #checkReads(run: Run, plans: readonly Plan[], others: readonly Plan[]): void {
    const named = { slot: this.#value.slot, position: numberIn(plans[1]) };
    const varied = plans.map((plan, index) => {
      const { reads, keptIn } = useOf(this.#behaviour, index);
      return keptIn === "result"
        ? plan
        : variedBeyond(reads, plan, others[index], this.#layouts[index].shape as never, named);
    });
    const again = this.#run(varied);
    deepStrictEqual(this.#outcomeOf(again), this.#outcomeOf(run), "it reads more than it declares");
  }

  #outcomeOf({ failure, result, before, after, operands }: Run): unknown {
    if (failure !== undefined) return failure;
    const deeplyRead = after.filter((_, index) => useOf(this.#behaviour, index).reads === "all");
    const changed = deeplyRead.slice(0, 1).map(({ cells }) => cells);
    if (this.#value.type.kind === "void") return changed;
    // Of a result that names storage, only which storage counts.
    if (isReference(this.#value.type) && operands.includes(result)) return [changed, operands.indexOf(result)];
    const picture = pictureOf(result, this.#result);
    const [object] = picture.objects.keys();
    const path = before[0]?.objects.get(object);
    if (path === undefined) return [changed, this.#value.type.kind === "function" || picture.cells];
    return [changed, path, result.number, result.ref];
  }
}

const numberIn = (plan: Plan): number => (typeof plan === "bigint" ? Number(plan) : Number.NaN);

function attempt(work: () => unknown): Pick<Run, "result" | "failure"> {
  try {
    return { result: work() };
  } catch (thrown) {
    if (thrown instanceof Failure) return { failure: thrown.message };
    throw thrown;
  }
}

const lengthOf = (collection: Plan): number => (collection as CollectionPlan | null)?.items.length ?? 0;

function withValidPosition([vector, position, ...rest]: readonly Plan[]): Plan[] {
  return [vector, BigInt((Math.abs(Number(position)) % (lengthOf(vector) + 1)) - 1), ...rest];
}

/** For a cursor, its collection. */
function collectionWalkedBy({ op, args }: Value): Value | undefined {
  if (op === "heldBy") return collectionWalkedBy(args[1]);
  return op === "cursor.open" ? args[0] : undefined;
}

/** One that has reached its first record. */
function cursorOn(collection): unknown {
  const cursor = collection.open({ from: 0, isPrefix: false, inclusive: false, reversed: false }, []);
  return cursor.next() ? cursor : { next: () => undefined, remove: () => undefined };
}

interface Written {
  /** The slot or position that the instruction names. */
  readonly named: number;
  readonly length: number;
  readonly isKeyed: boolean;
}

function allows(change: Change | undefined, path: string, { named, length, isKeyed }: Written): boolean {
  const isLength = path === "#length";
  const position = Number(/^\.(\d+)/.exec(path)?.[1]);
  switch (change) {
    case undefined:
    case "room":
      return false;
    case "slot":
    case "element":
      return position === named;
    case "length":
      return isLength || position === length;
    case "members":
      return isKeyed || isLength || position >= length;
    case "tail":
      return isLength || position >= named;
    case "blank":
    case "content":
      return !isLength;
    default:
      return true;
  }
}
