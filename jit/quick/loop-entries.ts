/**
 * Lets a running call enter structured code at the top of any loop. The variable `at` holds the number of that loop until it
 * is reached, and 0 from then on; meanwhile everything on the way is skipped. Loops are numbered from 1, in the order of the code.
 */
import type { Expression, Identifier, Statement } from "../../lib/runtime/estree.js";
import * as js from "../../lib/runtime/estree.js";

export class LoopEntries {
  /** The `for` statements, in the order of their numbers. */
  readonly loops: Statement[] = [];
  readonly #at: Identifier;

  constructor(at: Identifier) {
    this.#at = at;
  }

  #isAtMost(number: number): Expression {
    return js.binary(this.#at, "<=", js.literal(number));
  }

  /** The same statements, with a way in to each loop among them. */
  open(statements: readonly Statement[]): Statement[] {
    const opened: Statement[] = [];
    /** What runs only if no later loop is wanted. */
    let earlier: Statement[] = [];
    let last = 0;
    for (const statement of statements) {
      const before = this.loops.length;
      const reached = this.#reach(statement);
      if (this.loops.length === before) {
        earlier.push(statement);
        continue;
      }
      if (earlier.length > 0) opened.push(js.when(this.#isAtMost(last), earlier));
      [earlier, last] = [reached, this.loops.length];
    }
    return opened.concat(earlier);
  }

  #reach(statement: Statement): Statement[] {
    if (statement.type === "BlockStatement") statement.body = this.open(statement.body);
    else if (statement.type === "LabeledStatement") return [...this.#reach(statement.body).slice(0, -1), statement];
    else if (statement.type === "ForStatement") {
      const isWanted = js.binary(this.#at, "===", js.literal(this.loops.push(statement)));
      this.#reach(statement.body);
      return [js.when(isWanted, [js.assign(this.#at, js.literal(0))]), statement];
    } else if (statement.type === "IfStatement") {
      const before = this.loops.length;
      this.#reach(statement.consequent);
      const inConsequent = this.loops.length;
      if (statement.alternate) this.#reach(statement.alternate);
      if (this.loops.length > before)
        statement.test = js.choose(this.#at, this.#isAtMost(inConsequent), statement.test);
    }
    return [statement];
  }
}
