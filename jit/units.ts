/** The code that has been made, so that a line of a JavaScript stack or profile can be traced back to Loft. */
import type { Func, Site } from "../lib/ir/ir.js";
import { instantiate } from "../lib/runtime/estree.js";
import type { Code } from "../lib/runtime/routine.js";
import { siteAtLine } from "./code/sites.js";
import { reparse } from "./code/splice.js";
import type { Written } from "./code/writer.js";
import { ENTRY_MARKER } from "./quick/quick-code.js";

/** A function or loop that has been compiled at least once, in one tier. */
export interface UnitRecord {
  readonly func: Func;
  readonly site: Pick<Site, "span">;
  readonly tier: "quick" | "optimised";
  readonly isLoop: boolean;
  compilations: number;
  failedGuards: number;
  /** Of the latest compilation: its code, and the passes that changed something. */
  source: string;
  passes: readonly string[];
}

export interface Location {
  readonly site: Site | undefined;
  /** It runs on behalf of the interpreted call below it in the stack. */
  readonly isLoop: boolean;
  readonly record?: UnitRecord;
}

const UNIT_NAME = /loft-unit-(\d+):(\d+)/;

export function newRecord(tier: UnitRecord["tier"], func: Func, loopSite?: Pick<Site, "span">): UnitRecord {
  const isLoop = loopSite !== undefined;
  return { func, site: loopSite ?? func, tier, isLoop, compilations: 0, failedGuards: 0, source: "", passes: [] };
}

export function whereIs({ span }: Pick<Site, "span">): string {
  return `${span.file.path}:${span.file.lineAt(span.start)}`;
}

export function describe({ func, site, isLoop }: UnitRecord): string {
  return `${isLoop ? "loop in " : ""}${func.name} (${whereIs(site)})`;
}

export class Units {
  readonly #made: (Pick<Written, "source" | "sites"> & { readonly record: UnitRecord })[] = [];
  readonly #verifies: boolean;

  constructor(verifies: boolean) {
    this.#verifies = verifies;
  }

  instantiate({ source, sites, bindings }: Written, record: UnitRecord): Code {
    if (this.#verifies) reparse(source);
    const code = instantiate(`${source}//# sourceURL=loft-unit-${this.#made.length}`, bindings) as Code;
    this.#made.push({ source, sites, record });
    record.source = source;
    record.compilations++;
    return code;
  }

  /** Where a line of a JavaScript stack is, if it is in compiled code. */
  locate(stackLine: string): Location | undefined {
    if (stackLine.includes(`${ENTRY_MARKER}:`)) return { site: undefined, isLoop: true };
    const [, index, line] = UNIT_NAME.exec(stackLine) ?? [];
    const unit = index === undefined ? undefined : this.#made[Number(index)];
    if (!unit) return undefined;
    const { source, sites, record } = unit;
    return { site: siteAtLine(source, sites, Number(line)), isLoop: record.isLoop, record };
  }
}
