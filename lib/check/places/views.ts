/** Settles which views become copies: those that are used after their place has ended, here or in a callee. */
import type { Declarations } from "../../storage/behaviour.js";
import type { World } from "../modules/world.js";
import type { FunctionDef } from "../types/definitions.js";
import { type Disturbance, type Program, type StaleUse, type View, ViewFlow } from "./view-flow.js";

class ViewAnalysis implements Program {
  readonly declared: Declarations;
  /** The functions for the next run. */
  readonly waiting: FunctionDef[] = [];
  readonly #world: World;
  /** By an earlier run, which was of libraries that several programs share. */
  readonly #settled = new Set<FunctionDef>();
  readonly #ended = new Set<View>();
  readonly #summaries = new Map<FunctionDef, Map<string, Disturbance>>();
  readonly #visited = new Set<FunctionDef>();
  readonly #open = new Set<FunctionDef>();
  /** The functions whose summary a recursive call has read before it was complete. */
  readonly #readEarly = new Set<FunctionDef>();
  #needsAnotherRound = false;

  constructor(world: World) {
    this.declared = world.declared;
    this.#world = world;
  }

  run(): void {
    const functions = this.waiting.splice(0);
    if (this.#world.diagnostics.hasErrors) return;
    do {
      this.#needsAnotherRound = false;
      this.#visited.clear();
      this.#readEarly.clear();
      for (const def of functions) this.disturbancesOf(def);
    } while (this.#needsAnotherRound);
    for (const def of this.#visited) this.#settled.add(def);
  }

  hasBecomeCopy(view: View): boolean {
    return this.#ended.has(view) && view.role !== "link";
  }

  disturbancesOf(def: FunctionDef): readonly Disturbance[] {
    if (this.#open.has(def)) this.#readEarly.add(def);
    else if (!this.#visited.has(def) && !this.#settled.has(def)) this.#visit(def);
    return [...(this.#summaries.get(def)?.values() ?? [])];
  }

  #visit(def: FunctionDef): void {
    if (!def.body) return;
    this.#visited.add(def);
    this.#open.add(def);
    let flow = new ViewFlow(this, def.body);
    while (this.#endViews(flow.staleUses)) flow = new ViewFlow(this, def.body);
    this.#open.delete(def);
    const known = this.#summaries.get(def) ?? new Map();
    const summary = new Map([...known, ...flow.disturbances]);
    this.#needsAnotherRound ||= summary.size > known.size && this.#readEarly.has(def);
    this.#summaries.set(def, summary);
  }

  /** A view of a view waits: once its source is a copy, it names that copy and may stay a view. */
  #endViews(staleUses: ReadonlyMap<View, StaleUse>): boolean {
    const found = [...staleUses].filter(([view]) => !this.#ended.has(view));
    const outermost = found.filter(([, { sources }]) => !found.some(([view]) => sources.includes(view)));
    for (const [view, use] of outermost.length > 0 ? outermost : found) {
      this.#ended.add(view);
      this.#report(view, use);
    }
    return found.length > 0;
  }

  #report({ role, span }: View, { variable, endedAt }: StaleUse): void {
    const { diagnostics } = this.#world;
    const related = [{ span: endedAt, text: "this ends the place" }];
    if (role === "link") {
      diagnostics.error("mutability", span, `The link '${variable.name}' is used after its place has ended`, {
        related,
        hint: "Finish with the link first, or make it again afterwards.",
      });
    } else if (role === "binding" && variable.isModified) {
      diagnostics.warn(
        "view-copied",
        span,
        `'${variable.name}' is a copy, because it is used after its place has ended`,
        {
          related,
          hint: "Writes to it do not reach the original. To keep a view, bind it again afterwards.",
        },
      );
    }
  }
}

const analyses = new WeakMap<World, ViewAnalysis>();

/** The function's views are settled once every body that it may call has been checked. */
export function settleViewsLater(world: World, def: FunctionDef): void {
  const analysis = analyses.get(world) ?? new ViewAnalysis(world);
  analyses.set(world, analysis);
  if (analysis.waiting.push(def) === 1) world.afterBodies.push(() => analysis.run());
}
