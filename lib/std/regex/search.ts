/** Pike's method: every way to match advances together, so time is at most the input's length times the pattern's size. */
import { characterAt, offsetAfter } from "../../runtime/text.js";
import { AT_START } from "./assertions.js";
import type { State } from "./automaton.js";
import { anyOf, remembered } from "./sets.js";
import type { CharacterSet } from "./tree.js";

/** The start and end of each group in bytes, with -1 for a group that took no part. */
export type Spans = readonly number[];

/** States with what was captured on the way to each. */
class Threads {
  readonly states: State[] = [];
  readonly spans: Spans[] = [];
  length = 0;

  add(state: State, spans: Spans): void {
    this.states[this.length] = state;
    this.spans[this.length++] = spans;
  }
}

/** The characters at which a match can begin, anywhere past the first byte. Undefined if there is none. */
function laterOpenings(start: State): CharacterSet | undefined {
  const reached = new Set([start]);
  const sets = new Set<CharacterSet>();
  for (const { set, holds, next, otherwise } of reached) {
    if (set) sets.add(set);
    else if (!next) return () => true;
    else if (holds !== AT_START) reached.add(next).add(otherwise ?? next);
  }
  return sets.size === 0 ? undefined : remembered(anyOf([...sets]));
}

export class Searcher {
  readonly #start: State;
  readonly #opens: CharacterSet | undefined;
  readonly #pending = new Threads();
  readonly #lists = [new Threads(), new Threads()];
  #step = 0;

  constructor(start: State) {
    this.#start = start;
    this.#opens = laterOpenings(start);
  }

  /** The leftmost match from byte `from` on, with the first `groups` groups. With none, any match will do. */
  search(input: string, from: number, groups: number): Spans | undefined {
    const opens = this.#opens;
    const blank: Spans = new Array(2 * groups).fill(-1);
    let [current, following] = this.#lists;
    let found: Spans | undefined;
    current.length = 0;
    this.#step++;
    for (let offset = from; ; ) {
      const code = characterAt(input, offset);
      const after = offsetAfter(input, offset, code);
      if (!found && (offset === 0 || opens?.(code))) this.#follow(this.#start, blank, input, offset, current);
      following.length = 0;
      this.#step++;
      // Threads stand in order of preference, so a match ends all that come after it.
      for (let index = 0; index < current.length; index++) {
        const { set, next } = current.states[index];
        if (!set) {
          found = current.spans[index];
          if (groups === 0) return found;
          break;
        }
        if (offset < input.length && set(code))
          this.#follow(next as State, current.spans[index], input, after, following);
      }
      if (offset >= input.length || (following.length === 0 && (found || !opens))) return found;
      const spent = current;
      current = following;
      following = spent;
      offset = after;
    }
  }

  /** Adds the states that read a character, or match, and that `first` leads to without reading. */
  #follow(first: State, captured: Spans, input: string, offset: number, into: Threads): void {
    const pending = this.#pending;
    pending.add(first, captured);
    while (pending.length > 0) {
      let state = pending.states[--pending.length];
      let spans = pending.spans[pending.length];
      while (state.reachedAt !== this.#step) {
        state.reachedAt = this.#step;
        if (state.set || !state.next) {
          into.add(state, spans);
          break;
        }
        if (state.holds && !state.holds(input, offset)) break;
        if (state.otherwise) pending.add(state.otherwise, spans);
        if (state.slot >= 0 && state.slot < spans.length) spans = spans.with(state.slot, offset);
        state = state.next;
      }
    }
  }
}
