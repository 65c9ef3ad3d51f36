/**
 * Marks the ops on a text that is built by appending, with the place where it grows: a field, the elements of a vector, or a
 * variable of a loop. The runtime's `text-mirror.ts` says what for. A mark changes only how long an op takes.
 */
import { incomingEdges, isLoopHeader } from "../ir/graph.js";
import type { Block, Func, Program, Value } from "../ir/ir.js";
import { opOf } from "../ir/ops/table.js";
import { ANY_PLACE } from "../ir/ops/text.js";
import type { Shape, Slot } from "../ir/shape.js";

type Place = Slot | Shape | Value;

/** Each number makes a template of its own, so places share a few. */
const PLACE_NUMBERS = 15;
/** How far back the start of a text is looked for, in values and in calls. */
const [MOST_STEPS, MOST_CALLS] = [100, 2];

const roleOf = (value: Value): string | undefined =>
  value.op === "const" || value.op === "param" ? undefined : opOf(value).onGrowingText;

/** The field, or the type of vector, that the instruction reads or writes. */
const storageOf = ({ slot, args }: Value): Place => slot ?? args[0].type;
const isLoad = ({ op }: Value): boolean => op === "record.get" || op === "element.get";

/** The texts that these may start with, within their function. */
function beginningsOf(texts: readonly Value[]): Set<Value> {
  const found = new Set(texts);
  for (const value of found) {
    if (found.size > MOST_STEPS) break;
    const role = roleOf(value);
    if (role === "appends" || role === "passes") found.add(value.args[0]);
    else if (value.op === "param") for (const each of argumentsOf(value)) found.add(each);
  }
  return found;
}

function argumentsOf(param: Value): Value[] {
  const block = param.block as Block;
  return incomingEdges(block).map(({ args }) => args[block.params.indexOf(param)]);
}

/** Whether one of the texts may be what `isStart` accepts, with more at its end. */
function continues(texts: readonly Value[], isStart: (value: Value) => boolean): boolean {
  const appended = [...beginningsOf(texts)].filter((value) => roleOf(value) === "appends");
  return appended.length > 0 && [...beginningsOf(appended)].some(isStart);
}

export class GrowingTexts {
  readonly #program: Program;
  readonly #marked = new Set<Func>();
  /** A number for each place where a text grows, and undefined for the variables that are known not to be one. */
  readonly #places = new Map<Place, number | undefined>();
  #callsOf: Map<Func, [caller: Func, call: Value][]> | undefined;

  constructor(program: Program) {
    this.#program = program;
  }

  mark(func: Func): void {
    if (this.#marked.has(func)) return;
    this.#marked.add(func);
    for (const { values } of func.blocks)
      for (const value of values) {
        const role = roleOf(value);
        if (role !== "appends" && role !== "reads") continue;
        // What a callee appends to its parameter goes into a text of its own.
        value.data = this.#placeOf(value.args[0], func, role === "reads" ? MOST_CALLS : 0);
      }
  }

  #placeOf(text: Value, func: Func, callsLeft: number): number | undefined {
    const beginnings = [...beginningsOf([text])];
    const stored = beginnings.filter(isLoad).map(storageOf);
    if (stored.length > 0) this.#survey();
    // The outermost loop comes first, so that all the values of one variable agree.
    const variables = beginnings.filter((value) => this.#growsInLoop(value)).sort((a, b) => a.id - b.id);
    const place = [...stored, ...variables].map((each) => this.#places.get(each)).find(Boolean);
    if (place || callsLeft === 0) return place;
    const isPassed = (index: number): boolean =>
      index >= 0 &&
      (this.#survey().get(func) ?? []).some(
        ([caller, { args }]) => this.#placeOf(args[index], caller, callsLeft - 1) !== undefined,
      );
    return beginnings.some((value) => isPassed(func.params.indexOf(value))) ? ANY_PLACE : undefined;
  }

  #growsInLoop(value: Value): boolean {
    if (value.op !== "param" || !isLoopHeader(value.block as Block)) return false;
    if (!this.#places.has(value))
      this.#note(
        value,
        continues([value], (start) => start === value),
      );
    return this.#places.get(value) !== undefined;
  }

  #note(place: Place, grows: boolean): void {
    this.#places.set(place, grows ? 1 + (this.#places.size % PLACE_NUMBERS) : undefined);
  }

  /** Finds, once, the storage that is appended to, and who calls what with a text. */
  #survey(): ReadonlyMap<Func, [Func, Value][]> {
    if (this.#callsOf) return this.#callsOf;
    const callsOf = (this.#callsOf = new Map<Func, [Func, Value][]>());
    const isComputedText = ({ op, type }: Value): boolean => type.kind === "text" && op !== "const";
    for (const func of this.#program.functions)
      for (const { values } of func.blocks)
        for (const value of values) {
          const { op, args, callee } = value;
          if (op === "call" && callee && args.some(isComputedText)) {
            if (!callsOf.get(callee)?.push([func, value])) callsOf.set(callee, [[func, value]]);
          } else if ((op === "record.set" || op === "element.set") && isComputedText(args[args.length - 1])) {
            const place = storageOf(value);
            const isItself = (start: Value): boolean => isLoad(start) && storageOf(start) === place;
            if (!this.#places.has(place) && continues(args.slice(-1), isItself)) this.#note(place, true);
          }
        }
    return callsOf;
  }
}
