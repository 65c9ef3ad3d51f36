/**
 * Finds the copies of a function that no program could notice. An original can be *moved* when it has no other name and is not
 * used again. It can be *lent* when the copy is only read, and nothing that it could be is written meanwhile. Where that depends
 * on the caller, the caller says so with its waivers.
 */
import { behaviourOf, forEachUse, hasEffect, runsCode } from "../../ir/effects.js";
import { givingUp, ONLY_READS_RESULT, type Waivers } from "../../ir/immediates.js";
import type { Func, Value } from "../../ir/ir.js";
import { isCollection, type Shape } from "../../ir/shape.js";
import { ALL_CLASSES, readsOf, writesOf } from "./classes.js";
import { type CopyAnalysis, holdsWhatOthersOwn, mayBeNull } from "./copies.js";
import { historyOf, isParameter, Names } from "./names.js";
import { shapesWithin } from "./types.js";

/** Needs no waiver. */
export const ALWAYS: Waivers = -1;

export interface CopyPlan {
  /** The copies whose original is sure to do as it is. */
  readonly dropped: ReadonlySet<Value>;
  /** The others that may be skipped, each with the waivers of which any one allows it. */
  readonly skipped: ReadonlyMap<Value, Waivers>;
  /** All the waivers that the function has a use for. */
  readonly wanted: Waivers;
  /** What each of its calls waives. */
  readonly waived: ReadonlyMap<Value, Waivers>;
}

/** The half of a plan that callers need, which does not depend on the plans of other functions. */
interface OwnCopies extends Omit<CopyPlan, "waived"> {
  readonly moved: ReadonlySet<Value>;
}

export const NO_PLAN: CopyPlan & OwnCopies = {
  dropped: new Set(),
  skipped: new Map(),
  wanted: 0,
  waived: new Map(),
  moved: new Set(),
};

/** A record of numbers and texts is cheap to copy, and the optimiser takes it apart. A copy links its collections anew. */
function isWorthSparing(type: Shape): boolean {
  if (holdsWhatOthersOwn(type)) return false;
  const shapes = [...shapesWithin(type)];
  const isLinked = ({ isLinked, slots }: Shape): boolean =>
    isLinked || slots.some(({ followers }) => followers.length > 0);
  return shapes.some(isCollection) && !shapes.some(isLinked);
}

function remembered<T>(known: Map<Func, T>, func: Func, find: () => T): T {
  if (!known.has(func)) known.set(func, find());
  return known.get(func) as T;
}

export class NeedlessCopies {
  readonly #copies: CopyAnalysis;
  readonly #names = new Map<Func, Names>();
  readonly #own = new Map<Func, OwnCopies>();
  readonly #plans = new Map<Func, CopyPlan>();
  readonly #harmless = new Map<Func, boolean>();

  constructor(copies: CopyAnalysis) {
    this.#copies = copies;
  }

