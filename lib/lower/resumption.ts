import type { Register } from "../ir/builder.js";
import { type Block, constant, type Value } from "../ir/ir.js";
import { BOOLEAN, INTEGER } from "../ir/shape.js";
import type { Emitter } from "./emitter.js";
import { newRegister } from "./variable-store.js";

interface Level {
  /** Chooses between starting normally and one of `routes`; written once all of those are known. */
  readonly dispatch: Block;
  readonly start: Block;
  /** The highest state that each target leads to, ascending. */
  readonly routes: [number, Block][];
}

/**
 * Lets a generator go on where it stopped. Jumping straight into a loop would give that loop two
 * entries, which structured JavaScript cannot express; so a resumption passes the header of each
 * enclosing loop, and each header sends it one level further in.
 */
export class Resumption {
  readonly #code: Emitter;
  readonly #frame: Value;
  /** The `yield` being returned to; 0 once it has been reached. */
  readonly #target: Register = newRegister(INTEGER, "state");
  readonly #levels: Level[] = [];
  readonly #done: Block;
  #states = 0;

  constructor(code: Emitter, frame: Value) {
    this.#code = code;
    this.#frame = frame;
    const [done, state] = frame.type.slots;
    const running = code.newBlock();
    this.#done = code.newBlock(true);
    code.branch(code.get(frame, done), this.#done, running);
    code.enter(running);
    code.write(this.#target, code.get(frame, state));
    this.enterLoop();
  }

  /** Call with the loop's header current; code then goes on in a block after it. */
  enterLoop(): void {
    const code = this.#code;
    const start = code.newBlock(true);
    this.#levels.push({ dispatch: code.current ?? code.newBlock(), start, routes: [] });
    code.enter(start);
    code.write(this.#target, constant(0, INTEGER));
  }

  leaveLoop(): void {
    const code = this.#code;
    const { dispatch, start, routes } = this.#levels.pop() as Level;
    const { current } = code;
    code.current = dispatch;
    const destinations: [number, Block][] = [[0, start], ...routes];
    for (const [state, target] of destinations.slice(0, -1)) {
      const next = code.newBlock();
      code.branch(code.emit("int.le", BOOLEAN, [code.read(this.#target), constant(state, INTEGER)]), target, next);
      code.enter(next);
    }
    code.jump(destinations[routes.length][1]);
    if (routes.length > 0) this.#levels.at(-1)?.routes.push([this.#states, dispatch]);
    code.current = current;
  }

  yield(value: Value): void {
    const code = this.#code;
    if (!code.current) return;
    code.set(this.#frame, this.#frame.type.slots[1], constant(++this.#states, INTEGER));
    code.return(value);
    const after = code.newBlock(true);
    this.#levels.at(-1)?.routes.push([this.#states, after]);
    code.enter(after);
    code.write(this.#target, constant(0, INTEGER));
  }

  stop(): void {
    this.#code.jump(this.#done);
  }

  finish(): void {
    const code = this.#code;
    this.leaveLoop();
    code.enter(this.#done);
    code.set(this.#frame, this.#frame.type.slots[0], constant(true, BOOLEAN));
    code.return(code.nullOf(code.func.result));
  }
}
