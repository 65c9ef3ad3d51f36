/** Thompson's construction. Its loops have the shape that Rust gives them, since that decides what empty groups capture. */
import { type Assertion, type CharacterSet, type Pattern, PatternError, type Repetition } from "./tree.js";

/** About what fits in the 10 MB that Rust allows. */
const MAX_PARTS = 500_000;

/** One class for every kind, so that the search loop sees one shape. With nothing set, a state is the match. */
export class State {
  /** Reads one character of this set. */
  set: CharacterSet | undefined = undefined;
  /** Goes on only where this holds. */
  holds: Assertion | undefined = undefined;
  /** Notes the offset here: twice a group's number for its start, and one more for its end. */
  slot = -1;
  next: State | undefined;
  /** A second way on, which counts for less than `next`. */
  otherwise: State | undefined;
  /** The last step of a search that reached this state. */
  reachedAt = 0;

  constructor(next?: State, otherwise?: State) {
    this.next = next;
    this.otherwise = otherwise;
  }
}

function canBeEmpty(pattern: Pattern): boolean {
  switch (pattern.kind) {
    case "character":
      return false;
    case "assertion":
      return true;
    case "group":
      return canBeEmpty(pattern.body);
    case "sequence":
      return pattern.parts.every(canBeEmpty);
    case "choice":
      return pattern.parts.some(canBeEmpty);
    case "repeat":
      return pattern.least === 0 || canBeEmpty(pattern.body);
  }
}

function fork(state: State, isGreedy: boolean, again: State, done: State): State {
  [state.next, state.otherwise] = isGreedy ? [again, done] : [done, again];
  return state;
}

class Builder {
  parts = 0;

  /** The state from which `pattern` leads to `next`. */
  build(pattern: Pattern, next: State): State {
    if (++this.parts > MAX_PARTS) throw new PatternError("the pattern is too large");
    switch (pattern.kind) {
      case "character":
        return Object.assign(new State(next), { set: pattern.set });
      case "assertion":
        return Object.assign(new State(next), { holds: pattern.holds });
      case "group": {
        const end = Object.assign(new State(next), { slot: 2 * pattern.index + 1 });
        return Object.assign(new State(this.build(pattern.body, end)), { slot: 2 * pattern.index });
      }
      case "sequence":
        return pattern.parts.reduceRight((rest, part) => this.build(part, rest), next);
      case "choice":
        return pattern.parts.map((part) => this.build(part, next)).reduceRight((rest, first) => new State(first, rest));
      case "repeat":
        return this.#repeat(pattern, next);
    }
  }

  #repeat({ body, least, most, isGreedy }: Repetition, next: State): State {
    let start = next;
    let required = least;
    if (most === Number.POSITIVE_INFINITY) {
      const loop = new State();
      start = this.build(body, loop);
      fork(loop, isGreedy, start, next);
      if (least === 0) return canBeEmpty(body) ? fork(new State(), isGreedy, start, next) : loop;
      required--;
    } else
      for (let count = least; count < most; count++) start = fork(new State(), isGreedy, this.build(body, start), next);
    for (let count = 0; count < required; count++) start = this.build(body, start);
    return start;
  }
}

export function buildAutomaton(pattern: Pattern): { readonly start: State; readonly size: number } {
  const builder = new Builder();
  return { start: builder.build(pattern, new State()), size: builder.parts };
}
