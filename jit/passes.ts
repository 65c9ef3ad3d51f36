import { renumber, tidy } from "../lib/ir/graph.js";
import type { Func } from "../lib/ir/ir.js";
import { verify } from "../lib/ir/verify.js";
import type { PassName } from "./pass-names.js";
import { foldConstants } from "./passes/fold.js";
import { placeGuards } from "./passes/guards.js";
import { hoistInvariants } from "./passes/hoist.js";
import { inlineCalls } from "./passes/inline.js";
import { lowerInt64 } from "./passes/int64.js";
import { checkLoopEntries } from "./passes/loop-entries.js";
import { moveLastUses } from "./passes/moves.js";
import { numberValues } from "./passes/numbering.js";
import type { Pass, PassContext } from "./passes/pass.js";
import { reserveBeforeLoops } from "./passes/reserve.js";
import { replaceScalars } from "./passes/scalars.js";
import { convertBranches } from "./passes/select.js";
import { sinkAllocations } from "./passes/sink.js";
import { straighten } from "./passes/straighten.js";
import { removeDeadValues } from "./passes/sweep.js";
import { buildTextInPlace } from "./passes/text.js";
import { unrollShortLoops } from "./passes/unroll.js";
import { dissolveViews, guessPresence } from "./passes/views.js";

interface Step {
  /** `guards` cannot be switched off; without `ranges` it just knows less. */
  readonly name: PassName | "guards";
  readonly run: Pass;
  /** Runs again while it finds something to do, up to this many times. */
  readonly rounds?: number;
  /** It leaves blocks and edges as they are. */
  readonly keepsGraph?: true;
  /** What to run after each round that changed something. */
  readonly followedBy?: readonly Step[];
}

const FOLD: Step = { name: "fold", run: foldConstants, rounds: 3 };
const SWEEP: Step = { name: "sweep", run: (unit) => removeDeadValues(unit, true), keepsGraph: true };
const VIEWS: Step = { name: "views", run: dissolveViews };
const NUMBERING: Step = { name: "numbering", run: numberValues, keepsGraph: true };

/** Runs top to bottom. `prune` is not here: it happens as code is copied. */
const PIPELINE: readonly Step[] = [
  FOLD,
  { name: "inline", run: inlineCalls, rounds: 6, followedBy: [FOLD] },
  { name: "unroll", run: unrollShortLoops, rounds: 4, followedBy: [FOLD] },
  // Before `views`, which would take the copies apart.
  { name: "moves", run: moveLastUses, keepsGraph: true },
  VIEWS,
  // A view that was passed through a replaced tuple or frame can now be seen to be one.
  { name: "scalars", run: replaceScalars, rounds: 10, followedBy: [FOLD, VIEWS, SWEEP] },
  { name: "views", run: guessPresence, keepsGraph: true },
  NUMBERING,
  { name: "hoist", run: hoistInvariants, keepsGraph: true },
  // After `hoist`, which takes the bounds and the vectors out of the loop.
  { name: "reserve", run: reserveBeforeLoops, keepsGraph: true },
  // The rest change how values are held, so the passes above would no longer recognise them.
  { name: "halves", run: lowerInt64, followedBy: [NUMBERING, SWEEP] },
  { name: "text", run: buildTextInPlace, rounds: 4, followedBy: [SWEEP] },
  { name: "select", run: convertBranches, followedBy: [FOLD] },
  { name: "sink", run: sinkAllocations, keepsGraph: true },
  SWEEP,
  { name: "ranges", run: checkLoopEntries, keepsGraph: true },
  // Its facts hold where each instruction stands now, so nothing may move after it.
  { name: "guards", run: placeGuards, keepsGraph: true },
  { name: "fold", run: straighten },
  { name: "sweep", run: (unit) => removeDeadValues(unit, false), keepsGraph: true },
];

/** Gives the names of the passes that changed something. */
export function optimise(unit: Func, context: PassContext, verifies: boolean): Set<string> {
  const fired = new Set<string>();
  const runAll = (steps: readonly Step[]): void => {
    for (const { name, run, rounds = 1, keepsGraph, followedBy = [] } of steps) {
      for (let round = 0; round < rounds && context.isEnabled(name) && run(unit, context); round++) {
        fired.add(name);
        (keepsGraph ? renumber : tidy)(unit);
        if (verifies) verify(unit, name);
        runAll(followedBy);
      }
    }
  };
  runAll(PIPELINE);
  return fired;
}