  planOf(func: Func): CopyPlan {
    return remembered(this.#plans, func, () => this.#plan(func));
  }

  #namesIn(func: Func): Names {
    return remembered(this.#names, func, () => new Names(func, this.#copies.storage));
  }

  #ownCopiesOf(func: Func): OwnCopies {
    return remembered(this.#own, func, () => this.#findMoves(func));
  }

  #findMoves(func: Func): OwnCopies {
    const copies = func.blocks.flatMap(({ values }) =>
      values.filter(({ op, type }) => op === "copy" && isWorthSparing(type)),
    );
    if (copies.length === 0) return NO_PLAN;
    const own = { dropped: new Set<Value>(), skipped: new Map<Value, Waivers>(), moved: new Set<Value>(), wanted: 0 };
    for (const copy of copies) {
      const [source] = copy.args;
      const toMove = this.#waiverToMove(func, copy, 0);
      if (toMove) own.moved.add(copy);
      const waivers =
        toMove === ALWAYS ? ALWAYS : toMove | (isResult(copy, this.#namesIn(func)) ? ONLY_READS_RESULT : 0);
      if (waivers === ALWAYS && !(isCollection(source.type) && mayBeNull(source))) own.dropped.add(copy);
      else if (waivers) own.skipped.set(copy, waivers);
      if (waivers !== ALWAYS) own.wanted |= waivers;
    }
    return own;
  }

  /** Moves come first, since what is lent must never be taken for a value that has no other name. */
  #plan(func: Func): CopyPlan {
    const own = this.#ownCopiesOf(func);
    const wantedBy = (call: Value): Waivers => this.#ownCopiesOf(call.callee as Func).wanted;
    const calls = func.blocks.flatMap(({ values }) => values.filter((value) => value.op === "call" && wantedBy(value)));
    if (own === NO_PLAN && calls.length === 0) return NO_PLAN;
    const waived = new Map<Value, Waivers>();
    const waive = (call: Value, waiver: Waivers): unknown => waived.set(call, (waived.get(call) ?? 0) | waiver);
    for (const call of calls)
      for (const index of call.args.keys())
        if (wantedBy(call) & givingUp(index) && this.#waiverToMove(func, call, index) === ALWAYS)
          waive(call, givingUp(index));
    const movers = new Set([...own.moved, ...waived.keys()]);
    for (const call of calls)
      if (wantedBy(call) & ONLY_READS_RESULT && this.#canBeLent(func, call, movers)) waive(call, ONLY_READS_RESULT);
    const skipped = new Map(own.skipped);
    for (const value of func.instructions())
      if (value.op === "copy" && !own.dropped.has(value) && this.#canBeLent(func, value, movers))
        skipped.set(value, ALWAYS);
    return { dropped: own.dropped, skipped, wanted: own.wanted, waived };
  }

  /** The waiver that lets `user` have this operand for good: `ALWAYS` if it needs none, and 0 if none will do. */
  #waiverToMove(func: Func, user: Value, operand: number): Waivers {
    const source = user.args[operand];
    const { all, origins } = historyOf(source);
    const parameters = origins.filter(isParameter);
    const made = origins.filter((origin) => !isParameter(origin));
    if (parameters.length > 1 || !made.every(mayBeNew)) return 0;
    const names = this.#namesIn(func);
    const isNeededLater = (name: Value): boolean => names.spanOf(name).includes(user);
    // The quick test first: following the names has the callees analysed.
    const others = source.op === "const" || isNeededLater(source) ? undefined : names.following(all);
    if (!others || [...others].some(isNeededLater)) return 0;
    if (user.args.some((arg, index) => index !== operand && others.has(arg))) return 0;
    const copies = this.#copies;
    if (!made.every((origin) => copies.givesNew(origin)) || !copies.isAlikeWhenCopied(source.type, "byContent"))
      return 0;
    return parameters.length > 0 ? givingUp(func.params.indexOf(parameters[0])) : ALWAYS;
  }

  /** Whether the result of this copy or call could as well be the original. */
  #canBeLent(func: Func, result: Value, movers: ReadonlySet<Value>): boolean {
    const names = this.#namesIn(func);
    const borrowers = isWorthSparing(result.type) && names.following(new Set([result]));
    if (!borrowers) return false;
    const meanwhile = new Set<Value>();
    let reads = 0n;
    for (const name of borrowers) {
      for (const value of names.spanOf(name)) meanwhile.add(value);
      for (const { user, edge } of names.usesOf(name)) {
        if (edge) continue;
        if (!user || movers.has(user) || writesTo(user, name)) return false;
        meanwhile.add(user);
        if (user.op === "call" && !this.#isHarmless(user)) return false;
        reads |= user.op === "call" ? ALL_CLASSES : readsOf(user);
      }
    }
    // A callee that is given an argument for good may write to it where its summary says that it writes to a copy.
    const isHarmless = (value: Value): boolean => value.op === "call" && !movers.has(value) && this.#isHarmless(value);
    const interferes = (value: Value): boolean => (writesOf([value]) & reads) !== 0n && !isHarmless(value);
    const copies = this.#copies;
    return (
      ![...meanwhile].some(interferes) &&
      copies.isAlikeWhenCopied(result.type, "byContent") &&
      copies.isAlikeWhenCopied(result.type, "byIdentity")
    );
  }

  /** Whether the call writes only to storage that it has made itself. */
  #isHarmless(call: Value): boolean {
    const callee = call.callee as Func;
    const { storage } = this.#copies;
    const isIndirect = (value: Value): boolean => value.op !== "call" && runsCode(behaviourOf(value));
    return remembered(
      this.#harmless,
      callee,
      () =>
        !storage.of(callee).writesOlderStorage &&
        ![...storage.reachedFrom(callee)].some(({ blocks }) => blocks.some(({ values }) => values.some(isIndirect))),
    );
  }
}

function mayBeNew(origin: Value): boolean {
  if (origin.op === "param") return false;
  const { runs, result } = behaviourOf(origin);
  return runs === "callee" || result.from.includes("fresh");
}

function writesTo(user: Value, name: Value): boolean {
  let isWritten = false;
  forEachUse(user, (operand, { writes }) => {
    isWritten ||= operand === name && writes !== undefined;
  });
  return isWritten;
}

/** Whether the function does nothing with the copy but return it, and nothing else in between. */
function isResult(copy: Value, names: Names): boolean {
  const joined = new Set([copy]);
  for (const value of joined) {
    if (names.spanOf(value).some(hasEffect)) return false;
    for (const { user, edge, index } of names.usesOf(value)) {
      if (user) return false;
      if (edge) joined.add(edge.target.params[index]);
    }
  }
  return true;
}
